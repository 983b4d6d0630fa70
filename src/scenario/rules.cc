#include "sdnsim/scenario/rules.h"

#include "sdnsim/base/strings.h"
#include "sdnsim/policy/rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

namespace sdnsim::scenario {
namespace {

using openflow::Field;

/// Above all that controllers install.
constexpr uint16_t IN_BAND_PRIORITY = 65535;
constexpr uint16_t SENDER_PORT = 49152;
constexpr uint16_t RECEIVER_PORT = 5001;

openflow::FlowMod RouteRule(const Scenario& scenario, const Flow& flow, const Port& port) {
    openflow::Rule rule{.priority = flow.isControl ? IN_BAND_PRIORITY : ROUTE_PRIORITY,
                        .match = MatchOf(scenario, flow)};
    rule.instructions.apply = {
        openflow::SetQueue{static_cast<openflow::QueueId>(*QueueAt(flow, port))},
        openflow::Output{port.number}};
    return {.rule = std::move(rule)};
}

void InstallRoutes(const Scenario& scenario, std::span<openflow::Pipeline* const> pipelines) {
    for (const Flow& flow : scenario.flows) {
        if (scenario.control && !flow.isControl) {
            continue; // its route is among the controllers' initial rules
        }
        for (const PortIndex index : PortsOnRoute(scenario, flow)) {
            const Port& port = scenario.ports[index];
            if (!scenario.switches[port.node].hasRoutes) {
                continue;
            }
            if (const auto refusal =
                    pipelines[port.node]->Apply(RouteRule(scenario, flow, port), {})) {
                throw InputError(flow.where,
                                 fmt::format("the switch {} refuses the route of the flow {}: {}",
                                             Quote(scenario.topology.nodes[port.node].name),
                                             Quote(flow.name), InfoOf(*refusal).meaning));
            }
        }
    }
}

void InstallControlledRules(const Control& control, policy::SwitchIndex at,
                            openflow::Pipeline& pipeline) {
    for (const openflow::Rule& rule : policy::InitialRules(*control.network, at, control.update)) {
        if (const auto refusal = pipeline.Apply(openflow::FlowMod{.rule = rule}, {})) {
            throw InputError(control.where, fmt::format("the switch {} refuses its first rules: {}",
                                                        Quote(control.network->switches[at].name),
                                                        InfoOf(*refusal).meaning));
        }
    }
}

} // namespace

uint64_t EthernetAddress(const Host& host) {
    constexpr uint64_t LOCALLY_ADMINISTERED = 0x02'00'00'00'00'00;
    return LOCALLY_ADMINISTERED | host.address;
}

openflow::Header HeaderOf(const Scenario& scenario, const Flow& flow) {
    const Host& sender = scenario.hosts[flow.sender];
    const Host& receiver = scenario.hosts[flow.receiver];
    openflow::Header header =
        openflow::UdpHeader({.ethSrc = EthernetAddress(sender),
                             .ethDst = EthernetAddress(receiver),
                             .ipSrc = sender.address,
                             .ipDst = receiver.address,
                             .srcPort = flow.isAck ? RECEIVER_PORT : SENDER_PORT,
                             .dstPort = flow.isAck ? SENDER_PORT : RECEIVER_PORT});
    header.Set(Field::IpDscp, flow.dscp);
    if (IsTcp(flow)) {
        header.Set(Field::IpProto, openflow::IP_PROTO_TCP);
    }
    return header;
}

openflow::Match MatchOf(const Scenario& scenario, const Flow& flow) {
    return openflow::Match()
        .Set(Field::EthType, openflow::ETH_TYPE_IPV4)
        .Set(Field::IpSrc, scenario.hosts[flow.sender].address)
        .Set(Field::IpDst, scenario.hosts[flow.receiver].address);
}

openflow::PipelineConfig PipelineConfigOf(const Scenario& scenario, NodeIndex node) {
    openflow::PipelineConfig config{.datapathId = node + 1,
                                    .hashSeed =
                                        scenario.switches[node].hashSeed.value_or(scenario.seed)};
    if (const auto capacity = scenario.switches[node].tableCapacity) {
        config.tableCapacity = static_cast<size_t>(*capacity);
    }
    return config;
}

std::vector<openflow::PlacedMod> ParseRules(const Scenario& scenario, NodeIndex node,
                                            const std::vector<RuleText>& texts) {
    const auto portTo = [&](std::string_view name) -> std::optional<openflow::PortNumber> {
        for (const PortIndex port : scenario.switches[node].ports) {
            if (PeerName(scenario, port) == name) {
                return scenario.ports[port].number;
            }
        }
        return std::nullopt;
    };
    std::vector<openflow::PlacedMod> mods;
    for (const RuleText& rules : texts) {
        std::ranges::move(openflow::ParseMods(rules.text, rules.where, portTo),
                          std::back_inserter(mods));
    }
    return mods;
}

void InstallRules(const Scenario& scenario, std::span<openflow::Pipeline* const> pipelines) {
    InstallRoutes(scenario, pipelines);
    for (NodeIndex node = 0; node < pipelines.size(); ++node) {
        if (scenario.control) {
            InstallControlledRules(*scenario.control, static_cast<policy::SwitchIndex>(node),
                                   *pipelines[node]);
        }
        openflow::Load(*pipelines[node], ParseRules(scenario, node, scenario.switches[node].rules));
    }
}

std::vector<openflow::Pipeline> MakePipelines(const Scenario& scenario) {
    std::vector<openflow::Pipeline> pipelines;
    std::vector<openflow::Pipeline*> pointers;
    pipelines.reserve(scenario.switches.size());
    for (NodeIndex node = 0; node < scenario.switches.size(); ++node) {
        pointers.push_back(&pipelines.emplace_back(PipelineConfigOf(scenario, node)));
        for (const PortIndex port : scenario.switches[node].ports) {
            pipelines.back().Ports().Add(
                {.number = scenario.ports[port].number, .up = scenario.ports[port].link.isUp});
        }
    }
    InstallRules(scenario, pointers);
    return pipelines;
}

bool HasOwnRules(const Scenario& scenario) {
    return std::ranges::any_of(scenario.switches, [](const Switch& device) {
        return !device.hasRoutes || !device.rules.empty() || !device.changes.empty();
    });
}

void CheckRules(const Scenario& scenario) {
    const auto isLimited = [](const Switch& device) { return device.tableCapacity.has_value(); };
    if (!HasOwnRules(scenario) && std::ranges::none_of(scenario.switches, isLimited)) {
        return;
    }
    MakePipelines(scenario);
    for (NodeIndex node = 0; node < scenario.switches.size(); ++node) {
        for (const RuleChange& change : scenario.switches[node].changes) {
            ParseRules(scenario, node, change.rules);
        }
    }
}

} // namespace sdnsim::scenario
