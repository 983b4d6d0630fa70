// Forwarding loops in the paths that the rules give a flow.
#pragma once

#include "sdnsim/study/itinerary.h"

namespace sdnsim::study {

/// The output ports round a loop, in order. Empty if there is none, as where copies merely meet.
std::vector<scenario::PortIndex> FindLoop(const Itinerary& itinerary);

} // namespace sdnsim::study
