#include "sdnsim/consensus/timing.h"

#include "sdnsim/base/quantity.h"

#include <algorithm>

namespace sdnsim::consensus {
namespace {

constexpr Duration MIN_WAIT = std::chrono::microseconds(1);
constexpr int64_t MAX_COUNT = 100'000;
constexpr int HEARTBEATS_PER_TIMEOUT = 5;
/// A follower supports an election after half a timeout, which must outlast a heartbeat.
constexpr int MIN_HEARTBEATS_PER_TIMEOUT = 3;

Duration WaitOr(const Value& map, std::string_view key, Duration otherwise) {
    const Value* value = map.Find(key);
    if (value == nullptr) {
        return otherwise;
    }
    const Duration wait = value->AsDuration();
    if (wait < MIN_WAIT || wait > MAX_WAIT) {
        value->Fail(std::string(key) + " must be from " + Format(MIN_WAIT) + " to " +
                    Format(MAX_WAIT));
    }
    return wait;
}

void ReadHeartbeatAndTimeout(const Value& map, Timing& options) {
    options.heartbeat = WaitOr(map, "heartbeat", options.heartbeat);
    options.timeout =
        WaitOr(map, "timeout", std::min(HEARTBEATS_PER_TIMEOUT * options.heartbeat, MAX_WAIT));
    if (options.timeout < MIN_HEARTBEATS_PER_TIMEOUT * options.heartbeat) {
        map.At(map.Find("timeout") != nullptr ? "timeout" : "heartbeat")
            .Fail("a timeout of " + Format(options.timeout) + " must span at least " +
                  std::to_string(MIN_HEARTBEATS_PER_TIMEOUT) + " heartbeats of " +
                  Format(options.heartbeat) + "; raise the timeout or lower the heartbeat");
    }
}

} // namespace

Duration Timing::RepeatAt(Duration firstAskedAt, Duration lastAskedAt, Duration roundTrip) const {
    const bool isOutage = lastAskedAt - firstAskedAt >= Timeout(roundTrip);
    return lastAskedAt +
           (isOutage ? std::max(Retry(roundTrip), Timeout(roundTrip)) : Retry(roundTrip));
}

Duration EstimateRoundTrip(const Membership& group, Duration measured) {
    return std::min(std::max(measured, 2 * group.delayHint), MAX_WAIT);
}

Timing ReadTiming(const Value& options) {
    Timing read;
    if (const Value* batch = options.Find("batch")) {
        batch->AllowKeys({"size", "delay"});
        read.batchSize = static_cast<size_t>(batch->At("size").AsInteger(1, MAX_COUNT));
        read.batchDelay = WaitOr(*batch, "delay", read.batchDelay);
    }
    ReadHeartbeatAndTimeout(options, read);
    read.retry = WaitOr(options, "retry", read.retry);
    if (const Value* log = options.Find("log")) {
        read.log = static_cast<size_t>(log->AsInteger(1, MAX_COUNT));
    }
    return read;
}

Value DescribeTiming(const Timing& timing) {
    return Value::Map({
        {"batch", Value::Map({{"size", timing.batchSize}, {"delay", timing.batchDelay}})},
        {"heartbeat", timing.heartbeat},
        {"timeout", timing.timeout},
        {"retry", timing.retry},
        {"log", timing.log},
    });
}

} // namespace sdnsim::consensus
