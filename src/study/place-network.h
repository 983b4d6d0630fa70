// The network in which controllers are placed, and the ways to measure its links.
#pragma once

#include "sdnsim/placement/distances.h"
#include "sdnsim/topology/graph.h"

#include <array>

namespace sdnsim::study {

enum class Metric { GreatCircle, Degrees, Delay, Hops };

struct MetricKind {
    std::string_view name;
    Metric value;
    std::string_view unit;
};

constexpr auto METRICS = std::to_array<MetricKind>({{"great-circle", Metric::GreatCircle, "km"},
                                                    {"degrees", Metric::Degrees, "degrees"},
                                                    {"delay", Metric::Delay, "s"},
                                                    {"hops", Metric::Hops, "hops"}});

struct PlaceNetwork {
    topology::Topology topology;
    MetricKind metric;
    placement::Distances distances;
    /// What had to be assumed.
    std::vector<std::string> warnings;
    /// The same without positions, for the results.
    std::vector<std::string> assumptions;
};

/// Refuses a link whose length can be neither measured nor estimated.
PlaceNetwork MeasureNetwork(const topology::Graph& graph, const MetricKind& metric);

/// Of equal ones, the first.
topology::Graph LargestComponent(const topology::Graph& graph);

/// The nodes with coordinates, which may be none, and the links between them.
topology::Graph LocatedPart(const topology::Graph& graph);

} // namespace sdnsim::study
