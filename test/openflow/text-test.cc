// ovs-ofctl syntax: against itself, against real dumps, and against ovs-ofctl.
#include "fixtures.h"

#include <cctype>
#include <cstdlib>

namespace sdnsim::openflow {
namespace {

using test::Refuses;

/// Rules in the spellings that people and dumps use.
constexpr std::string_view SPELLINGS = R"(
table=3,cookie=0xab,idle_timeout=5,hard_timeout=9,importance=2,send_flow_rem,priority=7 actions=
in_port=LOCAL,dl_src=0:1:2:a:b:c,dl_dst=01:00:00:00:00:00/01:00:00:00:00:00,actions=1,2,flood
nw_dst=10.1.2.3/8,dl_type=0x800,nw_proto=6,tp_dst=0x100/0xff00,nw_tos=8,ip_ecn=1 actions=all
icmp,tp_src=8,tp_dst=0,nw_src=10.0.0.1/255.0.0.255 actions=in_port,controller
arp,nw_src=1.2.3.4,nw_dst=1.2.3.0/24,nw_proto=2 actions=controller(max_len=20),output:local
nw_proto=1,arp actions=1
dl_vlan=0xffff actions=mod_vlan_vid:7,mod_vlan_pcp:3,output:controller
dl_vlan=5,dl_vlan_pcp=2 actions=mod_vlan_vid:7,strip_vlan,CONTROLLER:96
dl_vlan_pcp=3 actions=pop_vlan
vlan_tci=0x7000/0xf000 actions=drop
vlan_vid=0x1000/0x1000,ipv6 actions=push_vlan:0x88a8,set_field:4196->vlan_vid
udp,nw_dst=0.0.0.0/0 actions=mod_dl_src:0:0:0:0:0:1,mod_nw_dst:1.1.1.1,mod_tp_src:9,mod_nw_tos:16
tcp action=mod_tp_dst:80,mod_nw_ecn:3,mod_nw_ttl:4,dec_ttl,set_queue:2,group:4
reg1=5/7,tun_id=0x29 actions=load:0x1->NXM_NX_REG1[0..19],load:1->reg15[31],resubmit(,220)
ip actions=meter:2,1,clear_actions,write_actions(dec_ttl,output:2),write_metadata:1/3,goto_table:4
)";

constexpr std::string_view GROUP_SPELLINGS = R"(
group_id=1,type=all,bucket=output:1,bucket=actions=mod_nw_dst:1.1.1.1,output:2,bucket=drop
group_id=2,type=select,bucket=weight:3,watch_port:2,actions=output:2,bucket=weight=1,group:1
group_id=3,type=fast_failover,bucket=watch_port:1,output:1,bucket=watch_group:2,group:2
type=indirect,group_id=4,bucket=set_queue:1,controller
)";

std::string Reprint(std::string_view text, const PortResolver& ports = {}) {
    std::string printed;
    for (const PlacedMod& placed : ParseMods(text, Here(), ports)) {
        printed += Format(placed.mod) + "\n";
    }
    return printed;
}

TEST(TextTest, ReadsARuleIntoValues) {
    const Rule rule = ParseRule("Table=1, PRIORITY=9,UDP,nw_dst=10.1.0.0/16,tp_dst=53 "
                                "Actions=load:3->NXM_NX_REG2[4..5],Set_Queue:2,Output:7",
                                Here());
    const Match match = Match()
                            .Set(Field::UdpDst, 53)
                            .Set(Field::IpDst, 0x0a010000, 0xffff0000)
                            .Set(Field::IpProto, IP_PROTO_UDP)
                            .Set(Field::EthType, ETH_TYPE_IPV4);
    const Actions actions = {SetField(Register(2), 0x30, 0x30), SetQueue{2}, Output{7}};
    EXPECT_EQ(rule, (Rule{1, 9, match, {.apply = actions}}));
    EXPECT_EQ(Format(match), "udp,nw_dst=10.1.0.0/16,udp_dst=53");
    EXPECT_EQ(ParseMatch("", Here()), Match());
}

TEST(TextTest, PrintingThenParsingGivesTheValueBack) {
    for (const Rule& rule : RandomRules()) {
        ASSERT_EQ(ParseRule(Format(rule), Here()), rule) << Format(rule);
    }
    const std::string text = std::string(SPELLINGS) + std::string(GROUP_SPELLINGS) +
                             "delete\ndelete_strict table=0,priority=1,ip,cookie=1/-1,out_port=2\n"
                             "delete out_group=3\nmodify_strict reset_counts,udp actions=1\n"
                             "modify group_id=1,type=all\ndelete group_id=all\ndelete meter=2\n"
                             "meter=1 pktps burst bands=type=drop rate=2 burst_size=3 "
                             "type=dscp_remark rate=1 prec_level=2";
    for (const PlacedMod& placed : ParseMods(text, Here())) {
        EXPECT_EQ(Mod(Format(placed.mod)), placed.mod) << Format(placed.mod);
    }
    const std::string_view group = "group_id=1,type=ff,bucket=watch_port=2,actions=output:2";
    EXPECT_EQ(Format(ParseGroup(group, Here())), group);
    const std::string_view meter = "meter=1,kbps,burst,bands=type=drop,rate=8,burst_size=3";
    EXPECT_EQ(Format(ParseMeter(meter, Here())), meter);
}

TEST(TextTest, PastedDumpsLoadInAnyOrder) {
    const SourceText dump("dump", "$ sudo ovs-ofctl -O OpenFlow13 dump-flows s1\r\n"
                                  "OFPST_FLOW reply (OF1.3) (xid=0x2): flags=[more]\r\n"
                                  " cookie=0x0, duration=1.5s, table=0, n_packets=3, n_bytes=9, "
                                  "idle_age=1, in_port=\"s1 #1\" actions=meter:1,group:1 # why\r\n"
                                  "OFPST_GROUP_DESC reply (OF1.5) (xid=0x2):\r\n"
                                  " group_id=1,type=all,bucket=bucket_id:0,actions=group:2\r\n"
                                  " group_id=2,type=all,bucket=actions=output:\"s1-eth2\"\r\n"
                                  "OFPST_METER_CONFIG reply (OF1.3) (xid=0x2):\r\n"
                                  "meter=1 kbps burst stats bands=\r\n"
                                  "type=drop rate=1000 burst_size=100\r\n"
                                  "type=dscp_remark rate=500 burst_size=50 prec_level=1\r\n"
                                  "[user@host ~]>");
    PortNumbering numbering;
    const std::vector<PlacedMod> mods = ParseMods(dump, std::ref(numbering));
    ASSERT_EQ(mods.size(), 4U);
    EXPECT_EQ(mods[2].where.Describe("here"), "dump:6:2: here");
    Pipeline pipeline;
    Load(pipeline, mods);
    pipeline.Ports().Add({numbering.Numbers().at("s1-eth2")});
    const Trace trace = pipeline.Follow(Udp(), numbering.Numbers().at("s1 #1"));
    EXPECT_EQ(Summary(trace.forwarding), std::to_string(MAX_PORT - 1));
    EXPECT_EQ(trace.meters.at(0)->bands.size(), 2U);
}

TEST(TextTest, ADumpMeansTheSameHoweverItWasSaved) {
    const std::string dump = "mininet> dpctl dump-flows -O OpenFlow13\n"
                             "*** s1 ------------------\n"
                             "NXST_FLOW reply (xid=0x4):\n"
                             " cookie=0xab, duration=2.5s, n_bytes=9, priority=7,ip actions=FLOOD\n"
                             "$ ovs-ofctl -O OpenFlow13 dump-meters s1\n"
                             "OFPST_METER_CONFIG reply (OF1.3) (xid=0x2):\n"
                             "meter=1 kbps bands=\n"
                             "type=drop rate=8\n"
                             "type=drop rate=9\n"
                             "type=all,group_id=2\n"
                             "mininet>\n";
    const auto replacing = [&](char old, std::string_view with) {
        std::string text;
        for (const char c : dump) {
            text += c == old ? with : std::string_view(&c, 1);
        }
        return text;
    };
    std::string upper = dump;
    std::ranges::transform(dump, upper.begin(), [](char c) { return std::toupper(c); });
    for (const std::string& text :
         {dump, upper, ToLower(dump), replacing('\n', " \t\r\n"), replacing('\n', "\n\n"),
          replacing('\n', " # why\n"), replacing(' ', "\t"), replacing(' ', "\u00A0"),
          replacing('=', "\x1b[1;33m=\x1b[m\x1b[K")}) {
        EXPECT_EQ(Reprint(text), "add cookie=0xab,priority=7,ip actions=FLOOD\n"
                                 "add meter=1,kbps,bands=type=drop,rate=8,type=drop,rate=9\n"
                                 "add group_id=2,type=all\n")
            << text;
    }
}

TEST(TextTest, ErrorsSayWhereAndWhat) {
    const std::vector<std::pair<std::string_view, std::string_view>> cases = {
        {"\n  ip,nw_dts=1.1.1.1 actions=1", "2:6: unknown field 'nw_dts'; did you mean 'nw_dst'"},
        {"priorty=1 actions=1", "did you mean 'priority'"},
        {"actions=outptu:1", "1:9: unknown action 'outptu'; did you mean 'output'"},
        {"ip", "1:3: the rule has no actions"},
        {"nw_dst=1.1.1.1 actions=1", "1:1: 'nw_dst': the match lacks this field's protocol"},
        {"udp,tcp_dst=1 actions=1", "1:5: 'tcp_dst': the match lacks"},
        {"tcp,udp actions=1", "1:5: 'udp' contradicts 'tcp'"},
        {"priority=1,priority=2 actions=1", "1:12: 'priority' is given twice"},
        {"priority=65536 actions=1", "1:10: expected a number from 0 to 65535"},
        {"priority=010 actions=1", "octal"},
        {"ip,nw_dst=1.1.1 actions=1", "1:11: expected an address such as 10.0.0.1"},
        {"ip,nw_dst=1.1.1.1/33 actions=1", "1:19: expected a number from 0 to 32"},
        {"ip,nw_proto=6/1 actions=1", "takes no mask"},
        {"vlan_vid=5 actions=1", "4096 plus the identifier"},
        {"actions=output:0", "an output goes to a port from 1"},
        {"actions=output:eth0", "1:16: ports have no names here"},
        {"actions=drop,1", "'drop' must be the only action"},
        {"actions=goto_table:1,1", "1:22: '1' cannot follow 'goto_table'"},
        {"actions=write_actions(goto_table:1)", "is an instruction"},
        {"actions=write_actions(1", "a closing ')' is missing"},
        {"actions=1,dec_ttl", "1:11: 'dec_ttl': the match does not ensure"},
        {"actions=load:4->reg0[0..1]", "expected a number from 0 to 3"},
        {"actions=load:0->reg0[3..1]", "the lower first"},
        {"table=2 actions=resubmit(,2)", "1:17: 'resubmit': goto_table and resubmit must lead"},
        {"modify cookie=1 actions=1", "'cookie=VALUE/MASK'"},
        {"delete ip actions=1", "a delete takes no actions"},
        {"delete_strict group_id=1", "unknown command 'delete_strict'"},
        {"group_id=1,type=ff,bucket=1", "needs a watch_port"},
        {"group_id=1,bucket=1", "write a group as"},
        {"meter=1 bands=type=drop rate=1", "either kbps or pktps"},
        {"meter=1 kbps bands=\ntype=drop rate=1 burst_size=1", "2:18: 'burst_size' needs"},
        {"meter=1 kbps bands= # why\n\n  type=drop rat=1", "3:13: unknown key 'rat'"},
        {"actions(output:1)", "1:8: write 'actions=', and its list without parentheses"},
        {"group_id=1,type=all,bucket(output:1)", "1:27: write 'bucket='"},
        {"n_bytes=0;priority=5 actions=1", "1:9: a ',' is missing after the value of 'n_bytes'"},
        {"*** s1 ---\nactions=1\n*** s2 ---", "3:1: a dump of 's2' follows one of 's1'"},
        {"$ ovs-ofctl dump-flows a\n$ ovs-ofctl dump-flows b", "2:1: a dump of 'b' follows"},
        {"ip actions=1\nudp actions=group:4", "2:1: an action names a group that does not exist"},
        {"group_id=1,type=all,bucket=group:2", "1:1: an action names a group"},
    };
    for (const auto& [text, message] : cases) {
        EXPECT_TRUE(Refuses([lines = text] { PipelineOf(lines); }, message));
    }
    const PortResolver none = [](std::string_view) { return std::nullopt; };
    EXPECT_TRUE(Refuses([&] { ParseMatch("in_port=x", Position("a.yaml").At(4, 10), none); },
                        "a.yaml:4:18: the switch has no port 'x'"));
}

TEST(TextTest, ExtensionsAreRefusedByName) {
    const std::vector<std::pair<std::string_view, std::string_view>> cases = {
        {"actions=NORMAL", "NORMAL, the learning bridge"},
        {"actions=output:normal", "NORMAL, the learning bridge"},
        {"actions=1,exit", "'exit' is an Open vSwitch extension"},
        {"actions=ct(commit,zone=1)", "'ct' is an Open vSwitch extension"},
        {"actions=move:reg0[]->reg1[]", "'move' is an Open vSwitch extension"},
        {"actions=output:NXM_NX_REG0[]", "'output' to the port in a field is an Open"},
        {"actions=output(port=1,max_len=9)", "'output' with truncation is an Open"},
        {"actions=resubmit:3", "'resubmit' with a port is an Open"},
        {"actions=controller(userdata=01)", "'controller' with 'userdata' is an Open"},
        {"actions=load:1->NXM_NX_PKT_MARK[]", "'NXM_NX_PKT_MARK' is an Open"},
        {"tcp,tcp_flags=+syn actions=1", "'tcp_flags' is an Open vSwitch extension"},
        {"ip,nw_ttl=1 actions=1", "matching on the TTL is an Open vSwitch extension"},
        {"ipv6,ipv6_dst=::1 actions=1", "'ipv6_dst' is not supported"},
        {"group_id=1,type=select,selection_method=hash", "'selection_method' is an Open"},
    };
    for (const auto& [text, message] : cases) {
        EXPECT_TRUE(Refuses([line = text] { Reprint(line, PortNumbering()); }, message));
    }
}

TEST(TextTest, DamagedTextIsRefusedOrPrintsBackAlike) {
    const std::string text = std::string(SPELLINGS) + std::string(GROUP_SPELLINGS) +
                             "meter=1 kbps burst bands=type=drop rate=2 burst_size=3";
    const std::vector<std::string_view> lines = Split(text, "\n");
    constexpr std::string_view MARKS = "=:,()[]/\"#.->* \n019x";
    RandomStream random(1, "text");
    int accepted = 0;
    for (int trial = 0; trial < 10000; ++trial) {
        std::string line(lines[random.Below(lines.size())]);
        line.replace(random.Below(line.size()), random.Below(8), random.Below(2),
                     MARKS[random.Below(MARKS.size())]);
        std::vector<PlacedMod> mods;
        try {
            mods = ParseMods(line, Here(), PortNumbering());
        } catch (const InputError& error) {
            ASSERT_TRUE(std::string_view(error.what()).starts_with("rules:")) << line;
        }
        for (const PlacedMod& placed : mods) {
            ASSERT_EQ(Mod(Format(placed.mod)), placed.mod) << line;
            ++accepted;
        }
    }
    EXPECT_GT(accepted, 500);
}

// Real dumps

size_t CountLoaded(const std::filesystem::path& file) {
    Pipeline pipeline;
    Load(pipeline, ParseMods(SourceText::Read(file), PortNumbering()));
    return pipeline.Select().size();
}

TEST(DumpTest, RealDumpsLoadOrAreRefusedAtTheirExtension) {
    const auto folder = test::ReferenceData("flow-dumps");
    if (!folder) {
        GTEST_SKIP();
    }
    EXPECT_EQ(CountLoaded(*folder / "faucet_vlan_nostats.txt"), 26U);
    EXPECT_EQ(CountLoaded(*folder / "ryu_igmp_multicast.txt"), 5U);
    EXPECT_EQ(CountLoaded(*folder / "ryu_lacp.txt"), 8U);
    EXPECT_TRUE(Refuses([&] { CountLoaded(*folder / "ryu_firewall.txt"); }, ".txt:2:120: NORMAL"));
    EXPECT_TRUE(Refuses([&] { CountLoaded(*folder / "odl_netvirt_pipeline.txt"); },
                        ".txt:14:124: 'resubmit'"));
}

TEST(DumpTest, TheStanfordBackboneLoads) {
    const auto folder = test::ReferenceData("stanford");
    if (!folder) {
        GTEST_SKIP();
    }
    std::map<std::string, size_t> rules;
    for (const auto& file : std::filesystem::recursive_directory_iterator(*folder)) {
        if (file.path().extension() == ".flows") {
            rules[file.path().parent_path().filename()] += CountLoaded(file.path());
        }
    }
    EXPECT_EQ(rules["forwarding"], 3840U);
    EXPECT_EQ(rules["with-acls"], 6558U);
}

// Open vSwitch, which encodes what it reads as messages and prints those

class OvsTest : public testing::Test {
  protected:
    void SetUp() override {
        if (std::system("command -v ovs-ofctl >/dev/null") != 0) {
            GTEST_SKIP() << "ovs-ofctl is not installed";
        }
    }

    /// What follows "ADD " in each message.
    std::vector<std::string> Ofctl(const std::string& arguments) const {
        const std::filesystem::path output = m_folder.Path() / "output";
        const std::string command = "ovs-ofctl " + arguments + " >'" + output.string() + "' 2>&1";
        const int status = std::system(command.c_str());
        const SourceText printed = SourceText::Read(output);
        EXPECT_EQ(status, 0) << printed.Text();
        std::vector<std::string> mods;
        for (const std::string_view line : Split(printed.Text(), "\n")) {
            if (const size_t at = line.find("ADD "); at != std::string_view::npos) {
                mods.emplace_back(line.substr(at + 4));
            }
        }
        return mods;
    }

    std::vector<std::string> ParseFlows(const std::string& options, std::string_view text) const {
        return Ofctl(options + " parse-flows '" + m_folder.Write("flows", text).string() + "'");
    }

    void ExpectSameMeaning(std::string_view text) const {
        std::string ours;
        const std::vector<PlacedMod> mods = ParseMods(text, Here());
        for (const PlacedMod& placed : mods) {
            ours += Format(std::get<FlowMod>(placed.mod).rule) + "\n";
        }
        const std::vector<std::string> expected = ParseFlows("-O OpenFlow14", text);
        const std::vector<std::string> found = ParseFlows("-O OpenFlow14", ours);
        ASSERT_EQ(expected.size(), mods.size());
        ASSERT_EQ(found.size(), mods.size());
        for (size_t i = 0; i < mods.size(); ++i) {
            EXPECT_EQ(found[i], expected[i]);
        }
    }

    test::TemporaryFolder m_folder;
};

TEST_F(OvsTest, MakesTheSameOfOurPrintAsOfTheOriginal) {
    ExpectSameMeaning(SPELLINGS);
    if (const auto folder = test::ReferenceData("stanford/with-acls")) {
        std::string all;
        for (const auto& file : std::filesystem::directory_iterator(*folder)) {
            all += file.path().extension() == ".flows" ? SourceText::Read(file).Text() : "";
        }
        ExpectSameMeaning(all);
    }
    for (const std::string_view line : Split(GROUP_SPELLINGS, "\n")) {
        const std::string command = "-O OpenFlow14 parse-group '";
        EXPECT_EQ(Ofctl(command + Format(ParseGroup(line, Here())) + "'").at(0),
                  Ofctl(command + std::string(line) + "'").at(0));
    }
}

TEST_F(OvsTest, GivesRandomRulesBackUnchanged) {
    const std::vector<Rule> rules = RandomRules();
    std::string text;
    for (const Rule& rule : rules) {
        text += Format(rule) + "\n";
    }
    EXPECT_EQ(ParseFlows("-O OpenFlow14", text).size(), rules.size());
    // Only OpenFlow 1.5 carries a masked set-field as one action.
    std::vector<std::string> echoes = ParseFlows("-O OpenFlow15", text);
    ASSERT_EQ(echoes.size(), rules.size());
    for (size_t i = 0; i < rules.size(); ++i) {
        // Messages are printed with shorter keys than dumps.
        for (const auto& [key, full] :
             {std::pair("idle:", "idle_timeout="), {"hard:", "hard_timeout="}}) {
            if (const size_t at = echoes[i].find(key); at != std::string::npos) {
                echoes[i].replace(at, 5, full);
            }
        }
        ASSERT_EQ(Format(ParseRule(echoes[i], Here())), Format(rules[i])) << echoes[i];
    }
}

} // namespace
} // namespace sdnsim::openflow
