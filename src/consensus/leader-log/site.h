// What the parts of one node share, in a protocol whose leader orders batches of commands in a log.
#pragma once

#include "sdnsim/consensus/replica.h"
#include "sdnsim/consensus/timing.h"

namespace sdnsim::consensus::leaderlog {

/// The commands of one place in the log, in the order in which they take effect.
using Batch = std::vector<Request>;

class Site {
  public:
    Site(Membership membership, const Timing& given);

    const Membership group;
    const Timing options;
    Replica replica;
    /// Of the step under way.
    Duration now{};
    Output output;

    void Send(NodeId to, Message message);
    void SendToOthers(const Message& message);
    void Execute(const Batch& batch);

    /// An estimate of the longest round trip. The caller's hint is its floor.
    Duration RoundTrip() const { return m_roundTrip; }
    void SetRoundTrip(Duration roundTrip) { m_roundTrip = EstimateRoundTrip(group, roundTrip); }
    /// Notes a reply to what this node sent at `echo`.
    void OnEcho(Duration echo);
    /// Says whether a leader's heartbeat is due, and if so moves `beatAt` on to the next.
    bool TakeBeat(Duration& beatAt);

    Duration Retry() const { return options.Retry(m_roundTrip); }
    Duration Timeout() const { return options.Timeout(m_roundTrip); }
    Duration RepeatAt(Duration firstAskedAt, Duration lastAskedAt) const {
        return options.RepeatAt(firstAskedAt, lastAskedAt, m_roundTrip);
    }

  private:
    Duration m_roundTrip{};
    /// The longest measured since the last heartbeat.
    Duration m_measured{};
};

} // namespace sdnsim::consensus::leaderlog
