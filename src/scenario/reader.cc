#include "sdnsim/scenario/reader.h"

#include "sdnsim/base/json.h"
#include "sdnsim/base/output-file.h"
#include "sdnsim/scenario/rules.h"
#include "sdnsim/scenario/sections.h"
#include "sdnsim/topology/section.h"

#include <fmt/core.h>

#include <map>

namespace sdnsim::scenario {
namespace {

void CheckVersion(const Value& document) {
    const Value* version = document.Find("version");
    if (version != nullptr && version->AsInteger() != FORMAT_VERSION) {
        version->Fail(fmt::format("this sdnsim reads scenarios of version {}, not {}",
                                  FORMAT_VERSION, version->AsInteger()));
    }
}

Keys<TraceSettings> TraceKeys() {
    return {{"packets", &TraceSettings::packets, &Value::AsBool},
            {"pcap", &TraceSettings::pcap, &Value::AsBool}};
}

std::vector<Value> ReadMethods(const Value& names) {
    std::vector<Value> methods;
    for (const Value& name : OneOrMany(names)) {
        methods.emplace_back(Value::Kind::Quoted, name.Where(), name.AsText());
    }
    return methods;
}

Keys<bounds::BoundSettings> BoundKeys() {
    using bounds::BoundSettings;
    return {{"methods", &BoundSettings::methods, ReadMethods, Value::List},
            {"multiplexing", &BoundSettings::multiplexing,
             OneOf(calculus::MULTIPLEXINGS, "multiplexing"), NameIn(calculus::MULTIPLEXINGS)},
            {"line_shaping", &BoundSettings::lineShaping, &Value::AsBool}};
}

struct TopologyReader {
    const topology::SearchPath& search;
    std::vector<std::string>& warnings;
};

void ReadTopology(const Value& section, Scenario& scenario, const TopologyReader& reader) {
    topology::Section network = topology::ReadSection(section, {reader.search, scenario.seed});
    scenario.topology = std::move(network.topology);
    scenario.accessRate = network.accessRate;
    if (network.warning) {
        reader.warnings.push_back(*network.warning);
        scenario.assumptions.push_back(network.assumptions);
    }
}

/// The first keys of the top level: the run's settings, and what a ScenarioReader is made from.
Keys<Scenario, const TopologyReader> SettingKeys() {
    return {
        {"version", [](const Value& /*checkedFirst*/, Scenario& /*scenario*/) {},
         [](const Scenario& /*scenario*/) { return FORMAT_VERSION; }},
        {"duration", &Scenario::duration, &Value::AsPositiveDuration},
        {"drain", &Scenario::drain, &Value::AsDuration},
        {"seed", &Scenario::seed, Between<uint64_t>(0, INT64_MAX)},
        {"trace", &Scenario::trace, [](const Value& map) { return TraceKeys().ReadFrom(map); },
         [](const TraceSettings& trace) { return TraceKeys().Describe(trace); }},
        {OrEmpty("bounds", Value::Kind::Map), &Scenario::bounds,
         [](const Value& map) { return BoundKeys().ReadFrom(map); },
         [](const bounds::BoundSettings& settings) { return BoundKeys().Describe(settings); }},
        {Required("topology"), ReadTopology,
         [](const Scenario& scenario) { return Describe(scenario.topology, scenario.accessRate); }},
        {"routing", ReadRouting, DescribeRouting}};
}

void ReadAssumptions(const Value& texts, ScenarioReader& reader) {
    for (const Value& text : OneOrMany(texts)) {
        reader.WarnOfAssumption(text.Where(), text.AsText());
    }
}

Value DescribeAssumptions(const Scenario& scenario) {
    const std::vector<std::string>& texts = scenario.assumptions;
    return texts.empty() ? Value() : Value::List({texts.begin(), texts.end()});
}

void ReadAnyControl(const Value& section, ScenarioReader& reader) {
    if (section.IsNull()) {
        section.Fail("this section is empty; give it a 'protocol', or remove it for static routes");
    }
    IsExternal(section) ? ReadExternal(section, reader) : ReadControl(section, reader);
    reader.controlSection = &section;
}

Value DescribeAnyControl(const Scenario& scenario) {
    return scenario.control    ? DescribeControl(scenario)
           : scenario.external ? DescribeExternal(scenario)
                               : Value();
}

/// With the switches the network is complete, so what concerns all of it is checked here.
void CompleteNetwork(const Value& switches, ScenarioReader& reader) {
    Scenario& scenario = reader.scenario;
    for (const model::Flow& flow : scenario.flows) {
        if (!flow.waypoints.empty() && !scenario.control) {
            throw InputError(flow.where,
                             "waypoints are checked only under controllers of sdnsim's own; add a "
                             "'control' section, or leave them out");
        }
    }
    ReadSwitches(switches, reader);
    FinishRouting(reader);
    CheckQueues(reader);
    if (scenario.control) {
        FinishControl(*reader.controlSection, scenario);
    }
    CheckRules(scenario);
}

using Sections = Keys<Scenario, ScenarioReader, traffic::FileKeeper>;

template <typename Describe>
Sections::Key Section(KeyName name, void (*read)(const Value&, ScenarioReader&),
                      Describe describe) {
    return {name,
            [=](const Value& section, Scenario& /*scenario*/, ScenarioReader& reader) {
                read(section, reader);
            },
            describe};
}

/// The other keys of the top level. Each may use what those before it have read.
Sections AllSections() {
    using enum Value::Kind;
    return {Section(OrEmpty("assumptions", List), ReadAssumptions, DescribeAssumptions),
            Section(OrEmpty("hosts", List), ReadHosts, DescribeHosts),
            Section(OrEmpty("flows", List), ReadFlows, DescribeFlows),
            Section("control", ReadAnyControl, DescribeAnyControl),
            Section(OrEmpty("switches", Map), CompleteNetwork, DescribeSwitches),
            Section(OrEmpty("requests", List), ReadRequests,
                    [](const Scenario& scenario) {
                        return scenario.control ? DescribeRequests(scenario) : Value();
                    }),
            Section(OrEmpty("faults", List), ReadFaults, DescribeFaults),
            Section("verify", ReadVerify,
                    [](const Scenario& scenario, const traffic::FileKeeper& keep) {
                        return scenario.verification ? DescribeVerify(*scenario.verification, keep)
                                                     : Value();
                    })};
}

bool HasTopologySection(const Value& document) {
    const Value* section = document.Find("topology");
    return section != nullptr && section->IsMap() &&
           (section->Find("file") != nullptr || section->Find("generator") != nullptr ||
            (section->Find("links") != nullptr && section->At("links").IsList()));
}

/// Tells them by a key that no scenario has.
void RefuseOtherDocuments(const Value& document) {
    constexpr std::string_view RESULTS =
        "these are results, not a scenario; a run keeps its scenario as scenario.json";
    constexpr auto OTHERS = std::to_array<Named<std::string_view>>(
        {{"servers", "this is a network of servers, not a scenario; 'sdnsim bounds' reads it"},
         {"nodes", "this is a topology; name it in a scenario, as 'topology: {file: ...}'"},
         {"scenario", "this is a study, not a scenario; 'sdnsim sweep' reads it"},
         {"duration_s", RESULTS},
         {"first_seed", RESULTS},
         {"objective", RESULTS},
         {"statuses", RESULTS}});
    if (!document.IsMap()) {
        document.Fail("this is not a scenario, which has keys such as 'topology' and 'flows'");
    }
    for (const auto& [key, message] : OTHERS) {
        if (document.Find(key) != nullptr && !HasTopologySection(document)) {
            document.Fail(message);
        }
    }
}

} // namespace

void ScenarioReader::WarnOfAssumption(const Position& where, std::string_view text) const {
    warnings.push_back(where.Describe(text));
    scenario.assumptions.emplace_back(text);
}

void ScenarioReader::WarnOfOddity(const Position& where, std::string_view text) const {
    warnings.push_back(where.Describe(text));
    scenario.oddities.emplace_back(text);
}

Reading ReadScenario(const Value& document, const topology::SearchPath& search) {
    RefuseOtherDocuments(document);
    CheckVersion(document);
    const auto settings = SettingKeys();
    const Sections sections = AllSections();
    Reading reading;
    Scenario& scenario = reading.scenario;
    settings.ReadInto(document, scenario, {search, reading.warnings}, sections.Names());
    scenario.hashSeed = scenario.seed;
    ScenarioReader reader{
        scenario, reading.warnings, search.folder, topology::NodeFinder(scenario.topology),
        topology::Router(scenario.topology, scenario.routing,
                         SectionOr(document, "routing", document).Where(), scenario.metric)};
    reader.routingSection = document.Find("routing");
    reader.search = search;
    AddLinkPorts(scenario);
    sections.ReadInto(document, scenario, reader, settings.Names());
    ReserveCrossbars(reader);
    return reading;
}

Value DescribeScenario(const Scenario& scenario, const std::filesystem::path& folder) {
    std::map<std::string, std::string> nameOfContent;
    const traffic::FileKeeper keep = [&](const std::string& content) {
        const std::string name = fmt::format("input-{}.txt", nameOfContent.size());
        const auto [kept, isNew] = nameOfContent.try_emplace(content, name);
        if (isNew) {
            WriteFile(folder / name, content);
        }
        return kept->second;
    };
    return AllSections().Describe(scenario, keep, SettingKeys().Describe(scenario));
}

void WriteScenario(const Scenario& scenario, const std::filesystem::path& file) {
    WriteJson(file, DescribeScenario(scenario, file.parent_path()));
}

} // namespace sdnsim::scenario
