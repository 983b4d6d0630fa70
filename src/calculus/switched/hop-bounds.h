// Bounds on the traffic, service, delay and backlog of every queue of a packet network. All are in
// work (see layout.h), and leave out constant delays.
#pragma once

#include "sdnsim/calculus/switched/layout.h"
#include "sdnsim/calculus/switched/schedulers.h"

namespace sdnsim::calculus::switched {

struct QueueBounds {
    ArrivalCurve arrival;
    Guarantee guarantee;
    /// From a packet's arrival until its last bit has left.
    double delaySeconds = UNBOUNDED;
    /// The same, but no more than a full buffer takes. Nothing else is derived from it, so that a
    /// backlog bound stays the buffer that loses nothing, and overload stays without a bound.
    double acceptedSeconds = UNBOUNDED;
    /// Of the packet being sent, only what is left counts.
    double backlogBits = UNBOUNDED;
};

struct ServerBounds {
    /// Strict, for all its queues together.
    ServiceCurve service;
    double backlogBits = UNBOUNDED;
    /// Of a port: the packets that it completes exceed ServerLayout::loadBps by at most this.
    double outputBurstBits = UNBOUNDED;
};

/// Indexed like the network. Any number may be UNBOUNDED.
struct HopBounds {
    std::vector<QueueBounds> queues;
    std::vector<ServerBounds> stations;
    /// By visit: how much the times that two packets took to get there can differ.
    std::vector<double> jitterSeconds;
};

HopBounds BoundHops(const Layout& layout);

/// The work that some visits of one server bring, by their flows' own curves alone.
ArrivalCurve ArrivalOf(const Layout& layout, const HopBounds& bounds,
                       std::span<const size_t> visits);

/// A queue with that traffic, as its scheduler sees it.
Contender ContenderOf(const Layout& layout, const HopBounds& bounds, size_t queue,
                      ArrivalCurve arrival);

struct Backlog {
    double bits = UNBOUNDED;
    double packets = UNBOUNDED;
};

/// The most that some visits of one server ever have queued, in whole bytes and packets. A packet
/// counts in full until a port starts to send it, or until its last cell has left a VOQ.
Backlog BoundBacklog(const Layout& layout, const HopBounds& bounds, std::span<const size_t> visits);

} // namespace sdnsim::calculus::switched
