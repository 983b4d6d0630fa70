// Bounds for whole scenarios: known figures, and what a user is told where there is no bound.
#include "sdnsim/bounds/bounds.h"
#include "sdnsim/scenario/policy-paths.h"
#include "sdnsim/scenario/reader.h"
#include "sdnsim/scenario/yaml.h"
#include "support/test-support.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::study {
namespace {

constexpr double FRAME_SECONDS = 123.04e-6;

scenario::Scenario OnTopology(std::string_view generator, std::string_view rest) {
    const std::string text = fmt::format(
        "topology: {{generator: {}, link: {{rate: 100Mbps, delay: 1ms}}}}\n{}", generator, rest);
    return scenario::ReadScenario(scenario::ParseYaml(SourceText("test.yaml", text))).scenario;
}

scenario::Scenario OnLineOfFive(std::string_view rest) {
    return OnTopology("{kind: line, switches: 5}", rest);
}

bounds::Bounds BoundsFor(const scenario::Scenario& scenario) {
    return bounds::BoundScenario(scenario, scenario::TraceFlows(scenario), {scenario.bounds});
}

std::vector<std::string> MethodNames(const bounds::FlowBound& flow) {
    std::vector<std::string> names(flow.methods.size());
    std::ranges::transform(flow.methods, names.begin(), &bounds::MethodBound::method);
    return names;
}

void ExpectNoBound(const bounds::FlowBound& flow, std::string_view reason) {
    EXPECT_FALSE(flow.best.seconds);
    EXPECT_EQ(flow.best.reason, reason);
    for (const bounds::MethodBound& method : flow.methods) {
        EXPECT_FALSE(method.seconds) << method.method;
        EXPECT_EQ(method.reason, reason) << method.method;
    }
}

constexpr std::string_view ONE_CBR =
    "flows: [{name: a, from: s0, to: s4, source: {kind: cbr, rate: 1Mbps, packet: 1500B}}]\n";

TEST(ScenarioBounds, ALonePacketTakesItsOwnTime) {
    const bounds::FlowBound flow =
        BoundsFor(OnLineOfFive(fmt::format("switches: {{lookup: 2us}}\n{}", ONE_CBR))).flows[0];
    EXPECT_EQ(MethodNames(flow), (std::vector<std::string>{"tfa", "sfa", "pmoo", "lp", "packet"}));
    for (const bounds::MethodBound& method : flow.methods) {
        EXPECT_NEAR(method.seconds.value(), 5 * (FRAME_SECONDS + 2e-6) + 4e-3, 1e-10)
            << method.method;
    }
    ASSERT_EQ(flow.hops.size(), 5);
    EXPECT_EQ(flow.hops[0].place, "s0->s1");
    EXPECT_EQ(flow.hops[4].place, "s4->a.dst");
    EXPECT_DOUBLE_EQ(flow.hops[0].seconds.value(), FRAME_SECONDS);
    EXPECT_DOUBLE_EQ(flow.hops[0].constantSeconds, 1.002e-3);
}

TEST(ScenarioBounds, TagsAndCellsCount) {
    const bounds::Bounds tagged =
        BoundsFor(OnLineOfFive(fmt::format("switches: {{overrides: {{switch: s3, rules: "
                                           "'ip,actions=push_vlan:0x8100,output:s4'}}}}\n{}",
                                           ONE_CBR)));
    EXPECT_NEAR(tagged.flows[0].best.seconds.value(), 5 * FRAME_SECONDS + 2 * 0.32e-6 + 4e-3,
                1e-12);

    // 25 cells and one phase of waiting, each of 64 bytes at twice the link's rate.
    const bounds::Bounds celled = BoundsFor(OnLineOfFive(
        fmt::format("switches: {{overrides: {{switch: s4, architecture: cioq}}}}\n{}", ONE_CBR)));
    EXPECT_EQ(celled.flows[0].hops[4].place, "s4, input from s3 to a.dst");
    EXPECT_NEAR(celled.flows[0].hops[4].seconds.value(), 26 * 2.56e-6, 1e-12);
}

TEST(ScenarioBounds, MethodsCanBeNamed) {
    const auto with = [](std::string_view settings) {
        return BoundsFor(OnLineOfFive(fmt::format("bounds: {}\n{}", settings, ONE_CBR))).flows[0];
    };
    EXPECT_EQ(MethodNames(with("{methods: [Packet, sfa, packet]}")),
              (std::vector<std::string>{"packet", "sfa"}));
    EXPECT_EQ(MethodNames(with("{multiplexing: blind}")),
              (std::vector<std::string>{"tfa", "sfa", "pmoo", "lp"}));
    ExpectNoBound(with("{multiplexing: blind, methods: [packet, utilisation]}"),
                  "needs FIFO multiplexing");
    EXPECT_TRUE(test::Refuses([&] { with("{methods: [pmo]}"); }, "test.yaml:2:20: unknown method"));
}

TEST(ScenarioBounds, OverloadNamesThePortAndItsLoad) {
    const bounds::Bounds bounds = BoundsFor(OnLineOfFive(R"(flows:
  - {from: s0, to: s4, source: {kind: cbr, rate: 70Mbps}}
  - {from: s2, to: s3, source: {kind: cbr, rate: 50Mbps}}
  - {from: s0, to: s1, source: {kind: cbr, rate: 30Mbps}})"));
    ExpectNoBound(bounds.flows[0], "the port 's2->s3' is overloaded: its load is 120%");
    EXPECT_DOUBLE_EQ(bounds.flows[2].best.seconds.value(), 3 * FRAME_SECONDS + 1e-3);
}

TEST(ScenarioBounds, AnUnshapedNeighbourIsNamed) {
    constexpr std::string_view FLOWS = R"(flows:
  - {name: call, from: s0, to: s4, queue: voice}
  - {name: copy, from: s1, to: s3, source: bulk})";
    const auto with = [&](std::string_view scheduler, std::string_view multiplexing) {
        return BoundsFor(OnLineOfFive(
            fmt::format("switches: {{scheduler: {}, queues: [{{name: voice}}, {{name: rest}}]}}\n"
                        "bounds: {{multiplexing: {}}}\n{}",
                        scheduler, multiplexing, FLOWS)));
    };
    constexpr std::string_view REASON =
        "the flow 'copy' is unshaped, and can overload the port 's1->s2' (load 100.1%)";
    ExpectNoBound(with("fifo", "fifo").flows[0], REASON);
    ExpectNoBound(with("wrr", "blind").flows[0], REASON);
    ExpectNoBound(with("wrr", "fifo").flows[1], REASON);
    EXPECT_NEAR(with("wrr", "fifo").flows[0].best.seconds.value(),
                5 * 19.04e-6 + 2 * FRAME_SECONDS + 4e-3, 1e-6);
}

TEST(ScenarioBounds, VoiceKeepsItsBoundBesideUnshapedTrafficRoundARing) {
    std::string flows = "flows:\n";
    for (int first = 0; first < 8; ++first) {
        std::string path;
        for (int i = 0; i < 7; ++i) {
            path += fmt::format("s{}, ", (first + i) % 8);
        }
        flows += fmt::format("  - {{path: [{0}], queue: voice}}\n"
                             "  - {{path: [{0}], queue: rest, source: bulk}}\n",
                             path);
    }
    for (const char* scheduler : {"priority", "wrr", "iwrr", "drr"}) {
        for (const char* architecture : {"oq", "moq"}) {
            const bounds::FlowBound call =
                BoundsFor(OnTopology("{kind: ring, switches: 8}",
                                     fmt::format("switches: {{architecture: {}, scheduler: {}, "
                                                 "queues: [{{name: voice}}, {{name: rest}}]}}\n{}",
                                                 architecture, scheduler, flows)))
                    .flows[0];
            for (const bounds::MethodBound& method : call.methods) {
                EXPECT_LT(method.seconds.value_or(1), 0.1)
                    << scheduler << " " << architecture << " " << method.method << method.reason;
            }
        }
    }
}

TEST(ScenarioBounds, WhatCannotBeProvedIsExplained) {
    const auto with = [](std::string_view switches) {
        return OnLineOfFive(fmt::format("switches: {{overrides: {}}}\n{}", switches, ONE_CBR));
    };
    const scenario::Scenario crowded = OnLineOfFive(
        "switches: {architecture: voq, crossbar: {matcher: oldest-cell-first}}\n"
        "flows: [{name: a, count: 2, from: s0, to: s1, source: {kind: cbr, rate: 40Mbps, "
        "packet: 46B}}]");
    ExpectNoBound(
        BoundsFor(crowded).flows[0],
        "the crossbar at 's0, input from a-0.src to s1' may be overloaded: with its rivals "
        "and the most padding, its load is 121.9%");
    EXPECT_TRUE(
        test::Refuses([&] { bounds::ExportServers(crowded, scenario::TraceFlows(crowded), {}); },
                      "cannot be exported: the crossbar at"));
    ExpectNoBound(BoundsFor(with("{switch: s2, rules: 'ip,actions=drop'}")).flows[0],
                  "the rules deliver none of its packets");
    ExpectNoBound(BoundsFor(with("[{switch: s1, rules: 'in_port=s2,actions=in_port'}, "
                                 "{switch: s2, rules: 'ip,actions=in_port'}]"))
                      .flows[0],
                  "the rules send the flow 'a' through the port 's1->s2' more than once");
}

TEST(ScenarioBounds, AFlowThatNeverStartsIsNoTraffic) {
    const bounds::Bounds bounds = BoundsFor(OnLineOfFive(R"(flows:
  - {from: s0, to: s0, source: {kind: cbr, rate: 1Mbps}}
  - {from: s0, to: s4, source: bulk, start: 20s})"));
    ExpectNoBound(bounds.flows[1], "the flow never starts");
    EXPECT_EQ(bounds.queues.size(), 1);
}

TEST(ScenarioBounds, BacklogsSayWhichBuffersSuffice) {
    const auto firstQueue = [](std::string_view queue) {
        return BoundsFor(OnLineOfFive(fmt::format(
                             "switches: {{queues: [{{name: q, {}}}]}}\nflows: [{{from: s0, to: s1, "
                             "count: 4, source: {{kind: cbr, rate: 1Mbps}}}}]",
                             queue)))
            .queues[0];
    };
    const bounds::QueueBound roomy = firstQueue("capacity: 4 packets");
    EXPECT_EQ(roomy.name, "s0->s1, queue q");
    EXPECT_EQ(roomy.packets, 4);
    EXPECT_EQ(roomy.bytes, 4 * 1538);
    EXPECT_TRUE(roomy.isLossless);
    EXPECT_FALSE(firstQueue("capacity: 6151B").isLossless);
    EXPECT_FALSE(firstQueue("drop: {kind: red, min: 2 packets, max: 9 packets}").isLossless);
}

TEST(ScenarioBounds, LargeProblemsLeaveMethodsOutAndSaySo) {
    const scenario::Scenario scenario =
        OnLineOfFive("flows: [{from: s0, to: s4, count: 1000, source: voip}]");
    const bounds::Bounds all = BoundsFor(scenario);
    ASSERT_EQ(all.notes.size(), 2);
    EXPECT_TRUE(all.notes[1].starts_with("lp was left out for 1000 of 1000 flows")) << all.notes[1];
    EXPECT_NEAR(all.flows[0].best.seconds.value(), 1004 * 19.04e-6 + 4e-3, 1e-9);

    const bounds::Bounds one = bounds::BoundScenario(
        scenario, scenario::TraceFlows(scenario), {{.methods = {"pmoo"}}, std::vector<size_t>{7}});
    ASSERT_EQ(one.flows.size(), 1);
    EXPECT_EQ(one.flows[0].name, "flow0-7");
    EXPECT_TRUE(one.flows[0].best.seconds);
    EXPECT_TRUE(one.notes.empty());
}

/// Table 2.1 of Chemeritskiy's thesis, less the frame of latency that it gives the last port too.
TEST(ScenarioBounds, BlindIsTheThesisModel) {
    const scenario::Scenario scenario = OnTopology("{kind: line, switches: 3}", R"(
bounds: {multiplexing: blind, line_shaping: off}
flows:
  - {from: s0, to: s2, source: video, shaper: {rate: 33.5kbps, burst: 105564B}}
  - {from: s0, to: s2, source: video, shaper: {rate: 2.9Mbps, burst: 1538B}}
  - {from: s0, to: s2, source: video, shaper: {rate: 25Mbps, burst: 1538B}})");
    const bounds::FlowBound data = BoundsFor(scenario).flows[2];
    EXPECT_NEAR(data.best.seconds.value(), 9330e-6 - FRAME_SECONDS + 2e-3, 1e-6);

    const calculus::NetworkFile file =
        bounds::ExportServers(scenario, scenario::TraceFlows(scenario), scenario.bounds);
    EXPECT_EQ(file.network.servers.size(), 5);
    const bounds::Bounds exported = bounds::BoundNetwork(file.network, {scenario.bounds});
    EXPECT_EQ(exported.flows[2].best.seconds, data.best.seconds);
    EXPECT_EQ(exported.flows[2].hops[0].place, "s0->s1");
    EXPECT_GE(exported.queues[0].bytes.value(), 108'640);
}

} // namespace
} // namespace sdnsim::study
