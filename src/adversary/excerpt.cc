#include "sdnsim/adversary/excerpt.h"

#include "sdnsim/model/forwarding-graph.h"
#include "sdnsim/scenario/rules.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace sdnsim::adversary {
namespace {

using model::PortIndex;
using scenario::Scenario;

/// Indices in the whole, each with its index in the excerpt. Order is kept, since it breaks ties.
using Renumbering = std::map<size_t, size_t>;

void NumberInOrder(Renumbering& kept) {
    size_t next = 0;
    for (auto& entry : kept) {
        entry.second = next++;
    }
}

struct Kept {
    Renumbering nodes;
    Renumbering ports;
    Renumbering hosts;

    void AddPort(const Scenario& whole, PortIndex port) {
        ports[port];
        nodes[whole.ports[port].node];
        if (const auto host = whole.ports[port].host) {
            hosts[*host];
        } else {
            ports[topology::Reverse(port)];
            nodes[whole.topology.To(port)];
        }
    }
};

Kept FindKept(const Scenario& whole, std::span<const model::FlowIndex> flows) {
    Kept kept;
    for (const model::FlowIndex index : flows) {
        const model::Flow& flow = whole.flows[index];
        kept.AddPort(whole, whole.hosts[flow.sender].port);
        for (const model::Hop& hop : FollowRoute(whole, flow).hops) {
            kept.AddPort(whole, hop.output);
        }
    }
    // A crossbar runs at the pace of its fastest port, and keeps its reservations, even idle ones.
    for (const auto& entry : Renumbering(kept.nodes)) {
        const model::Switch& device = whole.switches[entry.first];
        if (HasCrossbar(device.fabric.architecture)) {
            kept.AddPort(whole, std::ranges::max(device.ports, {}, [&](PortIndex port) {
                             return whole.ports[port].link.rate;
                         }));
        }
        for (const queueing::Reservation& pair : device.fabric.crossbar.reservations) {
            kept.AddPort(whole, device.ports[pair.input]);
            kept.AddPort(whole, device.ports[pair.output]);
        }
    }
    for (Renumbering* each : {&kept.nodes, &kept.ports, &kept.hosts}) {
        NumberInOrder(*each);
    }
    return kept;
}

void CopyPorts(const Scenario& whole, const Kept& kept, Scenario& part) {
    for (const auto& [old, index] : kept.ports) {
        model::Port& port = part.ports.emplace_back(whole.ports[old]);
        port.node = kept.nodes.at(port.node);
        part.switches[port.node].ports.push_back(index);
        port.number = static_cast<uint32_t>(part.switches[port.node].ports.size());
        if (port.host) {
            part.hosts.emplace_back(whole.hosts[*port.host]).port = index;
            port.host = kept.hosts.at(*port.host);
        } else if (old % 2 == 0) {
            topology::Link& link = part.topology.links.emplace_back(whole.topology.LinkOf(old));
            link.a = kept.nodes.at(link.a);
            link.b = kept.nodes.at(link.b);
        }
    }
}

/// A switch that only ends a kept link carries no traffic, and may have lost its reserved ports.
void RenumberReservations(const Scenario& whole, const Kept& kept, Scenario& part) {
    for (const auto& [old, node] : kept.nodes) {
        const std::vector<PortIndex>& ports = whole.switches[old].ports;
        std::vector<queueing::Reservation>& pairs =
            part.switches[node].fabric.crossbar.reservations;
        std::erase_if(pairs, [&](const queueing::Reservation& pair) {
            return !kept.ports.contains(ports[pair.input]) ||
                   !kept.ports.contains(ports[pair.output]);
        });
        for (queueing::Reservation& pair : pairs) {
            pair.input = PlaceInSwitch(part, kept.ports.at(ports[pair.input]));
            pair.output = PlaceInSwitch(part, kept.ports.at(ports[pair.output]));
        }
    }
}

std::vector<size_t> AllIndices(size_t count) {
    std::vector<size_t> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

} // namespace

Excerpt CutDown(Scenario whole, std::vector<model::FlowIndex> flows) {
    if (HasOwnRules(whole)) {
        Excerpt excerpt{{}, AllIndices(whole.flows.size()), AllIndices(whole.switches.size())};
        excerpt.scenario = std::move(whole);
        return excerpt;
    }
    std::ranges::sort(flows);
    const Kept kept = FindKept(whole, flows);
    Excerpt excerpt{{.seed = whole.seed, .duration = whole.duration, .drain = whole.drain}, flows};
    Scenario& part = excerpt.scenario;
    for (const auto& entry : kept.nodes) {
        excerpt.nodes.push_back(entry.first);
        part.topology.nodes.push_back(whole.topology.nodes[entry.first]);
        part.switches.emplace_back(whole.switches[entry.first]).ports.clear();
    }
    CopyPorts(whole, kept, part);
    RenumberReservations(whole, kept, part);
    for (const model::FlowIndex index : flows) {
        model::Flow& flow = part.flows.emplace_back(whole.flows[index]);
        flow.sender = kept.hosts.at(flow.sender);
        flow.reverse.reset();
        const auto renumber = [&](model::HostIndex& host, topology::Route& route) {
            host = kept.hosts.at(host);
            std::ranges::transform(route, route.begin(),
                                   [&](size_t arc) { return kept.ports.at(arc); });
        };
        renumber(flow.receiver, flow.route);
        for (model::Destination& further : flow.furtherReceivers) {
            renumber(further.host, further.route);
        }
    }
    return excerpt;
}

} // namespace sdnsim::adversary
