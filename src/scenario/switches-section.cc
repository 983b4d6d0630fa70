// The `switches:` section: settings for all switches, then overrides for switches and ports.
#include "sdnsim/base/keys.h"
#include "sdnsim/base/source-text.h"
#include "sdnsim/model/rules.h"
#include "sdnsim/queueing/scheduler.h"
#include "sdnsim/scenario/sections.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace sdnsim::scenario {
namespace {

using PortConfigPtr = std::shared_ptr<const queueing::PortConfig>;

void ReadInstallTime(const Value& install, model::Switch& device) {
    const auto ends = OneOrMany(install);
    if (ends.empty() || ends.size() > 2 || ends.front().AsDuration() > ends.back().AsDuration()) {
        install.Fail("give a time, or a range [shortest, longest] like [1ms, 5ms]");
    }
    device.minInstall = ends.front().AsDuration();
    device.maxInstall = ends.back().AsDuration();
}

const Keys<model::Switch>& PipelineKeys() {
    static const Keys<model::Switch> keys = {
        {"lookup", &model::Switch::lookup, &Value::AsDuration},
        {"install", ReadInstallTime,
         [](const model::Switch& device) {
             return Value::List({device.minInstall, device.maxInstall});
         }},
        {"table_capacity", &model::Switch::tableCapacity, Between<int64_t>(1, UINT32_MAX)},
        {"hash_seed", &model::Switch::hashSeed, Between<uint64_t>(0, INT64_MAX)},
        {"routes", &model::Switch::hasRoutes, &Value::AsBool}};
    return keys;
}

/// Ports with the same queues share them.
PortConfigPtr Layered(const Value& settings, const PortConfigPtr& base) {
    queueing::PortConfig config = queueing::ReadPortConfig(settings, *base);
    return config == *base ? base : std::make_shared<queueing::PortConfig>(std::move(config));
}

/// In a shared buffer, a queue that states no capacity may grow as far as that buffer lets it.
/// RED's thresholds depend on the capacity, so its queues keep theirs. `list` is what `config` was
/// read from, or null for the default queue.
PortConfigPtr InSharedBuffer(const PortConfigPtr& config, const Value* list,
                             const queueing::SwitchConfig& fabric) {
    if (!fabric.sharedBuffer) {
        return config;
    }
    queueing::PortConfig grown = *config;
    for (size_t index = 0; index < grown.queues.size(); ++index) {
        if (!grown.queues[index].red &&
            (list == nullptr || list->AsList()[index].Find("capacity") == nullptr)) {
            grown.queues[index].capacity = fabric.sharedBuffer->size;
        }
    }
    return grown == *config ? config : std::make_shared<queueing::PortConfig>(std::move(grown));
}

/// Each of the `switches` gets a copy of its own.
void ReadRuleTexts(const Value& settings, size_t switches, ScenarioReader& reader,
                   std::vector<model::RuleText>& rules) {
    const size_t first = rules.size();
    if (const Value* name = settings.Find("rules_file")) {
        const SourceText file = SourceText::Read(reader.folder / name->AsText(), name->Where());
        rules.push_back({file.Text(), file.PositionAt(0)});
    }
    if (const Value* texts = settings.Find("rules")) {
        for (const Value& text : OneOrMany(*texts)) {
            // The lines of a block (`rules: |`) start below it; others, after any quotation mark.
            const Position& where = text.Where();
            const bool isBlock = text.AsText().find('\n') != std::string::npos;
            const size_t quote = text.GetKind() == Value::Kind::Quoted ? 1 : 0;
            rules.push_back(
                {text.AsText(), isBlock ? where.At(where.Line() + 1, 1) : where.Shifted(quote)});
        }
    }
    for (const model::RuleText& added : std::span(rules).subspan(first)) {
        const auto breaks = static_cast<size_t>(std::ranges::count(added.text, '\n'));
        reader.ruleLines.Spend(switches * (breaks + 1), added.where);
        reader.ruleBytes.Spend(switches * added.text.size(), added.where);
    }
}

/// `device` stands for that many `switches`. The `others` of the keys are the caller's to read.
void ApplySettings(const Value& settings, std::vector<std::string_view> others, size_t switches,
                   ScenarioReader& reader, model::Switch& device) {
    others.insert(others.end(), queueing::SWITCH_KEYS.begin(), queueing::SWITCH_KEYS.end());
    others.insert(others.end(), queueing::PORT_KEYS.begin(), queueing::PORT_KEYS.end());
    others.insert(others.end(), {"rules", "rules_file", "changes"});
    const NoContext none;
    PipelineKeys().ReadInto(settings, device, none, others);
    device.fabric = queueing::ReadSwitchConfig(settings, device.fabric);
    device.queues = Layered(settings, device.queues);
    ReadRuleTexts(settings, switches, reader, device.rules);
    if (const Value* changes = settings.Find("changes")) {
        for (const Value& change : changes->AsList()) {
            change.AllowKeys({"at", "rules", "rules_file"});
            device.changes.push_back({change.At("at").AsDuration()});
            reader.ruleLines.Spend(switches, change.Where());
            ReadRuleTexts(change, switches, reader, device.changes.back().rules);
        }
        std::ranges::stable_sort(device.changes, {}, &model::RuleChange::at);
    }
}

void ApplyPortSettings(const Value& settings, model::NodeIndex node, ScenarioReader& reader) {
    std::vector<std::string_view> keys = {"to", "port"};
    keys.insert(keys.end(), queueing::PORT_KEYS.begin(), queueing::PORT_KEYS.end());
    settings.AllowKeys(keys);
    for (const model::PortIndex index : SelectPorts(settings, node, reader)) {
        model::Port& port = reader.scenario.ports[index];
        port.queues = Layered(settings, port.queues);
        if (const Value* list = settings.Find("queues")) {
            port.queues = InSharedBuffer(port.queues, list, reader.scenario.switches[node].fabric);
        }
    }
}

/// A map from neighbours and hosts to numbers, or a list with a number for each port in turn.
void ReadPortNumbers(const Value& numbers, model::NodeIndex node, ScenarioReader& reader) {
    const std::vector<model::PortIndex>& ports = reader.scenario.switches[node].ports;
    const auto choose = [&](model::PortIndex port, const Value& number) {
        if (!reader.numberedPorts.emplace(port, number).second) {
            number.Fail("this port has been given a number already");
        }
    };
    if (numbers.IsList()) {
        if (numbers.AsList().size() != ports.size()) {
            numbers.Fail(fmt::format("the switch has {}; list a number for each, or name those to "
                                     "number, as in {{s2: 7}}",
                                     Counted(std::ssize(ports), "port")));
        }
        for (size_t place = 0; place < ports.size(); ++place) {
            choose(ports[place], numbers.AsList()[place]);
        }
        return;
    }
    for (const Value::Entry& entry : numbers.AsMap()) {
        const Value peer(Value::Kind::Plain, entry.keyPosition, entry.key);
        const auto selected = SelectPorts(Value::Map({{"to", peer}}), node, reader);
        if (selected.size() > 1) {
            peer.Fail("several links lead there; list a number for each of the switch's ports");
        }
        choose(selected.front(), entry.value);
    }
}

/// In decimal, or after 0x in hexadecimal.
uint64_t ReadDatapathId(const Value& value) {
    const std::string text = ToLower(Trim(value.AsText()));
    const bool isHex = text.starts_with("0x");
    uint64_t id = 0;
    const auto [end, error] = std::from_chars(text.data() + (isHex ? 2 : 0),
                                              text.data() + text.size(), id, isHex ? 16 : 10);
    if (error != std::errc() || end != text.data() + text.size() ||
        (!isHex && text.starts_with('0')) || id == 0) {
        value.Fail("expected a number above 0, like 16, or 0x10 in hexadecimal; one with leading "
                   "zeros could be either, so it needs 0x");
    }
    return id;
}

/// `stated` has each that the scenario gives.
void RefuseTwinDatapathIds(const std::map<model::NodeIndex, const Value*>& stated,
                           const Scenario& scenario) {
    std::map<uint64_t, model::NodeIndex> owners;
    for (model::NodeIndex node = 0; !stated.empty() && node < scenario.switches.size(); ++node) {
        const auto [owner, isNew] =
            owners.emplace(PipelineConfigOf(scenario, node).datapathId, node);
        if (!isNew) {
            const bool isOwn = stated.contains(node);
            stated.at(isOwn ? node : owner->second)
                ->Fail(fmt::format(
                    "the switch {} has this id too; by default the switches have 1, 2, 3 and so on",
                    Quote(scenario.topology.nodes[isOwn ? owner->second : node].name)));
        }
    }
}

Value DescribeRules(const std::vector<model::RuleText>& rules) {
    return Value::ListOf(rules, [](const model::RuleText& rule) { return rule.text; });
}

Value DescribeSwitch(const Scenario& scenario, model::NodeIndex node) {
    const model::Switch& device = scenario.switches[node];
    Value entry = PipelineKeys().Describe(device, {},
                                          Value::Map({{"switch", scenario.topology.nodes[node].id},
                                                      {"rules", DescribeRules(device.rules)}}));
    if (device.datapathId) {
        entry.Add("datapath_id", fmt::format("{:#x}", *device.datapathId));
    }
    const auto numberOf = [&](model::PortIndex port) { return scenario.ports[port].number; };
    if (!device.ports.empty() && (!std::ranges::is_sorted(device.ports, {}, numberOf) ||
                                  numberOf(device.ports.back()) != device.ports.size())) {
        entry.Add("port_numbers", Value::ListOf(device.ports, numberOf));
    }
    entry.Add("changes", Value::ListOf(device.changes, [](const model::RuleChange& change) {
                  return Value::Map({{"at", change.at}, {"rules", DescribeRules(change.rules)}});
              }));
    AddEntries(queueing::Describe(device.fabric), entry);
    DescribeReservations(scenario, node, entry);
    AddEntries(queueing::Describe(*device.queues), entry);
    Value ports = Value::List();
    for (const model::PortIndex index : device.ports) {
        if (const model::Port& port = scenario.ports[index]; *port.queues != *device.queues) {
            ports.Append(Value::Map({{"port", port.number}}));
            AddEntries(queueing::Describe(*port.queues), ports.AsList().back());
        }
    }
    entry.Add("ports", std::move(ports));
    return entry;
}

} // namespace

void ReadSwitches(const Value& section, ScenarioReader& reader) {
    Scenario& scenario = reader.scenario;
    model::Switch common{.hasRoutes = !scenario.external,
                         .queues = std::make_shared<queueing::PortConfig>()};
    ApplySettings(section, {"overrides"}, scenario.switches.size(), reader, common);
    for (model::Switch& device : scenario.switches) {
        common.ports = std::move(device.ports);
        device = common;
    }

    std::vector<std::pair<const Value*, model::NodeIndex>> portSettings;
    std::map<model::NodeIndex, const Value*> datapathIds;
    std::vector<const Value*> queueLists(scenario.switches.size(), section.Find("queues"));
    const std::vector<std::string_view> keys = {"switch", "ports", "datapath_id", "port_numbers",
                                                "reservations"};
    const Value* overrides = section.Find("overrides");
    for (const Value& entry : overrides != nullptr ? OneOrMany(*overrides) : std::span<Value>()) {
        if (entry.Find("switch") == nullptr) { // a misspelt key says more than a missing one
            model::Switch unused = common;
            ApplySettings(entry, keys, 1, reader, unused);
        }
        for (const Value& name : OneOrMany(entry.At("switch"))) {
            const model::NodeIndex node = reader.nodes.Find(name);
            ApplySettings(entry, keys, 1, reader, scenario.switches[node]);
            if (const Value* list = entry.Find("reservations")) {
                reader.portChanges.Spend(list->AsList().size(), list->Where());
                reader.reservationLists[node] = list;
            }
            if (const Value* list = entry.Find("queues")) {
                queueLists[node] = list;
            }
            if (const Value* id = entry.Find("datapath_id")) {
                scenario.switches[node].datapathId = ReadDatapathId(*id);
                datapathIds[node] = id;
            }
            if (const Value* numbers = entry.Find("port_numbers")) {
                ReadPortNumbers(*numbers, node, reader);
            }
            if (const Value* ports = entry.Find("ports")) {
                reader.portChanges.Spend(ports->AsList().size(), ports->Where());
                portSettings.emplace_back(ports, node);
            }
        }
    }

    RefuseTwinDatapathIds(datapathIds, scenario);
    NumberPorts(reader);
    for (model::NodeIndex node = 0; node < scenario.switches.size(); ++node) {
        model::Switch& device = scenario.switches[node];
        device.queues = InSharedBuffer(device.queues, queueLists[node], device.fabric);
    }
    for (model::Port& port : scenario.ports) {
        port.queues = scenario.switches[port.node].queues;
    }
    for (const auto& [ports, node] : portSettings) {
        for (const Value& settings : ports->AsList()) {
            ApplyPortSettings(settings, node, reader);
        }
    }
    for (const model::Port& port : scenario.ports) {
        CheckScheduler(*port.queues, scenario.switches[port.node].fabric.architecture);
    }
}

Value DescribeSwitches(const Scenario& scenario) {
    Value overrides = Value::List();
    for (model::NodeIndex node = 0; node < scenario.switches.size(); ++node) {
        overrides.Append(DescribeSwitch(scenario, node));
    }
    Value section = Value::Map();
    section.Add("overrides", std::move(overrides));
    return section;
}

} // namespace sdnsim::scenario
