// A delay bound speaks only of the packets that arrive. This finds what may keep them from it.
#pragma once

#include "sdnsim/study/bounds.h"

namespace sdnsim::study {

/// Sets `cut` and `lossCause` of the bounds' flows, which are those listed of the scenario's, and
/// marks the queues of the links that go down.
void FindLosses(const scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
                std::span<const size_t> flows, Bounds& bounds);

} // namespace sdnsim::study
