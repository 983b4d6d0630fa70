// On the scenarios of Chemeritskiy's thesis (2015, section 2.7.4), traffic that the shapers allow
// comes close to the best bound in the simulator. The true worst case lies between the two.
#include "sdnsim/base/wire.h"
#include "sdnsim/bounds/bounds.h"
#include "sdnsim/scenario/policy-paths.h"
#include "sdnsim/sim/run.h"
#include "soundness/random-case.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace sdnsim::test {
namespace {

using namespace std::chrono_literals;
using Packets = std::vector<traffic::Emission>;

constexpr Bytes SMALL{46};
constexpr Bytes VOICE{200};
constexpr Bytes LARGE{1500};

/// `count` packets back to back, of which the first reaches the switch at `arrival`.
Packets Burst(Duration arrival, size_t count, Bytes size) {
    const Duration sending(std::llround(Rate{100e6}.PicosecondsFor(WireSize(size))));
    return Packets(count, {arrival - sending, size});
}

Packets Joined(Packets first, const Packets& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

scenario::Scenario Line(int switches, std::string_view voiceSource) {
    return ScenarioFromText(fmt::format(R"(
duration: 20ms
topology: {{generator: {{kind: line, switches: {0}}}, link: {{rate: 100Mbps, delay: 0s}}}}
switches:
  scheduler: wrr
  queues: [{{name: voice, weight: 4}}, {{name: video, weight: 3}}, {{name: spare, weight: 2}},
           {{name: data, weight: 1}}]
flows:
  - {{name: voice, from: s0, to: s{1}, queue: voice, source: {2},
     shaper: {{rate: 33.5kbps, burst: 105564B}}}}
  - {{name: video, from: s0, to: s{1}, queue: video, source: video,
     shaper: {{rate: 2.9Mbps, burst: 1538B}}}}
  - {{name: data, from: s0, to: s{1}, queue: data, source: bulk,
     shaper: {{rate: 25Mbps, burst: 1538B}}}}
)",
                                        switches, switches - 1, voiceSource));
}

/// The longest delay of one flow of a line when its three flows send these packets.
double Reached(scenario::Scenario line, size_t flow, const std::array<Packets, 3>& packets) {
    line.flows.pop_back(); // the acknowledgements, which go the other way
    for (size_t i = 0; i < packets.size(); ++i) {
        line.flows[i].source = traffic::MakeReplaySource(packets[i]);
    }
    return ToSeconds(sim::RunScenario(line).flows[flow].delay.value().worst.delay);
}

void ExpectWithin(double factor, const bounds::FlowBound& bound, double reachedSeconds,
                  std::string_view where) {
    const double ratio = bound.best.seconds.value() / reachedSeconds;
    fmt::print("{:24} {:6} reached {:8.1f} us, {:6} {:8.1f} us, ratio {:.3f}\n", where, bound.name,
               1e6 * reachedSeconds, bound.best.method, 1e6 * *bound.best.seconds, ratio);
    EXPECT_GE(ratio, 1 - 1e-7) << where;
    EXPECT_LE(ratio, factor) << where;
}

bounds::Bounds BoundsOf(const scenario::Scenario& scenario) {
    return bounds::BoundScenario(scenario, scenario::TraceFlows(scenario), {});
}

TEST(Tightness, LinesWithOneCall) {
    for (int switches = 2; switches <= 9; ++switches) {
        const scenario::Scenario line = Line(switches, "voip");
        const bounds::Bounds bounds = BoundsOf(line);
        for (size_t flow = 0; flow < 3; ++flow) {
            // The flow's packet comes just after the round has passed its queue.
            std::array<Packets, 3> packets;
            for (size_t turn = 1; turn <= 3; ++turn) {
                const size_t sender = (flow + turn) % 3;
                packets[sender] = Burst(1ms + Duration(turn), 1, sender == 0 ? VOICE : LARGE);
            }
            ExpectWithin(1.4, bounds.flows[flow], Reached(line, flow, packets),
                         fmt::format("line of {}, one call", switches));
        }
    }
}

/// A full frame holds up a burst of small video packets at every switch. Ever smaller data packets
/// catch up with them, and take the data queue's turns between them. The search does not find this.
TEST(Tightness, DataOvertakesVideoAlongALongLine) {
    const scenario::Scenario line = Line(9, "voip");
    Packets data = Burst(1ms, 1, LARGE);
    // The shaper releases each as soon as it has the tokens.
    for (const int64_t wireBytes : {1100, 893, 684, 519, 403}) {
        data.push_back({1ms, Bytes{wireBytes} - ETHERNET_OVERHEAD});
    }
    const Packets video = Joined(Burst(1ms + 1ns, 1, Bytes{274}), Burst(1ms + 7us, 15, SMALL));
    ExpectWithin(1.21, BoundsOf(line).flows[1],
                 Reached(line, 1, {Burst(1070us, 1, VOICE), video, data}), "line of 9, one call");
}

TEST(Tightness, LinesWithAWholeBurstOfVoice) {
    const Packets voice = Burst(1ms, 443, VOICE);
    for (int switches = 2; switches <= 9; ++switches) {
        const scenario::Scenario line = Line(switches, "{kind: greedy, packet: 200B}");
        const bounds::Bounds bounds = BoundsOf(line);
        const std::string where = fmt::format("line of {}, voice burst", switches);
        ExpectWithin(1.2, bounds.flows[0],
                     Reached(line, 0, {voice, Burst(1ms, 4, LARGE), Burst(1ms, 30, LARGE)}), where);

        // Small packets hold the data back until it has a large one for each of the video's turns.
        const Packets hoard = Joined(Burst(1ms, 60, SMALL), Burst(2ms, 20, LARGE));
        double videoSeconds = 0;
        for (Duration at = 5900us; at < 6300us; at += 20us) {
            videoSeconds =
                std::max(videoSeconds, Reached(line, 1, {voice, Burst(at, 19, SMALL), hoard}));
        }
        ExpectWithin(1.4, bounds.flows[1], videoSeconds, where);

        ExpectWithin(1.1, bounds.flows[2],
                     Reached(line, 2, {voice, Burst(1ms, 4, LARGE), Burst(1ms, 130, SMALL)}),
                     where);
    }
}

/// Two trees joined at their roots, with a flow from each leaf's hosts; together they fill the link
/// between the roots.
scenario::Scenario Bottleneck(int depth, int arity, std::string_view source) {
    const auto flows = static_cast<int>(std::lround(std::pow(arity, depth)));
    std::string text = fmt::format(R"(
duration: 20ms
topology:
  generator: {{kind: bottleneck, depth: {}, arity: {}}}
  link: {{rate: 100Mbps, delay: 0s}}
flows:
)",
                                   depth, arity);
    for (int flow = 0; flow < flows; ++flow) {
        text += fmt::format("  - {{name: f{0}, from: in1_{1}, to: out1_{1}, source: {3}, "
                            "shaper: {{rate: {2}bps, burst: 1538B}}}}\n",
                            flow, flow / arity, 100'000'000 / flows, source);
    }
    return ScenarioFromText(text);
}

TEST(Tightness, Bottlenecks) {
    for (const auto& [depth, arity] :
         {std::pair(1, 4), {1, 8}, {1, 16}, {2, 2}, {2, 4}, {3, 2}, {4, 2}}) {
        // The flows are alike, so any of them could be the last.
        double seconds = 0;
        for (const check::FlowRecord& flow :
             sim::RunScenario(Bottleneck(depth, arity, "greedy")).flows) {
            seconds = std::max(seconds, ToSeconds(flow.delay.value().worst.delay));
        }
        // TCP may send the same packets, and smaller ones too.
        for (const char* source : {"greedy", "bulk"}) {
            ExpectWithin(1.5, BoundsOf(Bottleneck(depth, arity, source)).flows[0], seconds,
                         fmt::format("depth {}, arity {}, {}", depth, arity, source));
        }
    }
}

} // namespace
} // namespace sdnsim::test
