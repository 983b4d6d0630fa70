// A stand-in for the planner, which tests of scenarios do not link.
#pragma once

#include "sdnsim/scenario/placer.h"

namespace sdnsim::test {

/// Controllers go to the first switches, and take turns as masters and backups.
inline scenario::Placement PlaceInTurn(const topology::Topology& topology,
                                       const scenario::PlacementRequest& request) {
    scenario::Placement placement{.controllers = request.at};
    while (placement.controllers.size() < request.count) {
        placement.controllers.push_back(placement.controllers.size() % topology.nodes.size());
    }
    for (size_t node = 0; node < topology.nodes.size(); ++node) {
        placement.masters.push_back(node % request.count);
        if (request.count > 1) {
            placement.backups.push_back((node + 1) % request.count);
        }
    }
    return placement;
}

} // namespace sdnsim::test
