// What can reach a server, given the bounds of the servers before it.
#pragma once

#include "sdnsim/calculus/switched/hop-bounds.h"

namespace sdnsim::calculus::switched {

/// The least and the most time that some packets spend at a server, or on their way to one.
struct TimeRange {
    double minSeconds = UNBOUNDED;
    double maxSeconds = 0;
};

TimeRange TimeAt(const Layout& layout, const HopBounds& bounds, size_t visit);

struct ServerTraffic {
    /// By place.
    std::vector<ArrivalCurve> queues;
    ArrivalCurve total;
};

ServerTraffic TrafficAt(const Layout& layout, const HopBounds& bounds, size_t server);

/// What reaches all the VOQs at this VOQ's input, as far as its link limits that.
ArrivalCurve InputLimit(const Layout& layout, const HopBounds& bounds, size_t voq);

/// The work that leaves a server for some of its visits, by their flows' own curves alone.
ArrivalCurve DeparturesOf(const Layout& layout, const HopBounds& bounds,
                          std::span<const size_t> visits);

} // namespace sdnsim::calculus::switched
