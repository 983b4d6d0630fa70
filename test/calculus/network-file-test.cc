// Saihu JSON and WOPANet XML: what is read, and what is refused.
#include "sdnsim/calculus/network-file.h"
#include "support/test-support.h"

namespace sdnsim::calculus {
namespace {

constexpr std::string_view PLANT_JSON = R"({
"network": {"name": "plant", "multiplexing": "fifo", "packetizer": true, "analysis_option": ["IS"],
  "time_unit": "ms", "data_unit": "B", "max_packet_length": 100},
"servers": [
  {"name": "up", "service_curve": {"latencies": [1, "4ms"], "rates": [2, 8]}, "rate_unit": "Mbps"},
  {"name": "left", "service_curve": {"latencies": [3], "rates": [5e6]}, "capacity": "1Gbps",
   "constant_delay": 2},
  {"name": "right", "service_curve": {"latencies": [0], "rates": ["5Mbps"]}, "capacity": null}],
"input_lines": [{"name": "bus", "capacity": "10Mbps"}],
"flows": [
  {"name": "alarm", "path": ["up", "left"], "multicast": [{"path": ["up", "right"]}],
   "arrival_curve": {"bursts": [1, "2kB"], "rates": ["1Mbps", 500]}, "data_unit": "kbit"},
  {"name": "log", "path": ["right"], "arrival_curve": null, "input_line": "bus"}]})";

constexpr std::string_view PLANT_XML = R"(<elements>
<network name="plant" technology="FIFO+PK" maximum-packet-size="100"/>
<station name="sensor"/> <station name="panel"/> <station name="siren"/>
<switch name="hub" service-rate="5Mbps" service-latency="2us"/>
<link from="sensor" to="hub" fromPort="a" toPort="b"/>
<link from="hub" to="panel" fromPort="1" transmission-capacity="1Gbps"/>
<link from="hub" to="siren" fromPort="2" service-rate="1Mbps"/>
<flow name="alarm" source="sensor" arrival-curve="leaky-bucket" lb-burst="200" lb-rate="8kbps">
  <target><path node="hub"/><path node="panel"/></target>
  <target><path node="hub"/><path node="siren"/></target>
</flow>
</elements>)";

/// Replacing `before` with `after` must give an error with `message` in it.
struct FileMistake {
    std::string_view before;
    std::string_view after;
    std::string_view message;
};

void ExpectRefusals(std::string_view good, std::initializer_list<FileMistake> mistakes) {
    for (const FileMistake& mistake : mistakes) {
        std::string text(good);
        text.replace(text.find(mistake.before), mistake.before.size(), mistake.after);
        EXPECT_TRUE(test::Refuses([&] { ReadNetworkFile({"net", text}); }, mistake.message));
    }
}

TEST(SaihuJson, UnitsComeFromTheValueThenItsObjectThenTheNetwork) {
    const auto [network, multiplexing, lineShaping] = ReadNetworkFile({"net", PLANT_JSON});
    EXPECT_EQ(multiplexing, Multiplexing::Fifo);
    EXPECT_TRUE(lineShaping && network.packetizer);
    EXPECT_EQ(network.servers.at(0).service, ServiceCurve({{2e6, 1e-3}, {8e6, 4e-3}}));
    EXPECT_EQ(network.servers.at(0).capacityBps, 8e6);
    EXPECT_EQ(network.servers.at(1).service, ServiceCurve::Of({5e6, 1e-3}));
    EXPECT_EQ(network.servers.at(1).constantDelaySeconds, 2e-3);
    EXPECT_EQ(network.servers.at(1).capacityBps, 1e9);
    EXPECT_FALSE(network.servers.at(2).capacityBps);
    const Flow& alarm = network.flows.at(0);
    EXPECT_EQ(alarm.arrival, ArrivalCurve({{1000, 1e6}, {16'000, 500}}));
    EXPECT_EQ(alarm.maxPacketBits, 800);
    EXPECT_EQ(alarm.multicast, (std::vector<Path>{{0, 2}}));
    EXPECT_FALSE(network.flows.at(1).arrival.IsBounded());
    EXPECT_EQ(network.inputLines.at(network.flows.at(1).inputLine.value()).capacityBps, 1e7);
}

TEST(SaihuJson, KeywordsMayHaveSpacesAndALoneOptionNeedsNoList) {
    const NetworkFile file = ReadNetworkFile({"net", R"({"servers": [], "flows": [],
        "network": {"name": "n", "multiplexing": " Fifo ", "analysis_option": " is "}})"});
    EXPECT_EQ(file.multiplexing, Multiplexing::Fifo);
    EXPECT_TRUE(file.lineShaping);
}

TEST(SaihuJson, MistakesAreRefusedWhereTheyStand) {
    ExpectRefusals(
        PLANT_JSON,
        {{"\"packetizer\"", "\"packetiser\"", "net:2:54: unknown key 'packetiser'"},
         {"fifo", "lifo", "unknown multiplexing 'lifo'"},
         {"\"IS\"", "\"SI\"", "unknown option 'SI'"},
         {"\"ms\"", "\"kB\"", "net:3:16: '1 kB' is not a time"},
         {", \"max_packet_length\": 100", "", "net:11:3: with a packetizer"},
         {"[2, 8]", "[2]", "lists of the same length"},
         {"[2, 8]", "[2, 0]", "must be above zero"},
         {"[2, 8]", "[2, null]", "expected one number here, in Mbps"},
         {"[2, 8]", "[2, -8]", "is negative"},
         {"[2, 8]", "[2, 1e200]", "out of range"},
         {"1Gbps", "1Mbps", "cannot carry the service of 'left'"},
         {"[3]", "[1]", "includes 'constant_delay'"},
         {R"("name": "right")", R"("name": "left")", "another server is called 'left'"},
         {R"(["up", "left"])", R"(["up", "lefy"])", "unknown server 'lefy'; did you mean 'left'?"},
         {R"(["up", "left"])", R"(["up", "up"])", "crosses server 'up' twice"},
         {R"(["up", "left"])", "[]", "crosses no server"},
         {R"("arrival_curve": null, )", "", "'arrival_curve' is missing"},
         {R"("input_line": "bus")", R"("input_line": "bas")", "unknown input line 'bas'"}});
}

TEST(SaihuJson, IgnoringTheConstantDelayKeyOnlyRaisesBounds) {
    NetworkFile file = ReadNetworkFile({"net", PLANT_JSON});
    file.network.flows.pop_back();
    file.network.flows[0].multicast.clear();
    std::string text = ToSaihuJson(file);
    const std::string_view key = "\"constant_delay\": 0.002";
    text.replace(text.find(key), key.size(), "\"constant_delay\": 0");
    EXPECT_GE(Analyze(ReadNetworkFile({"net", text}).network).flows[0].best.seconds.value() + 1e-12,
              Analyze(file.network).flows[0].best.seconds.value());
}

TEST(WopanetXml, OutputPortsWithServiceBecomeServers) {
    const auto [network, multiplexing, lineShaping] = ReadNetworkFile({"net", PLANT_XML});
    EXPECT_EQ(multiplexing, Multiplexing::Fifo);
    EXPECT_TRUE(network.packetizer && !lineShaping);
    ASSERT_EQ(network.servers.size(), 2U);
    EXPECT_EQ(network.servers[0].name, "hub-1");
    EXPECT_EQ(network.servers[0].capacityBps, 1e9);
    EXPECT_EQ(network.servers[1].service, ServiceCurve::Of({1e6, 2e-6}));
    const Flow& alarm = network.flows.at(0);
    EXPECT_EQ(alarm.arrival, ArrivalCurve::Of({1600, 8000}));
    EXPECT_EQ(alarm.maxPacketBits, 800);
    EXPECT_EQ(alarm.path, Path{0});
    EXPECT_EQ(alarm.multicast, std::vector<Path>{{1}});
}

TEST(WopanetXml, MistakesAreRefusedWhereTheyStand) {
    ExpectRefusals(
        PLANT_XML,
        {{"<switch", "<swich", "net:4:1: unknown element 'swich'; did you mean 'switch'?"},
         {"lb-rate", "lb-rat", "net:8:1: unknown key 'lb-rat'"},
         {"FIFO+PK", "FIFO+ATS", "unknown option 'ATS'"},
         {"technology", "overhead=\"67\" technology", "'overhead' must be 0"},
         {" maximum-packet-size=\"100\"", "", "needs 'maximum-packet-size'"},
         {"service-rate=\"5Mbps\"", "", "needs a 'service-rate' too"},
         {"fromPort=\"2\"", "fromPort=\"1\"", "another output port is called 'hub-1'"},
         {"to=\"siren\"", "to=\"panel\"", "another link joins these nodes"},
         {"leaky-bucket", "periodic", "'leaky-bucket'"},
         {"<path node=\"hub\"/>", "", "no link leads from 'sensor' to 'panel'"},
         {"<path node=\"panel\"/>", "", "crosses no server"}});
}

TEST(WopanetXml, CopiesThatPartAndMeetAgainAreNotCountedAsOne) {
    const std::string diamond = R"(<elements><network name="n"/>
<station name="s"/><switch name="a"/><switch name="b"/><switch name="m"/><station name="t"/>
<link from="s" to="a"/><link from="s" to="b"/><link from="a" to="m"/><link from="b" to="m"/>
<link from="m" to="t" fromPort="1" service-rate="1Mbps"/>
<flow name="f" source="s" arrival-curve="leaky-bucket" lb-burst="1" lb-rate="1">
<target><path node="a"/><path node="m"/><path node="t"/></target>
<target name="2"><path node="a"/><path node="m"/><path node="t"/></target></flow></elements>)";
    EXPECT_EQ(ReadNetworkFile({"net", diamond}).network.flows.at(0).multicast.size(), 1U);
    ExpectRefusals(diamond, {{R"("2"><path node="a")", R"("2"><path node="b")", "two copies"}});
}

TEST(WopanetXml, OtherXmlIsCalledWhatItIs) {
    ExpectRefusals(PLANT_XML,
                   {{PLANT_XML, "<graphml><graph/></graphml>", "this is a GraphML topology"},
                    {PLANT_XML, "<svg><g/></svg>", "this is not WOPANet XML"},
                    {PLANT_XML, "<elements/>", "a 'network' element is missing"}});
}

} // namespace
} // namespace sdnsim::calculus
