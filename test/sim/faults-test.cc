// Faults, and switches with rules of their own.
#include "sdnsim/base/source-text.h"
#include "sim/simulate.h"

namespace sdnsim::sim {
namespace {

using namespace std::chrono_literals;

/// One packet of 125 wire bytes each millisecond, 10 us on a link, for a second.
std::string Ticking(std::string_view from, std::string_view to) {
    return fmt::format("duration: 1s\nflows: [{{name: f, from: {}, to: {}, source: {{kind: cbr, "
                       "rate: 1Mbps, packet: 87B}}}}]\n",
                       from, to);
}

check::FlowRecord TickingOnALine(const std::string& rest) {
    return Simulate(LineOf(3, "delay: 5ms") + Ticking("s0", "s2") + rest).flows[0];
}

TEST(Faults, ALinkThatIsDownLosesWhatIsOnItAndWhatComes) {
    const check::FlowRecord flow =
        TickingOnALine("faults: [{at: 100.5ms, until: 300.5ms, link_down: [s0, s1]}]");
    EXPECT_EQ(DroppedFor(flow, "link-down"), 5);
    EXPECT_EQ(DroppedFor(flow, "port-down"), 200);
    EXPECT_EQ(flow.delivered, 795);
    EXPECT_EQ(TickingOnALine("faults: [{at: 0, link_down: [s1, s0], one_way: true}]").delivered,
              1000);
}

TEST(Faults, ASwitchTakesItsHostsLinksDownWithIt) {
    const check::FlowRecord flow =
        TickingOnALine("faults: [{at: 100.5ms, switch_down: s0}, {at: 200.5ms, switch_up: s0}]");
    EXPECT_EQ(flow.sent, 1000);
    EXPECT_EQ(DroppedFor(flow, "link-down"), 105);
}

TEST(Faults, RateAndDelayChangeWithoutReordering) {
    const check::FlowRecord flow = TickingOnALine(R"(faults:
- {at: 100ms, until: 200ms, link: [s0, s1], delay: 50ms}
- {at: 150ms, until: 160ms, link: [s0, s1], rate: 10Mbps})");
    EXPECT_EQ(flow.delay->min, 10ms + 30us);
    EXPECT_EQ(flow.delay->worst.delay, 55ms + 120us);
    EXPECT_EQ(flow.delivered, 1000);
    EXPECT_EQ(flow.reordered, 0);
}

/// The share of packets lost, and the mean length of a run of losses.
std::pair<double, double> LossPattern(std::string_view loss) {
    const test::TemporaryFolder folder;
    RunScenario(test::ScenarioOf(LineOf(2) + fmt::format(R"(duration: 1s
trace: {{packets: true}}
flows: [{{from: s0, to: s1, source: {{kind: cbr, rate: 50Mbps, packet: 87B}}}}]
faults: [{{at: 0, link: [s0, s1], loss: {}}}])",
                                                         loss)),
                {.folder = folder.Path()});
    const SourceText trace = SourceText::Read(folder.Path() / "packets.csv");
    double lost = 0;
    double runs = 0;
    int64_t last = -2;
    for (const std::string_view row : Split(trace.Text(), "\n")) {
        if (row.ends_with("link-loss,s0->s1")) {
            const int64_t sequence = *ToInteger(Split(row, ",")[1]);
            runs += sequence == std::exchange(last, sequence) + 1 ? 0 : 1;
            ++lost;
        }
    }
    return {lost / 50'000, lost / runs};
}

TEST(Faults, LossIsIndependentOrBursty) {
    const auto [share, run] = LossPattern("0.2");
    EXPECT_NEAR(share, 0.2, 0.006);
    EXPECT_NEAR(run, 1 / 0.8, 0.02);
    const auto [burstyShare, burstyRun] = LossPattern("{probability: 0.2, burst: 5}");
    EXPECT_NEAR(burstyShare, 0.2, 0.015);
    EXPECT_NEAR(burstyRun, 5, 0.3);
}

TEST(Faults, TcpOutlivesAFailure) {
    const check::Record record = Simulate(LineOf(2, "delay: 1ms") + R"(duration: 5s
flows: [{from: s0, to: s1, source: bulk, shaper: {rate: 5Mbps, burst: 3kB, buffer: 20 packets}}]
faults: [{at: 1s, until: 1.2s, switch_down: s0}])");
    EXPECT_GT(DroppedFor(record.flows[0], "link-down") + DroppedFor(record.flows[0], "port-down"),
              0);
    EXPECT_GT(record.flows[0].bytesInTime.Bits(), 3 * 5e6);
}

TEST(Rules, AFastFailoverGroupTakesTheDetour) {
    const check::FlowRecord flow =
        Simulate("topology: {generator: {kind: ring, switches: 3}, link: {delay: 2ms}}\n" +
                 Ticking("s0", "s1") + R"(
switches:
  overrides:
    - switch: s0
      rules: |
        group_id=1,type=ff,bucket=watch_port:s1,output:s1,bucket=watch_port:s2,output:s2
        ip,actions=group:1
    - {switch: s2, rules: "ip,actions=output:s1"}
faults: [{at: 500.5ms, link_down: [s0, s1]}])")
            .flows[0];
    EXPECT_EQ(flow.delivered, 998);
    EXPECT_EQ(flow.delay->min, 2ms + 20us);
    EXPECT_EQ(flow.delay->worst.delay, 4ms + 30us);
}

TEST(Rules, AloneDecideWherePacketsGo) {
    const auto atMiddle = [](const std::string& settings) {
        return TickingOnALine("switches: {overrides: [{switch: s1, " + settings + "}]}");
    };
    EXPECT_EQ(DroppedFor(atMiddle("routes: false"), "table-miss"), 1000);
    EXPECT_EQ(DroppedFor(atMiddle("rules: 'udp,actions=drop'"), "drop-rule"), 1000);
    EXPECT_EQ(DroppedFor(atMiddle("rules: 'actions=controller'"), "no-controller"), 1000);
    EXPECT_EQ(DroppedFor(atMiddle("rules: 'actions=set_queue:1,output:s2'"), "no-such-queue"),
              1000);
    const check::FlowRecord twice = atMiddle("rules: 'actions=output:s2,output:s2'");
    EXPECT_EQ(twice.copies, 1000);
    EXPECT_EQ(twice.delivered, 2000);
}

TEST(Rules, ALoopEnds) {
    const check::FlowRecord flow =
        Simulate("topology: {generator: {kind: ring, switches: 3}}\n" + Ticking("s0", "s1") +
                 "switches: {overrides: [{switch: s1, rules: 'actions=output:s2'},"
                 "{switch: s2, rules: 'actions=output:s0'}]}")
            .flows[0];
    EXPECT_EQ(DroppedFor(flow, "forwarding-loop"), 1000);
}

TEST(Rules, ExpireAndTakeTimeToInstall) {
    // The second change is in place 2 x 100 ms after both were sent.
    const check::FlowRecord late = TickingOnALine(R"(switches:
  overrides:
  - {switch: s0, install: 100ms, changes: [{at: 0.5s, rules: ["tcp,actions=drop", "udp,actions=drop"]}]})");
    EXPECT_EQ(late.delivered, 700);

    const check::Record record = Simulate(LineOf(1) + R"(duration: 3s
flows: [{path: [s0], source: {kind: cbr, rate: 1Mbps, packet: 87B}}]
switches: {rules: "hard_timeout=2,actions=drop", changes: [{at: 1s, rules: "actions=group:7"}]})");
    EXPECT_EQ(record.flows[0].delivered, 1000);
    ASSERT_EQ(record.warnings.size(), 1U);
    EXPECT_TRUE(record.warnings[0].starts_with("at 1s the switch 's0' refused"));
}

TEST(Rules, ThatAreBeingInstalledDoNotHoldUpTheGreetingOfExternalControllers) {
    const check::Record record = Simulate(LineOf(1) + R"(duration: 10ms
flows: [{path: [s0], source: {kind: cbr, rate: 1Mbps, packet: 87B}}]
switches: {routes: true, install: 4.5ms, changes: [{at: 0, rules: "udp,actions=drop"}]}
control: {protocol: external, listen: "ptcp:0"})");
    EXPECT_EQ(record.flows[0].delivered, 5);
    EXPECT_EQ(DroppedFor(record.flows[0], "drop-rule"), 5);
}

TEST(Switches, ConserveAndKeepOrderUnderEveryArchitectureAndScheduler) {
    int seed = 0;
    for (const char* architecture : {"oq", "moq", "iq", "voq", "cioq"}) {
        for (const char* scheduler : {"fifo", "priority", "wrr", "iwrr", "drr"}) {
            const check::Record record = Simulate(fmt::format(R"(
seed: {}
duration: 50ms
drain: 100us
topology: {{generator: {{kind: power-law, switches: 8}}, link: {{delay: 200us, loss: 0.01}}}}
switches:
  architecture: {}
  scheduler: {}
  lookup: 2us
  crossbar: {{buffer: 30 packets}}
  queues: [{{name: a, weight: 3, capacity: 20 packets}}, {{name: b, capacity: 30kB, drop: red}}]
flows:
- {{name: a, pairs: random, count: 15, queue: a, source: {{kind: poisson, rate: 40Mbps, packet: [28B, 1500B]}}}}
- {{name: b, pairs: random, count: 15, queue: b, source: greedy, shaper: {{rate: 30Mbps, burst: 20kB}}}})",
                                                              ++seed, architecture, scheduler));
            check::FlowRecord all;
            for (const check::FlowRecord& flow : record.flows) {
                EXPECT_EQ(flow.reordered, 0) << architecture << " " << scheduler;
                all.delivered += flow.delivered;
                all.inFlight += flow.inFlight;
                all.drops.insert(all.drops.end(), flow.drops.begin(), flow.drops.end());
            }
            EXPECT_TRUE(all.delivered > 0 && all.inFlight > 0 && DroppedFor(all, "queue-full") > 0)
                << architecture << " " << scheduler;
        }
    }
}

} // namespace
} // namespace sdnsim::sim
