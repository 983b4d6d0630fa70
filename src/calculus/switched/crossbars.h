// What a crossbar guarantees the VOQs that compete in it: one of Layout::groups. `traffic` has an
// entry for each of `voqs`. docs/crossbars.md has the arguments.
#pragma once

#include "sdnsim/calculus/switched/arrivals.h"

namespace sdnsim::calculus::switched {

struct VoqService {
    ServiceCurve strict;
    /// A service curve that is not strict.
    ServiceCurve leftover;
};

/// For each VOQ: its own share, and if matchings are maximal all that its rivals leave.
std::vector<VoqService> ServeVoqs(const Layout& layout, const HopBounds& bounds,
                                  std::span<const size_t> voqs,
                                  std::span<const ServerTraffic> traffic);

struct QueueService {
    size_t queue = 0;
    ArrivalCurve arrival;
    ServiceCurve strict;
    double delaySeconds = UNBOUNDED;
};

/// For each queue of a crossbar that Voq::servesOldestFirst.
std::vector<QueueService> ServeOldestFirst(const Layout& layout, const HopBounds& bounds,
                                           std::span<const size_t> voqs,
                                           std::span<const ServerTraffic> traffic);

} // namespace sdnsim::calculus::switched
