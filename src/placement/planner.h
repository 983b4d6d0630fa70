// Plans a control plane: where the controllers go, and each switch's master and backup. "The
// paper" in this folder is Pashkov's, which docs/placement.md cites.
#pragma once

#include "sdnsim/base/names.h"
#include "sdnsim/placement/distances.h"

#include <array>
#include <optional>
#include <vector>

namespace sdnsim::placement {

constexpr size_t MAX_CONTROLLERS = 100;

/// Limits on the search, in distances looked at, so that a plan does not depend on the machine.
constexpr double QUICK_EFFORT = 1e8;
constexpr double THOROUGH_EFFORT = 4e9;

/// What is minimised of the distances from the switches to their controllers.
enum class Objective {
    Average,
    Worst,
    /// The same two, once the controller that is missed most has failed.
    AverageAfterFailure,
    WorstAfterFailure,
};

constexpr auto OBJECTIVES =
    std::to_array<Named<Objective>>({{"average", Objective::Average},
                                     {"worst", Objective::Worst},
                                     {"average-after-failure", Objective::AverageAfterFailure},
                                     {"worst-after-failure", Objective::WorstAfterFailure}});

constexpr bool MindsWorst(Objective objective) {
    return objective == Objective::Worst || objective == Objective::WorstAfterFailure;
}

constexpr bool MindsFailure(Objective objective) {
    return objective == Objective::AverageAfterFailure || objective == Objective::WorstAfterFailure;
}

struct Request {
    /// Beyond the number of sites, controllers share them in turn.
    size_t count = 1;
    /// The controllers' switches, if they are given; then `count` and `sites` are not used. A
    /// switch may be there more than once.
    std::vector<NodeIndex> at;
    /// The switches that may get a controller; empty for all.
    std::vector<NodeIndex> sites;
    Objective objective = Objective::Average;
    /// The most switches that one controller may have, also after a failure.
    std::optional<size_t> capacity;
    /// How many failed controllers the others must have the capacity to replace. With 0, there
    /// are backups only if the capacity happens to allow for them.
    size_t failures = 1;
    double effort = QUICK_EFFORT;
    /// Where errors point.
    Position where;
};

enum class Method {
    Given,
    /// Proved optimal.
    Exact,
    /// The best found within the effort allowed.
    Heuristic,
};

constexpr auto METHODS = std::to_array<Named<Method>>(
    {{"given", Method::Given}, {"exact", Method::Exact}, {"heuristic", Method::Heuristic}});

/// Over all switches; UNREACHABLE if one has no path to its controller.
struct Latency {
    double average = 0;
    double worst = 0;
};

struct Plan {
    /// Each controller's switch: in the order given, else ascending until they share.
    std::vector<NodeIndex> controllers;
    /// For each switch, an index into `controllers`.
    std::vector<size_t> masters;
    /// Likewise, and never the master. Empty if there is one controller or no spare capacity.
    std::vector<size_t> backups;
    Latency latency;
    /// For each controller, the latency once its switches have gone to their backups. Empty if
    /// `backups` is.
    std::vector<Latency> afterFailure;
    Method method = Method::Given;
    /// The objective's value, and one that no placement can beat; 0 for a given placement.
    double value = 0;
    double lowerBound = 0;
};

/// Formulas 7 and 8 of the paper.
size_t ControllersNeeded(size_t switches, const Request& request);

/// Too few controllers for the capacity are an InputError that states the number needed. In a
/// network that is not connected, as few switches as possible get a controller out of their reach.
Plan MakePlan(const Distances& distances, const Request& request);

/// By the links' delays, in seconds.
inline Plan MakePlan(const topology::Topology& topology, const Request& request) {
    return MakePlan(ShortestDelays(topology, request.where), request);
}

} // namespace sdnsim::placement
