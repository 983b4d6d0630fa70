// Both kinds of routing search a graph of states, where each step crosses one link. For shortest
// paths a state is a node. Under turn prohibition it is also the link that a route came in by.
#include "sdnsim/topology/routing.h"

#include "sdnsim/topology/turn-prohibition.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <tuple>
#include <unordered_map>

namespace sdnsim::topology {
namespace {

constexpr size_t MAX_TURN_PROHIBITION_NODES = 10'000;
constexpr size_t MAX_TURNS = 4'000'000;
constexpr size_t MAX_CACHED_BYTES = size_t{256} << 20U;

struct Hop {
    NodeIndex from;
    NodeIndex to;
    ArcIndex arc;
    Duration delay;
};

std::pair<NodeIndex, NodeIndex> EndsOfHop(const Hop& hop) {
    return {hop.from, hop.to};
}

/// The best arc between each pair of adjacent nodes, sorted by their ends.
std::vector<Hop> BestHops(const Topology& topology) {
    std::vector<Hop> hops;
    hops.reserve(topology.ArcCount());
    for (ArcIndex arc = 0; arc < topology.ArcCount(); ++arc) {
        hops.push_back({topology.From(arc), topology.To(arc), arc, topology.LinkOf(arc).delay});
    }
    std::ranges::sort(hops, {}, [&](const Hop& hop) {
        return std::tuple(hop.from, hop.to, hop.delay, -topology.LinkOf(hop.arc).rate.bitsPerSecond,
                          hop.arc);
    });
    hops.erase(std::ranges::unique(hops, {}, EndsOfHop).begin(), hops.end());
    return hops;
}

/// The state of a route that starts at a node is that node's index.
struct Step {
    size_t fromState;
    size_t toState;
    size_t hop;
};

struct StateSpace {
    size_t stateCount = 0;
    /// Sorted by fromState.
    std::vector<Step> steps;
};

StateSpace NodeStates(size_t nodeCount, std::span<const Hop> hops) {
    StateSpace space{.stateCount = nodeCount};
    for (size_t hop = 0; hop < hops.size(); ++hop) {
        space.steps.push_back({hops[hop].from, hops[hop].to, hop});
    }
    return space;
}

StateSpace PermittedTurnStates(size_t nodeCount, std::span<const Hop> hops, const Position& where) {
    StateSpace space{.stateCount = nodeCount + hops.size()};
    Neighbours neighbours(nodeCount);
    std::vector<std::vector<size_t>> leaving(nodeCount);
    size_t turns = 0;
    for (size_t hop = 0; hop < hops.size(); ++hop) {
        const NodeIndex from = hops[hop].from;
        turns += 2 * leaving[from].size();
        neighbours[from].push_back(hops[hop].to);
        leaving[from].push_back(hop);
        space.steps.push_back({from, nodeCount + hop, hop});
    }
    if (nodeCount > MAX_TURN_PROHIBITION_NODES || turns > MAX_TURNS) {
        throw InputError(where,
                         fmt::format("turn prohibition takes up to {} switches and {} turns, "
                                     "but there are {} and {}; use shortest paths",
                                     MAX_TURN_PROHIBITION_NODES, MAX_TURNS, nodeCount, turns));
    }
    const TurnRules rules(neighbours);
    for (size_t in = 0; in < hops.size(); ++in) {
        for (const size_t out : leaving[hops[in].to]) {
            if (rules.Permits(hops[in].from, hops[in].to, hops[out].to)) {
                space.steps.push_back({nodeCount + in, nodeCount + out, out});
            }
        }
    }
    return space;
}

struct Cost {
    Duration delay{};
    size_t hops = 0;

    friend Cost operator+(Cost a, Cost b) {
        return {std::min(a.delay + b.delay, NEVER), a.hops + b.hops};
    }
    friend auto operator<=>(Cost, Cost) = default;
};

constexpr Cost UNREACHED{Duration::max()};

using StateGraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Cost>;

StateGraph ToStateGraph(const StateSpace& space, std::span<const Hop> hops) {
    std::vector<std::pair<size_t, size_t>> edges;
    std::vector<Cost> costs;
    for (const Step& step : space.steps) {
        edges.emplace_back(step.fromState, step.toState);
        costs.push_back({hops[step.hop].delay, 1});
    }
    return {boost::edges_are_sorted, edges.begin(), edges.end(), costs.begin(), space.stateCount};
}

std::vector<Cost> LeastCosts(const StateGraph& graph, size_t start) {
    std::vector<Cost> costs(num_vertices(graph));
    boost::dijkstra_shortest_paths_no_color_map(
        graph, start, boost::dummy_property_map(), costs.data(), get(boost::edge_bundle, graph),
        get(boost::vertex_index, graph), std::less<>(), std::plus<>(), UNREACHED, Cost(),
        boost::default_dijkstra_visitor());
    return costs;
}

/// The last steps of the best routes from one node.
struct RouteTree {
    static constexpr uint32_t NONE = std::numeric_limits<uint32_t>::max();

    std::vector<uint32_t> intoState;
    std::vector<uint32_t> intoNode;
};

} // namespace

struct Router::Search {
    size_t nodeCount;
    std::vector<Hop> hops;
    StateSpace space;
    StateGraph graph = ToStateGraph(space, hops);
    std::unordered_map<NodeIndex, RouteTree> trees;

    /// Steps are chosen from the costs, so that ties do not depend on how the search met them.
    RouteTree GrowTree(NodeIndex root) const {
        const std::vector<Cost> costs = LeastCosts(graph, root);
        RouteTree tree{.intoState = std::vector(space.stateCount, RouteTree::NONE),
                       .intoNode = std::vector(nodeCount, RouteTree::NONE)};
        const auto merit = [&](const Step& step) {
            return std::pair(costs[step.toState], step.hop);
        };
        for (uint32_t index = 0; index < space.steps.size(); ++index) {
            const Step& step = space.steps[index];
            const Hop& hop = hops[step.hop];
            if (tree.intoState[step.toState] != RouteTree::NONE ||
                costs[step.fromState] == UNREACHED ||
                costs[step.fromState] + Cost{hop.delay, 1} != costs[step.toState]) {
                continue;
            }
            tree.intoState[step.toState] = index;
            uint32_t& best = tree.intoNode[hop.to];
            if (best == RouteTree::NONE || merit(step) < merit(space.steps[best])) {
                best = index;
            }
        }
        return tree;
    }

    const RouteTree& TreeFrom(NodeIndex root) {
        if (const auto known = trees.find(root); known != trees.end()) {
            return known->second;
        }
        if (trees.size() * (space.stateCount + nodeCount) * sizeof(uint32_t) > MAX_CACHED_BYTES) {
            trees.clear();
        }
        return trees.emplace(root, GrowTree(root)).first->second;
    }
};

Router::Router(const Topology& topology, Routing routing, const Position& chosenAt) {
    const size_t nodeCount = topology.nodes.size();
    std::vector<Hop> hops = BestHops(topology);
    StateSpace space = routing == Routing::Shortest
                           ? NodeStates(nodeCount, hops)
                           : PermittedTurnStates(nodeCount, hops, chosenAt);
    m_search = std::make_unique<Search>(
        Search{.nodeCount = nodeCount, .hops = std::move(hops), .space = std::move(space)});
}

Router::Router(Router&& other) noexcept = default;
Router& Router::operator=(Router&& other) noexcept = default;
Router::~Router() = default;

std::optional<Route> Router::FindRoute(NodeIndex from, NodeIndex to) {
    if (from == to) {
        return Route();
    }
    const RouteTree& tree = m_search->TreeFrom(from);
    Route route;
    for (uint32_t index = tree.intoNode[to]; index != RouteTree::NONE;) {
        const Step& step = m_search->space.steps[index];
        route.push_back(m_search->hops[step.hop].arc);
        index = tree.intoState[step.fromState];
    }
    std::ranges::reverse(route);
    return route.empty() ? std::nullopt : std::optional(std::move(route));
}

std::optional<ArcIndex> Router::ArcBetween(NodeIndex from, NodeIndex to) const {
    const auto found = std::ranges::equal_range(m_search->hops, std::pair(from, to), {}, EndsOfHop);
    return found.empty() ? std::nullopt : std::optional(found.front().arc);
}

Duration DelayAlong(const Topology& topology, const Route& route) {
    Duration delay{};
    for (const ArcIndex arc : route) {
        delay = std::min(delay + topology.LinkOf(arc).delay, MAX_DURATION);
    }
    return delay;
}

} // namespace sdnsim::topology
