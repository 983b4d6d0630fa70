// Networks of servers in Saihu JSON and WOPANet XML: what is read is valid, and its export reads
// back.
#include "sdnsim/calculus/network-file.h"
#include "text-fuzz.h"

#include <algorithm>

namespace sdnsim::fuzz {
namespace {

bool SameServer(const calculus::Server& a, const calculus::Server& b) {
    // Latencies are written with the constant delay in them, so they come back rounded.
    return a.capacityBps == b.capacityBps && a.constantDelaySeconds == b.constantDelaySeconds &&
           calculus::Sustains(a.service.LongTerm().rateBps, b.service.LongTerm().rateBps);
}

bool SameFlow(const calculus::Flow& a, const calculus::Flow& b) {
    return a.path == b.path && a.multicast == b.multicast && a.arrival == b.arrival &&
           a.maxPacketBits == b.maxPacketBits && a.minPacketBits == b.minPacketBits &&
           a.inputLine == b.inputLine;
}

} // namespace

std::vector<std::string_view> Samples() {
    return {
        R"({"network": {"name": "n", "multiplexing": "FIFO", "packetizer": true, "time_unit": "ms",
              "analysis_option": ["IS", "CEIL"], "data_unit": "B", "max_packet_length": 100},
            "servers": [
              {"name": "a", "service_curve": {"latencies": [1, "4ms"], "rates": [2, 8]},
               "rate_unit": "Mbps"},
              {"name": "b", "service_curve": {"latencies": [3], "rates": [5e6]},
               "capacity": "1Gbps", "constant_delay": 2},
              {"name": "c", "service_curve": null, "capacity": null}],
            "input_lines": [{"name": "bus", "capacity": "10Mbps"}],
            "flows": [
              {"name": "f", "path": ["a", "b"], "path_name": "p", "data_unit": "kbit",
               "multicast": [{"name": "q", "path": ["a", "c"]}], "min_packet_length": "64B",
               "arrival_curve": {"bursts": [1, "2kB", 90], "rates": ["1Mbps", 500, 0]}},
              {"name": "g", "path": ["c"], "arrival_curve": null, "input_line": "bus"}]})",
        R"({"network": {"name": "n", "multiplexing": "ARBITRARY", "capacity": 20},
            "servers": [{"name": 0, "service_curve": {"latencies": [0], "rates": [10]}}],
            "flows": [{"name": 0, "path": [0], "arrival_curve": {"bursts": [1], "rates": [2]}}]})",
        R"(<?xml version="1.0" encoding="UTF-8"?><elements>
            <network name="n" technology="FIFO+IS+PK" overhead="0" maximum-packet-size="100"/>
            <station name="a"/><station name="b"/><station name="c&amp;&#233;"/>
            <switch name="s" service-rate="5Mbps" service-latency="2us"/>
            <link from="a" to="s" fromPort="0" toPort="0" name="up"/>
            <link from="s" to="b" fromPort="1" transmission-capacity="1Gbps"/>
            <link from="s" to="c&amp;&#233;" fromPort="2" service-rate="1e6"/>
            <flow name="f" source="a" arrival-curve="leaky-bucket" lb-burst="200" lb-rate="8kbps"
                  minimum-packet-size="64B">
              <target name="t"><path node="s"/><path node="b"/></target>
              <target><path node="s"/><path node="c&amp;&#233;"/></target></flow></elements>)"};
}

void Read(const SourceText& source) {
    const calculus::NetworkFile file = calculus::ReadNetworkFile(source);
    calculus::Validate(file.network);
    const calculus::NetworkFile again =
        calculus::ReadNetworkFile({"the export", calculus::ToSaihuJson(file)});
    Require(again.multiplexing == file.multiplexing && again.lineShaping == file.lineShaping &&
                again.network.packetizer == file.network.packetizer,
            "the assumptions read back");
    Require(std::ranges::equal(file.network.servers, again.network.servers, SameServer),
            "the servers read back");
    Require(std::ranges::equal(file.network.flows, again.network.flows, SameFlow),
            "the flows read back");
}

} // namespace sdnsim::fuzz
