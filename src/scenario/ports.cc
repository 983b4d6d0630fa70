// Numbers and names the ports of the switches, and the hosts on them.
#include "sdnsim/base/strings.h"
#include "sdnsim/scenario/sections.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace sdnsim::scenario {
namespace {

void AddPort(Scenario& scenario, model::Port port) {
    const model::PortIndex index = scenario.ports.size();
    std::vector<model::PortIndex>& siblings = scenario.switches[port.node].ports;
    siblings.push_back(index);
    port.number = static_cast<uint32_t>(siblings.size());
    scenario.ports.push_back(std::move(port));
    model::Port& added = scenario.ports.back();
    added.name =
        fmt::format("{}->{}", scenario.topology.nodes[added.node].name, PeerLabel(scenario, index));
}

} // namespace

void AddLinkPorts(Scenario& scenario) {
    const topology::Topology& topology = scenario.topology;
    scenario.switches.resize(topology.nodes.size());
    for (model::ArcIndex arc = 0; arc < topology.ArcCount(); ++arc) {
        const topology::Arc link = topology.ArcAt(arc);
        AddPort(scenario,
                {.node = topology.From(arc), .link = {link.rate, link.delay, {link.loss}}});
    }
}

model::HostIndex AddHost(model::Host host, model::NodeIndex node, const model::LinkState& link,
                         const Position& where, Scenario& scenario) {
    if (scenario.switches[node].ports.size() >= openflow::MAX_PORT) {
        throw InputError(where, fmt::format("the switch {} would have more than {} ports, which is "
                                            "the limit; spread the {} over more switches",
                                            Quote(scenario.topology.nodes[node].name),
                                            openflow::MAX_PORT, host.isListed ? "hosts" : "flows"));
    }
    const model::HostIndex index = scenario.hosts.size();
    host.port = scenario.ports.size();
    scenario.hosts.push_back(std::move(host));
    AddPort(scenario, {.node = node, .link = link, .host = index});
    return index;
}

void AddFlowAndHosts(model::Flow flow, std::optional<model::Flow> ack, FlowPath path,
                     Rate accessRate, Scenario& scenario) {
    const auto hostAt = [&](std::optional<model::HostIndex> listed, model::NodeIndex node,
                            std::string_view suffix) {
        return listed ? *listed
                      : AddHost({fmt::format("{}.{}", flow.name, suffix)}, node,
                                {.rate = accessRate}, flow.where, scenario);
    };
    flow.sender = hostAt(path.sender, path.from, "src");
    flow.receiver = hostAt(path.receiver, path.to, flow.group ? "dst0" : "dst");
    flow.route = std::move(path.route);
    // Nobody knows the ports of an external flow, so no route could be said to be its own.
    flow.isHashed = scenario.routing == topology::Routing::Ecmp && !path.isStated && !flow.group &&
                    !flow.transfers && !flow.source->IsExternal();
    for (FlowPath& further : path.further) {
        const std::string suffix = fmt::format("dst{}", flow.furtherReceivers.size() + 1);
        flow.furtherReceivers.push_back(
            {hostAt(further.receiver, further.to, suffix), std::move(further.route)});
    }
    if (ack) {
        ack->name = flow.name + ".ack";
        ack->className = flow.className;
        ack->sender = flow.receiver;
        ack->receiver = flow.sender;
        ack->sourcePort = flow.destinationPort;
        ack->destinationPort = flow.sourcePort;
        ack->route = path.back.value_or(topology::Reversed(flow.route));
        ack->isHashed = flow.isHashed && !path.back;
        ack->start = flow.start;
        ack->stop = flow.stop;
        ack->reverse = scenario.flows.size();
        flow.reverse = scenario.flows.size() + 1;
    }
    scenario.flows.push_back(std::move(flow));
    if (ack) {
        scenario.flows.push_back(std::move(*ack));
    }
}

void NumberPorts(ScenarioReader& reader) {
    Scenario& scenario = reader.scenario;
    std::map<model::NodeIndex, std::map<uint32_t, model::PortIndex>> taken;
    for (const auto& [index, number] : reader.numberedPorts) {
        model::Port& port = scenario.ports[index];
        port.number = static_cast<uint32_t>(number.AsInteger(1, openflow::MAX_PORT));
        if (const auto [other, isNew] = taken[port.node].emplace(port.number, index); !isNew) {
            number.Fail(fmt::format("the port {} has this number already",
                                    Quote(scenario.ports[other->second].name)));
        }
    }
    for (const auto& [node, numbers] : taken) {
        uint32_t last = 0;
        for (const model::PortIndex port : scenario.switches[node].ports) {
            if (!reader.numberedPorts.contains(port)) {
                while (numbers.contains(++last)) {
                }
                scenario.ports[port].number = last;
            }
        }
    }
}

std::vector<model::PortIndex> SelectPorts(const Value& settings, model::NodeIndex node,
                                          const ScenarioReader& reader) {
    const Scenario& scenario = reader.scenario;
    const std::vector<model::PortIndex>& all = scenario.switches[node].ports;
    const Value* to = settings.Find("to");
    const Value* number = settings.Find("port");
    if ((to == nullptr) == (number == nullptr)) {
        settings.Fail(
            "name the port by either 'to' (a neighbour or a host) or 'port' (its number)");
    }
    if (number != nullptr) {
        const auto numberOf = [&](model::PortIndex port) { return scenario.ports[port].number; };
        const int64_t highest = all.empty() ? 0 : numberOf(std::ranges::max(all, {}, numberOf));
        const auto found = std::ranges::find(all, number->AsInteger(1, highest), numberOf);
        if (found == all.end()) {
            number->Fail("the switch has no port of this number");
        }
        return {*found};
    }
    std::vector<model::PortIndex> selected;
    std::vector<std::string_view> peers;
    peers.reserve(all.size());
    for (const model::PortIndex port : all) {
        peers.emplace_back(PeerName(scenario, port));
    }
    const std::string_view name = AsSpelledIn(peers, to->AsText());
    for (const model::PortIndex port : all) {
        const bool hasId =
            !scenario.ports[port].host &&
            topology::StatedId(*to) == scenario.topology.nodes[scenario.topology.To(port)].id;
        if (hasId || PeerName(scenario, port) == name) {
            selected.push_back(port);
        }
    }
    if (selected.empty()) {
        to->Fail(UnknownNameMessage("neighbour", to->AsText(), peers));
    }
    return selected;
}

} // namespace sdnsim::scenario
