// Routes of least delay. Ties go to the route with fewer hops, and then by the order of the nodes.
#pragma once

#include "sdnsim/base/names.h"
#include "sdnsim/topology/topology.h"

#include <array>
#include <memory>
#include <optional>
#include <vector>

namespace sdnsim::topology {

enum class Routing {
    Shortest,
    /// Avoids some turns, so that no set of routes makes ports depend on each other in a cycle.
    TurnProhibition,
};

constexpr auto ROUTINGS = std::to_array<Named<Routing>>(
    {{"shortest", Routing::Shortest}, {"turn-prohibition", Routing::TurnProhibition}});

/// The arcs in the order they are crossed. No node is visited twice.
using Route = std::vector<ArcIndex>;

/// Its propagation delay, up to MAX_DURATION.
Duration DelayAlong(const Topology& topology, const Route& route);

class Router {
  public:
    /// Keeps no reference to the topology. If it is too large for the kind of routing, the
    /// InputError points at `chosenAt`.
    explicit Router(const Topology& topology, Routing routing = Routing::Shortest,
                    const Position& chosenAt = {});
    Router(Router&& other) noexcept;
    Router& operator=(Router&& other) noexcept;
    ~Router();

    /// Nothing if the nodes are not connected; a route of no arcs from a node to itself. One
    /// search serves all routes from the same node.
    std::optional<Route> FindRoute(NodeIndex from, NodeIndex to);

    /// Nothing if the nodes are not adjacent. Of parallel links it takes the one that routes
    /// take: the least delay, then the highest rate, then the first.
    std::optional<ArcIndex> ArcBetween(NodeIndex from, NodeIndex to) const;

  private:
    struct Search;

    std::unique_ptr<Search> m_search;
};

} // namespace sdnsim::topology
