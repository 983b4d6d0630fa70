// From a graph as stated to a topology that can be simulated, by the rules of docs/topologies.md.
#pragma once

#include "sdnsim/topology/graph.h"
#include "sdnsim/topology/topology.h"

#include <optional>
#include <string>

namespace sdnsim::topology {

constexpr Rate DEFAULT_LINK_RATE{100e6};

/// What the user chose for links of which the graph says nothing.
struct LinkDefaults {
    /// Without it DEFAULT_LINK_RATE is assumed.
    std::optional<Rate> rate;
    /// Without it the delay is geographic.
    std::optional<Duration> delay;
    double loss = 0;
};

struct Resolution {
    Topology topology;
    /// Everything that was assumed, on one line that starts with the position.
    std::optional<std::string> warning;
};

/// The warning of a resolution of this graph, without the position. Empty if there is none.
std::string AssumptionsOf(const Resolution& resolution, const Graph& graph);

/// A file is someone else's work, so the warning also tells of its oddities, such as parallel
/// links. What the scenario itself states is taken as meant.
enum class Origin { File, Scenario };

Resolution Resolve(const Graph& graph, const LinkDefaults& defaults = {},
                   Origin origin = Origin::File);

} // namespace sdnsim::topology
