// Rules, groups, meters and addresses as text: what is read is printed so that it reads back.
// A tag such as "match>" picks a parser; a text without one is read as mods, and loaded.
#include "sdnsim/openflow/net/address.h"
#include "sdnsim/openflow/pipeline.h"
#include "sdnsim/openflow/text.h"
#include "text-fuzz.h"

namespace sdnsim::fuzz {
namespace {

using namespace openflow;

constexpr std::string_view PASTED_DUMP = R"(mininet> dpctl dump-flows
*** s1 ------
OFPST_FLOW reply (OF1.3) (xid=0x2): flags=[more]
 cookie=0x1, idle_age=1, send_flow_rem in_port="s1 #1" actions=meter:1,group:1,output:eth2 # why
 priority=0 actions=controller(max_len=9),enqueue:1:2,clear_actions
user@host:~$ ovs-ofctl dump-groups s1
 group_id=1,type=ff,bucket=bucket_id:0,watch_group:2,actions=group:2
 group_id=2,type=indirect,bucket=actions=FLOOD
meter=1 pktps stats bands=
type=dscp_remark rate=5 prec_level=1
)";

void ReadAndLoadMods(const SourceText& source) {
    const std::vector<PlacedMod> mods = ParseMods(source, PortNumbering());
    for (const PlacedMod& placed : mods) {
        const auto again = ParseMods(Format(placed.mod), Position("what was printed"));
        Require(again.size() == 1 && again.front().mod == placed.mod, "a mod reads back");
    }
    Pipeline pipeline;
    pipeline.Ports().Add({2});
    Load(pipeline, mods);
    const Forwarding result = pipeline.Follow(UdpHeader({}), 1).forwarding;
    Require(result.drop.has_value() == (result.outputs.empty() && result.punts.empty()),
            "a packet either leaves or is dropped");
}

void ReadOneValue(std::string_view text, const Position& where, const auto& parse) {
    const auto value = parse(text, where);
    Require(parse(Format(value), Position("what was printed")) == value, "a value reads back");
}

} // namespace

std::vector<std::string_view> Samples() {
    return {"table=1,priority=5,tcp,nw_dst=10.0.0.0/8,tp_dst=0x50/0xfff0 actions=dec_ttl,output:2",
            "cookie=0x1, duration=1.5s, n_packets=0, dl_vlan=3 actions=pop_vlan,goto_table:2",
            "ip actions=push_vlan:0x8100,set_field:4101->vlan_vid",
            "ip actions=write_actions(group:1),write_metadata:1/3",
            "in_port=1 actions=load:5->NXM_NX_REG0[0..7],resubmit(,3),CONTROLLER:128,set_queue:1",
            "group_id=1,type=select,bucket=weight:2,actions=output:1,bucket=actions=output:2",
            "meter=1,kbps,burst,band=type=drop,rate=100,burst_size=10",
            "delete_strict priority=3,arp,arp_op=1,dl_src=02:00:00:00:00:00/ff:00:00:00:00:00",
            "udp actions=2\nmodify cookie=0/-1,ip actions=3\ndelete out_port=3\ndelete meter=all",
            "\x1b[33mpriority=\x1b[m1\u00A0actions=drop",
            PASTED_DUMP,
            "match>icmp,icmp_type=8,nw_tos=4,vlan_tci=0x7000/0xf000,tun_id=*",
            "rule>udp actions=mod_tp_src:1,mod_nw_tos:8,mod_vlan_vid:2,mod_dl_dst:0:0:0:0:0:1",
            "group>group_id=1,type=ff,bucket=watch_port:LOCAL,drop",
            "meter>meter=1 kbps bands=type=drop rate=1",
            "connect>tcp:[::1]:6653",
            "connect>tcp:localhost",
            "listen>ptcp:7000:127.0.0.1"};
}

void Read(const SourceText& source) {
    const std::string_view whole = source.Text();
    const std::string_view tag = whole.substr(0, whole.find('>') + 1);
    const std::string_view text = whole.substr(tag.size());
    const Position& where = source.Origin();
    if (tag == "match>") {
        ReadOneValue(text, where, [](const auto&... input) { return ParseMatch(input...); });
    } else if (tag == "rule>") {
        ReadOneValue(text, where, [](const auto&... input) { return ParseRule(input...); });
    } else if (tag == "group>") {
        ReadOneValue(text, where, [](const auto&... input) { return ParseGroup(input...); });
    } else if (tag == "meter>") {
        ReadOneValue(text, where, ParseMeter);
    } else if (tag == "connect>") {
        const net::Address address = net::ParseAddress(text, where);
        Require(net::ParseAddress(address.Text(), {}) == address, "an address reads back");
    } else if (tag == "listen>") {
        net::ParseListenAddress(text, where);
    } else {
        ReadAndLoadMods(source);
    }
}

} // namespace sdnsim::fuzz
