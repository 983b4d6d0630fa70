#include "sdnsim/calculus/switched/servers.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::calculus::switched {
namespace {

/// A packetizer allows for one packet that is partly sent. A VOQ as a whole may have several, which
/// makes it later and lets it finish packets faster than its rate.
calculus::Server MakeServer(const Layout& layout, size_t index, std::string name,
                            const ServiceCurve& service, double stretch) {
    const Server& server = layout.network.stations[index];
    const double furtherBits =
        server.lane && !server.lane->servesOldestFirst
            ? layout.PartialBits(index) - layout.stations[index].sizes.maxBits
            : 0;
    std::vector<RateLatency> pieces = service.Pieces();
    for (RateLatency& piece : pieces) {
        piece = {piece.rateBps / stretch, piece.latencySeconds + furtherBits / piece.rateBps};
    }
    return {std::move(name), ServiceCurve(std::move(pieces)),
            furtherBits > 0 ? std::nullopt : std::optional(server.rateBps),
            server.constantDelaySeconds};
}

std::vector<calculus::Server> ListServers(const Layout& layout, const HopBounds& bounds,
                                          Grain grain) {
    const PacketNetwork& network = layout.network;
    std::vector<calculus::Server> servers;
    if (grain == Grain::Queues) {
        for (size_t i = 0; i < network.queues.size(); ++i) {
            const Queue& queue = network.queues[i];
            servers.push_back(MakeServer(layout, queue.station, queue.name,
                                         bounds.queues[i].guarantee.strict,
                                         layout.queues[i].stretch));
        }
        return servers;
    }
    for (size_t i = 0; i < network.stations.size(); ++i) {
        double stretch = 1;
        for (const size_t queue : layout.stations[i].queues) {
            stretch = std::max(stretch, layout.queues[queue].stretch);
        }
        servers.push_back(
            MakeServer(layout, i, network.stations[i].name, bounds.stations[i].service, stretch));
    }
    return servers;
}

std::vector<Branch> FindBranches(const Layout& layout) {
    std::vector<Branch> branches;
    std::vector<size_t> branchOfVisit(layout.visits.size());
    std::vector<std::optional<size_t>> lastBranchAt(layout.stations.size());
    const auto continues = [&](size_t branch, size_t previous, size_t server) {
        // Only a later branch can have hidden that this one was at the server.
        const auto isThere = [&](size_t visit) { return layout.ServerOf(visit) == server; };
        return branches[branch].back() == previous &&
               (!lastBranchAt[server] || *lastBranchAt[server] < branch ||
                std::ranges::none_of(branches[branch], isThere));
    };
    for (size_t visit = 0; visit < layout.visits.size(); ++visit) {
        const std::optional<size_t> previous = layout.network.visits[visit].previous;
        const size_t server = layout.ServerOf(visit);
        size_t branch = previous ? branchOfVisit[*previous] : 0;
        if (!previous || !continues(branch, *previous, server)) {
            branch = branches.size();
            branches.emplace_back();
        }
        branches[branch].push_back(visit);
        branchOfVisit[visit] = branch;
        lastBranchAt[server] = std::max(lastBranchAt[server].value_or(0), branch);
    }
    return branches;
}

} // namespace

Servers MakeServers(const Layout& layout, const HopBounds& bounds, Grain grain,
                    const std::vector<bool>& mayLose) {
    const PacketNetwork& packets = layout.network;
    Servers servers{.network = {.servers = ListServers(layout, bounds, grain), .packetizer = true},
                    .strands = FindBranches(layout)};
    std::vector<size_t> copies(packets.flows.size());
    for (const Branch& branch : servers.strands) {
        const size_t index = packets.visits[branch.front()].flow;
        const Flow& flow = packets.flows[index];
        const size_t copy = copies[index]++;
        calculus::Flow& made = servers.network.flows.emplace_back(calculus::Flow{
            .name = copy == 0 ? flow.name : fmt::format("{} (copy {})", flow.name, copy),
            .arrival = AfterDelay(flow.arrival, bounds.jitterSeconds[branch.front()]),
            .maxPacketBits = flow.sizes.maxBits,
            .minPacketBits = flow.sizes.minBits});
        bool mayHaveLost = false;
        for (const size_t visit : branch) {
            const size_t server =
                grain == Grain::Queues ? packets.visits[visit].queue : layout.ServerOf(visit);
            made.path.push_back(server);
            // A server network loses nothing. A lost packet is one that passes the rest of its path
            // in no time, which keeps every service curve but not the limit on a server's speed.
            mayHaveLost |= visit != branch.front() && mayLose[visit];
            if (mayHaveLost && visit != branch.back()) {
                servers.network.servers[server].capacityBps.reset();
            }
        }
    }
    return servers;
}

} // namespace sdnsim::calculus::switched
