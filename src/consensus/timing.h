// The options that protocols have in common, so that a comparison differs in the protocol alone.
#pragma once

#include "sdnsim/consensus/protocol.h"

namespace sdnsim::consensus {

/// The longest that any timing option, or any estimate of the round trip, may be.
constexpr Duration MAX_WAIT = std::chrono::seconds(1000);

struct Timing {
    /// A proposer sends when it has this many commands, or the first has waited this long.
    size_t batchSize = 1;
    Duration batchDelay = std::chrono::milliseconds(1);
    Duration heartbeat = std::chrono::milliseconds(20);
    Duration timeout = std::chrono::milliseconds(100);
    Duration retry = std::chrono::milliseconds(2);
    /// Committed slots kept for nodes that lag.
    size_t log = 256;

    /// The slowest exchange without faults takes two round trips.
    Duration Retry(Duration roundTrip) const { return retry + 2 * roundTrip; }
    Duration Timeout(Duration roundTrip) const { return timeout + 2 * roundTrip; }
    /// When to ask again. What a timeout's worth of tries has not brought is taken to be held up
    /// by an outage, not by loss, and is then asked for only once a timeout.
    Duration RepeatAt(Duration firstAskedAt, Duration lastAskedAt, Duration roundTrip) const;
};

/// The estimate of the longest round trip that follows from a measured one. The hint stays as a
/// floor, since a node measures only its own links.
Duration EstimateRoundTrip(const Membership& group, Duration measured = {});
/// What is left of such an estimate after a heartbeat, unless replies bear it out.
constexpr Duration Decayed(Duration roundTrip) {
    return roundTrip - roundTrip / 32;
}

/// From the keys batch, heartbeat, timeout, retry and log. Others are left to the caller.
Timing ReadTiming(const Value& options);
Value DescribeTiming(const Timing& timing);

/// A protocol whose only options are some of those keys, and whose nodes are made from them.
template <typename ItsNode>
class TimedProtocol : public Protocol {
  public:
    TimedProtocol(const Value& options, std::span<const std::string_view> keys) : m_keys(keys) {
        options.AllowKeys(keys);
        m_timing = ReadTiming(options);
    }

    Value Describe() const override {
        const Value all = DescribeTiming(m_timing);
        Value own = Value::Map();
        for (const std::string_view key : m_keys) {
            own.Add(key, all.At(key));
        }
        return own;
    }
    std::unique_ptr<Node> MakeNode(Membership membership) const override {
        return std::make_unique<ItsNode>(std::move(membership), m_timing);
    }

  private:
    /// With static storage.
    std::span<const std::string_view> m_keys;
    Timing m_timing;
};

} // namespace sdnsim::consensus
