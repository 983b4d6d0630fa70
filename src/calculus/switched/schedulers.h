// What a server's scheduler guarantees each of its queues, given the service of the server and
// the traffic of the other queues.
#pragma once

#include "sdnsim/calculus/switched/packet-network.h"

#include <span>

namespace sdnsim::calculus::switched {

inline ArrivalCurve Raised(const ArrivalCurve& curve, double bits) {
    return Sum(curve, ArrivalCurve::Of({bits, 0}));
}

/// While a queue is backlogged, its next n packets, of b bits in all, have left after
/// `latencySeconds + (n - 1) * packetSeconds + b * bitSeconds`.
struct Pace {
    double latencySeconds = 0;
    double packetSeconds = 0;
    double bitSeconds = 0;

    /// The least rate at which it serves packets no smaller than this.
    double RateBps(double minBits) const { return 1 / (bitSeconds + packetSeconds / minBits); }
};

/// A queue as its scheduler sees it.
struct Contender {
    const Queue* queue = nullptr;
    Sizes sizes;
    /// The least and the most work for one of the bits that a quantum counts.
    double minPadding = 1;
    double maxPadding = 1;
    /// The long-term rate of its flows.
    double loadBps = 0;
    ArrivalCurve arrival;
    /// A bound on its delay that is already known. May be UNBOUNDED.
    double delaySeconds = UNBOUNDED;
};

struct Guarantee {
    std::vector<Pace> paces;
    /// What the paces come to: it holds in every interval in which the queue is backlogged.
    ServiceCurve strict;
    /// Service curves that are not strict, so each holds by itself but their maximum may not.
    std::vector<ServiceCurve> leftovers;
};

/// One for each contender; they come by block, then by level. `service` must be strict, and
/// `backlogBits` bounds the work that the server ever holds.
std::vector<Guarantee> ShareService(const ServiceCurve& service, double backlogBits,
                                    std::span<const Contender> contenders);

/// What `ports` ports in a row give one queue, if each serves the queues of `level` alike and no
/// others. `service` is for the work of all together. `level` and `backlogBits` are those of the
/// first port.
ServiceCurve ShareTandem(const ServiceCurve& service, double backlogBits,
                         std::span<const Contender> level, size_t own, size_t ports);

} // namespace sdnsim::calculus::switched
