#include "sdnsim/verify/network.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace sdnsim::verify {

std::optional<size_t> Switch::FindPort(PortNumber number) const {
    const auto found = std::ranges::lower_bound(ports, number, {}, &Port::number);
    if (found == ports.end() || found->number != number) {
        return std::nullopt;
    }
    return static_cast<size_t>(found - ports.begin());
}

size_t Network::RuleCount() const {
    size_t rules = 0;
    for (const Switch& device : switches) {
        rules += device.tables.rules.size();
    }
    return rules;
}

Tables TablesOf(const openflow::Pipeline& pipeline, std::span<const openflow::PlacedMod> sources) {
    std::map<const openflow::FlowEntry*, Position> positions;
    for (const auto& [mod, where] : sources) {
        const auto* flow = std::get_if<openflow::FlowMod>(&mod);
        if (flow != nullptr && flow->command == openflow::FlowCommand::Add &&
            flow->rule.table < pipeline.Tables().size()) {
            const openflow::Rule& rule = flow->rule;
            positions[pipeline.Tables()[rule.table].Find(rule.match, rule.priority)] = where;
        }
    }
    Tables tables;
    for (const openflow::FlowEntry* entry : pipeline.Select()) {
        tables.rules.push_back({entry->rule, positions[entry]});
    }
    for (const auto& [id, entry] : pipeline.Groups()) {
        tables.groups.push_back(entry.group);
    }
    for (const auto& [id, entry] : pipeline.Meters()) {
        tables.meters.push_back(entry.GetMeter());
    }
    return tables;
}

openflow::Pipeline MakePipeline(const Switch& device) {
    openflow::Pipeline pipeline({.datapathId = device.datapathId, .hashSeed = device.hashSeed});
    for (const Port& port : device.ports) {
        pipeline.Ports().Add({.number = port.number, .up = port.isUp});
    }
    std::vector<openflow::PlacedMod> mods;
    mods.reserve(device.tables.meters.size() + device.tables.groups.size() +
                 device.tables.rules.size());
    for (const openflow::Meter& meter : device.tables.meters) {
        mods.push_back({openflow::MeterMod{.meter = meter}});
    }
    for (const openflow::Group& group : device.tables.groups) {
        mods.push_back({openflow::GroupMod{.group = group}});
    }
    for (const auto& [rule, where] : device.tables.rules) {
        mods.push_back({openflow::FlowMod{.rule = rule}, where});
    }
    openflow::Load(pipeline, mods);
    return pipeline;
}

void ForEachAction(const Tables& tables,
                   const std::function<void(const openflow::Action&)>& visit) {
    for (const PlacedRule& placed : tables.rules) {
        std::ranges::for_each(placed.rule.instructions.apply, std::cref(visit));
        std::ranges::for_each(placed.rule.instructions.write, std::cref(visit));
    }
    for (const openflow::Group& group : tables.groups) {
        for (const openflow::Bucket& bucket : group.buckets) {
            std::ranges::for_each(bucket.actions, std::cref(visit));
        }
    }
}

std::vector<const PlacedRule*> InLookupOrder(const Tables& tables) {
    std::vector<const PlacedRule*> rules;
    rules.reserve(tables.rules.size());
    for (const PlacedRule& placed : tables.rules) {
        rules.push_back(&placed);
    }
    std::ranges::sort(rules, {}, [](const PlacedRule* placed) {
        return std::tuple(placed->rule.table, -placed->rule.priority, placed);
    });
    return rules;
}

std::string PortText(PortNumber number) {
    return number == openflow::PORT_LOCAL ? "LOCAL" : std::to_string(number);
}

Value DescribePort(PortNumber number) {
    return number == openflow::PORT_LOCAL ? Value(PortText(number)) : Value(number);
}

std::string Cite(const PlacedRule& placed) {
    const std::string rule = "'" + openflow::Format(placed.rule) + "'";
    const Position& where = placed.where;
    return where.Line() == 0 ? rule : fmt::format("{} ({}:{})", rule, where.File(), where.Line());
}

} // namespace sdnsim::verify
