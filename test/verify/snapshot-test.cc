// Snapshots, and the Stanford backbone.
#include "sdnsim/base/names.h"
#include "sdnsim/verify/snapshot.h"
#include "sdnsim/verify/verifier.h"
#include "support/test-support.h"
#include "verify/random-network.h"

namespace sdnsim::verify::test {
namespace {

using Files = std::map<std::string, std::string>;

Network SnapshotOf(const Files& files) {
    const sdnsim::test::TemporaryFolder folder;
    for (const auto& [name, text] : files) {
        folder.Write(name, text);
    }
    return ReadSnapshot(folder.Path());
}

std::string PortsOf(const Switch& device) {
    std::string text;
    for (const Port& port : device.ports) {
        text += PortText(port.number) + port.name + (port.isUp ? " " : "(down) ");
    }
    return text;
}

Property CheckOnce(const Network& network, const Value& check) {
    Verifier verifier(network);
    return verifier.Report(verifier.Add(ReadCheck(check, network)));
}

TEST(Snapshot, ReadsBackWhatWasWritten) {
    for (uint64_t seed = 0; seed < 20; ++seed) {
        RandomStream random(seed, "snapshot");
        Network network = RandomNetwork(random, {.ttl = true, .select = true});
        network.switches[0].name = "../New York #\"1\"";
        network.switches[1].name = "../new york #\"1\"";
        network.switches[1].datapathId = 7;
        network.switches[1].ports.push_back({openflow::PORT_LOCAL, "host"});
        const sdnsim::test::TemporaryFolder folder;
        WriteSnapshot(network, folder.Path());
        const Network back = ReadSnapshot(folder.Path());
        EXPECT_EQ(back.links, network.links);
        EXPECT_TRUE(std::ranges::equal(
            back.switches, network.switches, [](const Switch& a, const Switch& b) {
                return a.name == b.name && a.datapathId == b.datapathId &&
                       PortsOf(a) == PortsOf(b) && a.tables.groups == b.tables.groups &&
                       std::ranges::equal(a.tables.rules, b.tables.rules, {}, &PlacedRule::rule,
                                          &PlacedRule::rule);
            }));
        EXPECT_TRUE(sdnsim::test::Refuses([&] { WriteSnapshot(network, folder.Path()); },
                                          "needs a new or empty folder"));
    }
}

TEST(Snapshot, ASwitchHasThePortsThatLinksAndRulesName) {
    const Network network =
        SnapshotOf({{"links.txt", "# a comment\r\n\r\n\"New York\"\t5  b b-eth1# another\r\n"},
                    {"New York.flows", "group_id=1,type=ff,bucket=watch_port:3,output:LOCAL\n"
                                       "in_port=1 actions=output:2,group:1,CONTROLLER"},
                    {"b.flows", R"(in_port="b-eth1" actions=output:"b-eth2")"}});
    EXPECT_EQ(PortsOf(network.switches[0]), "1 2 3 5 LOCAL ");
    EXPECT_EQ(PortsOf(network.switches[1]), "65278b-eth2 65279b-eth1 ");
    EXPECT_EQ(network.links, (std::vector<Link>{{{0, 5}, {1, 65279}}}));
}

TEST(Snapshot, PacketsAlsoEnterAtPortsThatNothingNames) {
    const Network ring = SnapshotOf({{"links.txt", "a 1 b 2\nb 1 a 2"},
                                     {"a.flows", "actions=output:1"},
                                     {"b.flows", "in_port=2 actions=output:1"}});
    EXPECT_EQ(PortsOf(ring.switches[0]), "1 2 3unlisted ");
    EXPECT_EQ(PortsOf(ring.switches[1]), "1 2 ");
    EXPECT_FALSE(CheckOnce(ring, "loops").holds);

    const Network lone =
        SnapshotOf({{"links.txt", ""},
                    {"a.flows", "in_port=1 actions=output:2\nin_port=2 actions=IN_PORT\n"
                                "priority=0 actions=drop"}});
    EXPECT_EQ(PortsOf(lone.switches[0]), "1 2 3unlisted ");
    EXPECT_TRUE(
        CheckOnce(lone, Value::Map({{"kind", "reachability"}, {"from", "a"}, {"to", "a:2"}}))
            .holds);
}

TEST(Snapshot, ListedSwitchesComeFirstAndHiddenFilesAreNone) {
    const Network network =
        SnapshotOf({{"links.txt", ""},
                    {"snapshot.json", R"({"version": 1, "switches": [{"file": "c.flows"}]})"},
                    {"._a.flows", "Mac OS X"},
                    {"a.flows", ""},
                    {"b.flows", ""},
                    {"c.flows", ""}});
    EXPECT_EQ(NamesOf(network.switches), (std::vector<std::string_view>{"c", "a", "b"}));
}

TEST(Snapshot, BadOnesAreRefused) {
    const std::string index = R"({"version": 1, "switches": [{"file": "a.flows", )";
    for (auto [files, message] : std::vector<std::pair<Files, std::string>>{
             {{}, "this is no snapshot"},
             {{{"links.txt", "a 1 a"}}, "links.txt:1:1: a link is four words"},
             {{{"links.txt", "\na 1 aa 2"}}, "links.txt:2:5: unknown switch 'aa'"},
             {{{"links.txt", "a 0 a 2"}}, "links.txt:1:3: '0' is no port"},
             {{{"links.txt", "a 99999999999999999999 a 2"}}, "is no port"},
             {{{"links.txt", "\"a 1 a 2"}}, "never closed"},
             {{{"links.txt", "a eth1 a eth2"}}, "both by name ('eth1') and by number (1)"},
             {{{"links.txt", ""}, {"b.flows", "\nactions=group:4"}}, "b.flows:2:1"},
             {{{"links.txt", "a 1 a 2"}, {"snapshot.json", index + R"("ports": [1]}]})"}},
              "links.txt:1:7: the switch 'a' has no port '2'"},
             {{{"links.txt", ""}, {"snapshot.json", index + R"("ports": [1, 1]}]})"}},
              "a number of its own"},
             {{{"links.txt", R"(a "" a 1)"}, {"snapshot.json", index + R"("ports": [1]}]})"}},
              "the switch 'a' has no port ''"},
             {{{"links.txt", ""}, {"snapshot.json", index + R"("ports": [{"number": 1, "name": "e"},
                                                      {"number": 2, "name": "e"}]}]})"}},
              "another port of this switch is called 'e'"},
             {{{"links.txt", ""}, {"b.flows", ""}, {"snapshot.json", index + R"("name": "b"}]})"}},
              "two switches are called 'b'"},
             {{{"links.txt", ""}, {"snapshot.json", R"({"version": 2})"}}, "reads version 1"}}) {
        files.emplace("a.flows", "actions=output:1");
        const Files& all = files;
        EXPECT_TRUE(sdnsim::test::Refuses([&] { SnapshotOf(all); }, message));
    }
}

TEST(Stanford, ExactlyTheKnownDestinationsLoop) {
    const auto folder = sdnsim::test::ReferenceData("stanford/forwarding");
    if (!folder) {
        GTEST_SKIP() << "SDNSIM_REFERENCE_DATA is not set";
    }
    const Network network = ReadSnapshot(*folder);
    EXPECT_EQ(network.RuleCount(), 3840U);
    std::vector<std::string> expected;
    for (const std::string_view prefix :
         Split("171.66.255.128/26 172.20.0.75 172.20.0.171 172.20.0.203 172.20.0.235 172.20.3.0/24 "
               "172.20.6.0/23 172.20.10.128/27 172.26.4.152 172.26.4.154/31 172.26.4.156/30 "
               "192.168.139.0 192.168.139.2/31 192.168.139.4/30 192.168.139.8/29 192.168.139.16/28 "
               "192.168.139.32/27 192.168.139.64/26 192.168.139.128/25 192.168.209.32/30",
               " ")) {
        expected.push_back("ip,nw_dst=" + std::string(prefix));
    }
    const HeaderSummary headers = CheckOnce(network, "loops").headers.value_or(HeaderSummary());
    EXPECT_EQ(headers.count, 1134);
    EXPECT_EQ(headers.prefixes, expected);
}

} // namespace
} // namespace sdnsim::verify::test
