// Snapshots: what is read is a network whose links and ports fit together. An input is links.txt,
// then perhaps a line "%" and snapshot.json, then perhaps another and a.flows.
#include "sdnsim/verify/snapshot.h"

#include "text-fuzz.h"

#include <algorithm>

namespace sdnsim::fuzz {

std::vector<std::string_view> Samples() {
    return {"# a ring\na 1 b 2\nb 1 a 2 # back\n\na\tLOCAL  b 65279\n",
            "\"New York\" eth1 a \"eth 2\"\na eth1 \"New York\" eth2#\n",
            R"(a eth2 b 1
b 2 a 1
%
{"version": 1, "switches": [{"file": "b.flows"}, {"file": "a.flows", "name": "A", "datapath_id": 7,
 "ports": [1, "LOCAL", {"number": 2, "name": "eth2", "up": false, "receives": true}]}]}
%
in_port=eth2 actions=output:1,LOCAL)",
            R"(a 1 b 1
%
{"version": 1, "switches": []}
%
group_id=1,type=ff,bucket=watch_port:3,output:4
in_port=2 actions=group:1
priority=0 actions=FLOOD)"};
}

void Read(const SourceText& source) {
    std::map<std::string, std::string> texts = {
        {"a.flows", ""}, {"b.flows", "actions=output:1"}, {"New York.flows", ""}};
    std::set<std::string> files = {"a.flows", "b.flows", "New York.flows"};
    constexpr std::string_view SEPARATOR = "\n%\n";
    std::string_view rest = source.Text();
    for (const char* file : {"links.txt", "snapshot.json", "a.flows"}) {
        const size_t end = rest.find(SEPARATOR);
        files.insert(file);
        texts[file] = rest.substr(0, end);
        if (end == std::string_view::npos) {
            break;
        }
        rest.remove_prefix(end + SEPARATOR.size());
    }
    const auto read = [&](const std::string& file) {
        return SourceText("input/" + file, texts.at(file));
    };
    const verify::Network network = verify::ParseSnapshot(files, read, source.Origin());

    Require(network.switches.size() == 3, "each file of rules is a switch");
    for (const verify::Switch& device : network.switches) {
        Require(std::ranges::adjacent_find(device.ports, std::greater_equal(),
                                           &verify::Port::number) == device.ports.end(),
                "ports are in the order of their numbers");
        verify::MakePipeline(device);
    }
    for (const verify::Link& link : network.links) {
        for (const verify::Endpoint& end : {link.from, link.to}) {
            Require(network.switches.at(end.node).FindPort(end.port).has_value(),
                    "a link joins ports that exist");
        }
    }
}

} // namespace sdnsim::fuzz
