// The built-in checks on examples: what each says, how it is read, and its limits.
#include "sdnsim/base/json.h"
#include "sdnsim/verify/synthetic.h"
#include "sdnsim/verify/verifier.h"
#include "support/test-support.h"
#include "verify/random-network.h"

namespace sdnsim::verify::test {
namespace {

/// JSON with single quotes.
Value Settings(std::string text) {
    std::ranges::replace(text, '\'', '"');
    return ParseJson(SourceText("check", text));
}

/// Port 1 of each of a, b and c is at the edge, 2 leads to the next and 3 to the one before.
Network Triangle(std::string_view a, std::string_view b, std::string_view c) {
    Network network{{SwitchOf("a", 3, a), SwitchOf("b", 3, b), SwitchOf("c", 3, c)}};
    for (SwitchIndex node = 0; node < 3; ++node) {
        network.links.push_back({{node, 2}, {(node + 1) % 3, 3}});
        network.links.push_back({{(node + 1) % 3, 3}, {node, 2}});
    }
    return network;
}

Property Verdict(const Network& network, const std::string& check) {
    Verifier verifier(network);
    return verifier.Report(verifier.Add(ReadCheck(Settings(check), network)));
}

std::string Ending(const Network& network, const std::string& check) {
    return Verdict(network, check).witness.value_or(Witness{.ending = "holds"}).ending;
}

constexpr std::string_view ONWARD = "ip actions=output:2";
constexpr std::string_view DELIVER = "ip actions=output:1";

TEST(Checks, ALoopComesWithItsPathItsRulesAndAllItsHeaders) {
    const Network network = Triangle(ONWARD, ONWARD,
                                     "ip,nw_dst=10.0.0.0/23 actions=output:2\n"
                                     "priority=40000,ip,nw_dst=10.0.0.0/24 actions=output:1");
    EXPECT_EQ(Format(Verdict(network, "'loops'")),
              "  the packet ip,nw_dst=10.0.1.0,nw_ttl=64 comes back to b:3 unchanged, and so goes "
              "round for ever\n"
              "    a: in 1, out 2\n      'ip actions=output:2' (a.flows:1)\n"
              "    b: in 3, out 2\n      'ip actions=output:2' (b.flows:1)\n"
              "    c: in 3, out 2\n      'ip,nw_dst=10.0.0.0/23 actions=output:2' (c.flows:1)\n"
              "    a: in 3, out 2\n      'ip actions=output:2' (a.flows:1)\n"
              "    b: in 3\n      'ip actions=output:2' (b.flows:1)\n"
              "  offending values of (eth_type, nw_dst): 256\n"
              "    ip,nw_dst=10.0.1.0/24\n");
    EXPECT_EQ(Ending(network, "{'kind': 'loops', 'packets': 'ip,nw_dst=10.0.0.0/24'}"), "holds");
}

TEST(Checks, ALoopThatTheTtlEndsIsOneBySwitchOnly) {
    const Network network = Triangle("ip actions=dec_ttl,output:2", ONWARD, ONWARD);
    EXPECT_EQ(Ending(network, "'loops'"), "holds");
    EXPECT_EQ(Ending(network, "'blackholes'"), "holds");
    EXPECT_EQ(Ending(network, "'switch-loops'"), "comes back to a");
    EXPECT_EQ(Ending(network, "{'kind': 'switch-loops', 'from': 'a', 'ttl': 1}"), "holds");
}

TEST(Checks, OnlyAPacketThatWasAdmittedFallsIntoABlackHole) {
    EXPECT_EQ(Ending(Triangle("", "", ""), "'blackholes'"), "holds");
    EXPECT_EQ(Ending(Triangle(ONWARD, "", ""), "'blackholes'"), "is dropped at b (table-miss)");
    EXPECT_EQ(Ending(Triangle(ONWARD, "actions=CONTROLLER", ""), "'blackholes'"), "holds");
    EXPECT_EQ(Ending(Triangle("actions=output:9", "", ""), "'blackholes'"),
              "is dropped at a (port-absent)");
    const Network filter = Triangle(ONWARD, "ip actions=drop", "");
    EXPECT_EQ(Ending(filter, "'blackholes'"), "holds");
    EXPECT_EQ(Ending(filter, "{'kind': 'blackholes', 'excuse': []}"),
              "is dropped at b (drop-rule)");
}

TEST(Checks, ReachabilityTellsWhereThePacketEnds) {
    const std::string check = "{'kind': 'reachability', 'from': 'a', 'to': 'c', 'packets': 'ip'";
    const Network routed = Triangle(ONWARD, "ip actions=dec_ttl,output:2", DELIVER);
    EXPECT_EQ(Ending(routed, check + "}"), "holds");
    EXPECT_EQ(Ending(routed, check + ", 'ttl': 1}"), "is dropped at b (ttl-expired)");
    EXPECT_EQ(Ending(Triangle(ONWARD, DELIVER, ""), check + "}"), "leaves at b:1 instead");
    EXPECT_EQ(Ending(Triangle("actions=CONTROLLER", "", ""), check + "}"),
              "goes to the controllers at a");
}

TEST(Checks, WaypointsAreAllOrAny) {
    const Network network = Triangle("ip actions=output:3", "", DELIVER);
    const std::string check = "{'kind': 'waypoints', 'from': 'a', 'to': 'c', ";
    EXPECT_EQ(Ending(network, check + "'via': ['a', 'b']}"), "leaves at c:1 without passing b");
    EXPECT_EQ(Ending(network, check + "'via_any': ['a', 'b']}"), "holds");
}

TEST(Checks, PathLengthCountsSwitches) {
    const Network network = Triangle(ONWARD, ONWARD, DELIVER);
    EXPECT_EQ(Ending(network, "{'kind': 'path-length', 'max_switches': 3}"), "holds");
    EXPECT_EQ(Ending(network, "{'kind': 'path-length', 'max_switches': 2}"),
              "has passed 3 switches at c");
}

TEST(Checks, AWitnessIsFoundForTheRareBucketOfASelectGroup) {
    const Network network = Triangle("group_id=1,type=select,bucket=weight:50,output:3,"
                                     "bucket=weight:1,output:2\nip actions=group:1",
                                     "", DELIVER);
    EXPECT_EQ(Ending(network, "'blackholes'"), "is dropped at b (table-miss)");
}

TEST(Checks, TwoRulesMayShadowAThirdTogether) {
    const Network network = Triangle("priority=9,ip,nw_dst=10.0.0.0/25 actions=drop\n"
                                     "priority=8,ip,nw_dst=10.0.0.128/25 actions=drop\n"
                                     "priority=1,ip,nw_dst=10.0.0.0/24 actions=output:1",
                                     "tcp actions=output:1\nip,nw_src=1.2.3.4 actions=drop", "");
    EXPECT_EQ(Verdict(network, "'shadowed'").notes,
              std::vector<std::string>{"at a, 'priority=1,ip,nw_dst=10.0.0.0/24 actions=output:1' "
                                       "(a.flows:3) is shadowed"});
    EXPECT_EQ(Verdict(network, "'ambiguous'").notes,
              std::vector<std::string>{"at b, 'ip,nw_src=1.2.3.4 actions=drop' (b.flows:2) "
                                       "overlaps 'tcp actions=output:1' (b.flows:1)"});
    EXPECT_EQ(Ending(network, "{'kind': 'shadowed', 'packets': 'arp'}"), "holds");
    EXPECT_EQ(Ending(network, "{'kind': 'ambiguous', 'packets': 'udp'}"), "holds");
}

TEST(Checks, FlowsAreFollowedThroughAnUpdate) {
    Network network = Triangle(ONWARD, ONWARD, DELIVER);
    network.flows.push_back({"f", openflow::UdpHeader({.ipDst = 7}), {0, 1}, {2, 1}, {1}});
    Verifier verifier(network);
    const size_t delivery = verifier.Add(ReadCheck("flow-delivery", network));
    const size_t waypoints = verifier.Add(ReadCheck("flow-waypoints", network));
    const auto route = [&](std::string_view flows) {
        verifier.Update(0, SwitchOf("a", 3, flows).tables);
        return std::pair(verifier.Holds(delivery), verifier.Holds(waypoints));
    };
    EXPECT_EQ(route(ONWARD), std::pair(true, true));
    EXPECT_EQ(route("ip,nw_dst=0.0.0.7 actions=output:3"), std::pair(true, false));
    EXPECT_EQ(verifier.Report(waypoints).notes,
              std::vector<std::string>{"the flow 'f' leaves at c:1 without passing b"});
    EXPECT_EQ(route(""), std::pair(false, true));
    EXPECT_EQ(route(ONWARD), std::pair(true, true));
}

TEST(Checks, OneThatConcernsNoPacketSaysSo) {
    Network network = Triangle(ONWARD, ONWARD, ONWARD);
    network.switches[0].ports[0].isUp = false;
    EXPECT_EQ(Format(Verdict(network, "{'kind': 'loops', 'from': 'a'}")),
              "  no such packet can enter the network\n");
}

TEST(Checks, BadOnesAreRefused) {
    Network network = Triangle("", "", "");
    network.switches.push_back({.name = "lone"});
    for (const auto& [text, message] : std::map<std::string, std::string>{
             {"'loop'", "check:1:2: unknown check 'loop'; did you mean 'loops'?"},
             {"{'kind': 'loops', 'to': 'a'}", "unknown key 'to'"},
             {"{'kind': 'isolation'}", "needs 'to'"},
             {"{'kind': 'reachability', 'to': 'a'}", "needs 'from'"},
             {"{'kind': 'waypoints', 'to': 'a'}", "needs 'via'"},
             {"'path-length'", "needs 'max_switches'"},
             {"'flow-delivery'", "needs a scenario with flows"},
             {"{'kind': 'loops', 'from': 'a:4'}", "unknown switch or port 'a:4'"},
             {"{'kind': 'loops', 'from': 'a:2'}", "no packet can enter the network at 'a:2'"},
             {"{'kind': 'loops', 'from': 'lone'}", "no packet can enter the network at 'lone'"},
             {"{'kind': 'loops', 'from': []}", "this list is empty"},
             {"{'kind': 'loops', 'packets': 'in_port=1'}", "say where it enters with 'from'"},
             {"{'kind': 'loops', 'flow': 'f'}", "unknown flow 'f'"},
             {"'loops', {'kind': 'shadowed', 'name': 'loops'}", "is called 'loops' already"}}) {
        const Value list = Settings("[" + text + "]");
        EXPECT_TRUE(sdnsim::test::Refuses([&] { ReadChecks(list, network); }, message));
    }
    EXPECT_EQ(ReadChecks(Settings("['loops', 'loops']"), network)[1].name, "loops-2");
}

TEST(Synthetic, NetworksHaveTheirShapeAndDeliverEveryFlow) {
    for (const auto& [kind, links] :
         std::map<std::string, size_t>{{"ring", 2 * 14}, {"tree", 2 * 24}, {"plod", 0}}) {
        const Network network =
            Synthesise(Settings("{'kind': '" + kind + "', 'switches': 14, 'flows': 50}"));
        EXPECT_TRUE(links == 0 || network.links.size() == links) << kind;
        EXPECT_GT(network.RuleCount(), 75U);
        EXPECT_EQ(Ending(network, "'switch-loops'"), "holds");
        EXPECT_EQ(Ending(network, "'blackholes'"), "holds");
    }
    EXPECT_TRUE(sdnsim::test::Refuses(
        [] { Synthesise(Settings("{'kind': 'tree', 'switches': 100, 'flows': 1}")); },
        "the next size is 126"));
}

TEST(MemoryLimit, EndsVerificationAndLeavesNothingBehind) {
    const Network network = Synthesise(Settings("{'kind': 'ring', 'switches': 9, 'flows': 1000}"));
    EXPECT_THROW(const Verifier verifier(network, MIN_MEMORY), TooLarge);
    EXPECT_EQ(Ending(network, "'loops'"), "holds");
}

} // namespace
} // namespace sdnsim::verify::test
