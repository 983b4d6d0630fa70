#include "sdnsim/scenario/scenario.h"

#include "sdnsim/base/names.h"

#include <algorithm>

namespace sdnsim::scenario {

std::vector<PortIndex> PortsOnRoute(const Scenario& scenario, const Flow& flow) {
    std::vector<PortIndex> ports = flow.route;
    ports.push_back(scenario.hosts[flow.receiver].port);
    return ports;
}

NodeIndex FirstSwitch(const Scenario& scenario, const Flow& flow) {
    return scenario.ports[scenario.hosts[flow.sender].port].node;
}

policy::Path SwitchesAlong(const Scenario& scenario, NodeIndex from, const topology::Route& route) {
    policy::Path path{static_cast<policy::SwitchIndex>(from)};
    for (const ArcIndex arc : route) {
        path.push_back(static_cast<policy::SwitchIndex>(scenario.topology.To(arc)));
    }
    return path;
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

const std::string& PeerName(const Scenario& scenario, PortIndex port) {
    const std::optional<HostIndex> host = scenario.ports[port].host;
    return host ? scenario.hosts[*host].name
                : scenario.topology.nodes[scenario.topology.To(port)].name;
}

} // namespace sdnsim::scenario
