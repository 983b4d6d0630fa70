#include "sdnsim/base/json.h"
#include "sdnsim/base/output-file.h"
#include "sdnsim/verify/snapshot.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace sdnsim::verify {
namespace {

constexpr size_t LONGEST_STEM = 100;

/// Names that are safe as files and as words of links.txt, and differ even without their case.
std::vector<std::string> StemsOf(const std::vector<Switch>& switches) {
    std::vector<std::string> stems;
    std::set<std::string> taken;
    for (const Switch& device : switches) {
        std::string safe = device.name.empty() ? "_" : device.name.substr(0, LONGEST_STEM);
        const auto isUnsafe = [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; };
        std::ranges::replace_if(safe, isUnsafe, '_');
        safe.front() = safe.front() == '-' ? '_' : safe.front(); // or it would read as an option
        std::string& stem = stems.emplace_back(safe);
        for (int number = 2; !taken.insert(ToLower(stem)).second; ++number) {
            stem = fmt::format("{}-{}", safe, number);
        }
    }
    return stems;
}

std::string FormatTables(const Tables& tables) {
    std::string text;
    for (const openflow::Meter& meter : tables.meters) {
        text += openflow::Format(meter) + '\n';
    }
    for (const openflow::Group& group : tables.groups) {
        text += openflow::Format(group) + '\n';
    }
    for (const PlacedRule& placed : tables.rules) {
        text += openflow::Format(placed.rule) + '\n';
    }
    return text;
}

Value DescribeListedPort(const Port& port) {
    Value map = Value::Map({{"number", DescribePort(port.number)}});
    if (!port.name.empty()) {
        map.Add("name", port.name);
    }
    if (!port.isUp) {
        map.Add("up", false);
        if (port.receivesWhileDown) {
            map.Add("receives", true);
        }
    }
    return map;
}

} // namespace

void WriteSnapshot(const Network& network, const std::filesystem::path& folder) {
    if (exists(folder) && !(is_directory(folder) && is_empty(folder))) {
        throw InputError(Position(folder.string()),
                         "this is there already; a snapshot needs a new or empty folder");
    }
    create_directories(folder);
    const std::vector<std::string> stems = StemsOf(network.switches);
    Value switches = Value::List();
    for (SwitchIndex node = 0; node < stems.size(); ++node) {
        const Switch& device = network.switches[node];
        const std::string file = stems[node] + std::string(SNAPSHOT_FLOWS);
        WriteFile(folder / file, FormatTables(device.tables));
        switches.Append(Value::Map({{"file", file},
                                    {"name", device.name},
                                    {"datapath_id", device.datapathId},
                                    {"hash_seed", device.hashSeed},
                                    {"ports", Value::ListOf(device.ports, DescribeListedPort)}}));
    }
    WriteFile(folder / SNAPSHOT_INDEX,
              ToJson(Value::Map({{"version", SNAPSHOT_VERSION}, {"switches", switches}})));
    // Last, since a folder without it is no snapshot.
    std::string links = "# from-switch port to-switch port\n";
    for (const auto& [from, to] : network.links) {
        links += fmt::format("{} {} {} {}\n", stems[from.node], PortText(from.port), stems[to.node],
                             PortText(to.port));
    }
    WriteFile(folder / SNAPSHOT_LINKS, links);
}

} // namespace sdnsim::verify
