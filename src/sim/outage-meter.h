// How long a flow went without a delivery. Silence before its first delivery or after its last
// counts only if packets were lost in it, since a source may start late or end early.
#pragma once

#include "sdnsim/check/record.h"
#include "sdnsim/sim/frame.h"

namespace sdnsim::sim {

class OutageMeter {
  public:
    void Delivered(int64_t sequence, Duration now);
    void Dropped(const Frame& frame, std::string_view reason, std::string_view place);

    /// Sets the record's `longestOutage` and `finalLoss`, and the times of delivery in its `delay`.
    void Finish(check::FlowRecord& record) const;

  private:
    int64_t m_deliveries = 0;
    int64_t m_highestDelivered = -1;
    Duration m_firstDelivery{};
    Duration m_lastDelivery{};
    Duration m_longestGap{};
    /// When packet 0 was offered, if a copy of it was dropped.
    std::optional<Duration> m_firstLost;
    bool m_isFirstDelivered = false;
    /// The latest packet that was dropped: its number, the time of its offer, and the cause.
    int64_t m_highestDropped = -1;
    Duration m_lastLost{};
    check::Drops m_lastDrop;
};

} // namespace sdnsim::sim
