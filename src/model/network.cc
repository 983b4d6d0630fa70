#include "sdnsim/model/network.h"

#include "sdnsim/base/invariant.h"
#include "sdnsim/base/names.h"
#include "sdnsim/model/transfers.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::model {

std::vector<PortIndex> PortsOnRoute(const Network& network, const Flow& flow) {
    std::vector<PortIndex> ports = flow.route;
    ports.push_back(network.hosts[flow.receiver].port);
    return ports;
}

std::vector<Destination> DestinationsOf(const Flow& flow) {
    std::vector<Destination> all{{flow.receiver, flow.route}};
    all.insert(all.end(), flow.furtherReceivers.begin(), flow.furtherReceivers.end());
    return all;
}

bool IsReceiver(const Flow& flow, HostIndex host) {
    if (flow.transfers) {
        // It is asked for every packet, and most lists have no gap.
        const std::vector<HostIndex>& all = flow.transfers->receivers;
        return all.back() - all.front() + 1 == all.size()
                   ? host >= all.front() && host <= all.back()
                   : std::ranges::binary_search(all, host);
    }
    return flow.receiver == host ||
           std::ranges::count(flow.furtherReceivers, host, &Destination::host) > 0;
}

std::span<const HostIndex> SendersOf(const Flow& flow) {
    return flow.transfers ? std::span(flow.transfers->senders) : std::span(&flow.sender, 1);
}

std::vector<std::vector<FlowIndex>> FlowsBySender(const Network& network) {
    std::vector<std::vector<FlowIndex>> flows(network.hosts.size());
    for (FlowIndex index = 0; index < network.flows.size(); ++index) {
        if (const Flow& flow = network.flows[index]; flow.start < flow.stop) {
            for (const HostIndex sender : SendersOf(flow)) {
                flows[sender].push_back(index);
            }
        }
    }
    return flows;
}

PortIndex PortNumbered(const Network& network, NodeIndex node, uint32_t number) {
    const std::vector<PortIndex>& ports = network.switches[node].ports;
    const auto hasIt = [&](PortIndex port) { return network.ports[port].number == number; };
    if (number - 1 < ports.size() && hasIt(ports[number - 1])) {
        return ports[number - 1];
    }
    const auto found = std::ranges::find_if(ports, hasIt);
    Invariant(found != ports.end(), "a port that is used exists");
    return *found;
}

uint32_t PlaceInSwitch(const Network& network, PortIndex port) {
    const std::vector<PortIndex>& ports = network.switches[network.ports[port].node].ports;
    return static_cast<uint32_t>(std::ranges::lower_bound(ports, port) - ports.begin());
}

std::vector<Rate> FabricRates(const Network& network) {
    std::vector<Rate> rates(network.switches.size());
    for (const Port& port : network.ports) {
        const double speedup = Speedup(network.switches[port.node].fabric);
        rates[port.node] = std::max(rates[port.node], Rate{speedup * port.link.rate.bitsPerSecond});
    }
    return rates;
}

NodeIndex SwitchOf(const Network& network, HostIndex host) {
    return network.ports[network.hosts[host].port].node;
}

NodeIndex FirstSwitch(const Network& network, const Flow& flow) {
    return SwitchOf(network, flow.sender);
}

std::optional<size_t> FindQueue(const std::optional<std::string>& name, const Port& port) {
    const auto& queues = port.queues->queues;
    const std::string wanted = name.value_or("default");
    const auto queue = std::ranges::find_if(
        queues, [&](const queueing::QueueConfig& q) { return EqualIgnoringCase(q.name, wanted); });
    if (queue != queues.end()) {
        return static_cast<size_t>(queue - queues.begin());
    }
    return name ? std::nullopt : std::optional(queues.size() - 1);
}

size_t RequireQueue(const std::optional<std::string>& name, const Port& port,
                    const Position& where) {
    if (const auto queue = FindQueue(name, port)) {
        return *queue;
    }
    throw InputError(where, "at the port " + Quote(port.name) + ": " +
                                UnknownNameMessage("queue", *name, NamesOf(port.queues->queues)));
}

bool IsTcp(const Flow& flow) {
    return !flow.source || flow.source->Tcp() != nullptr;
}

bool IsEcho(const Flow& flow) {
    return flow.source && flow.source->IsEcho();
}

bool UsesIpStack(const Flow& flow) {
    return IsTcp(flow) || (flow.source->IsExternal() && !flow.isControl);
}

traffic::PacketSizes SizesOf(const Flow& flow) {
    // IPv4 and TCP headers, and up to 40 bytes of TCP options.
    constexpr traffic::PacketSizes ACKNOWLEDGEMENTS{Bytes{40}, Bytes{80}};
    return flow.source ? flow.source->Sizes() : ACKNOWLEDGEMENTS;
}

bool HasObjectives(const Flow& flow) {
    return flow.deadline || flow.totalDeadline || flow.maxLoss;
}

const std::string& PeerName(const Network& network, PortIndex port) {
    const std::optional<HostIndex> host = network.ports[port].host;
    return host ? network.hosts[*host].name
                : network.topology.nodes[network.topology.To(port)].name;
}

std::string PeerLabel(const Network& network, PortIndex port) {
    if (network.ports[port].host) {
        return PeerName(network, port);
    }
    const topology::Topology& topology = network.topology;
    const auto number = std::ranges::count_if(
        network.switches[network.ports[port].node].ports,
        [&](PortIndex other) { return other <= port && topology.To(other) == topology.To(port); });
    return number > 1 ? fmt::format("{} ({})", PeerName(network, port), number)
                      : PeerName(network, port);
}

std::string InputName(const Network& network, PortIndex input, std::optional<PortIndex> output) {
    const std::string name =
        fmt::format("{}, input from {}", network.topology.nodes[network.ports[input].node].name,
                    PeerLabel(network, input));
    return output ? fmt::format("{} to {}", name, PeerLabel(network, *output)) : name;
}

} // namespace sdnsim::model
