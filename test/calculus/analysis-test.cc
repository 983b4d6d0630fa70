// The entry point on networks small enough for closed forms.
#include "sdnsim/calculus/analysis.h"

#include <gtest/gtest.h>

#include <cmath>

namespace sdnsim::calculus {
namespace {

constexpr Multiplexing FIFO = Multiplexing::Fifo;

/// Servers s0, s1, ... with lines as fast as their service, and flows f0, f1, ...
Network Uniform(size_t serverCount, RateLatency service, Bucket bucket,
                const std::vector<Path>& paths) {
    Network network;
    for (size_t i = 0; i < serverCount; ++i) {
        network.servers.push_back(
            {"s" + std::to_string(i), ServiceCurve::Of(service), service.rateBps});
    }
    for (const Path& path : paths) {
        network.flows.push_back(
            {"f" + std::to_string(network.flows.size()), path, {}, ArrivalCurve::Of(bucket)});
    }
    return network;
}

/// Four servers of rate 1, each the first of a flow that crosses them all.
Network FourRing(double load) {
    return Uniform(4, {1, 1}, {1, load / 4},
                   {{0, 1, 2, 3}, {1, 2, 3, 0}, {2, 3, 0, 1}, {3, 0, 1, 2}});
}

double Seconds(const Analysis& analysis, size_t flow, Method method) {
    return analysis.flows.at(flow).Find(method)->seconds.value_or(UNBOUNDED);
}

TEST(Analysis, ALonePacketOverFiveSwitchesTakesFivePacketTimesAndThePropagation) {
    Network network = Uniform(5, {1e8, 0}, {12'304, 1e3}, {{0, 1, 2, 3, 4}});
    network.packetizer = true;
    network.flows[0].maxPacketBits = 12'304;
    for (size_t server = 0; server < 4; ++server) {
        network.servers[server].constantDelaySeconds = 1e-3;
    }
    for (const auto& [name, multiplexing] : MULTIPLEXINGS) {
        const Analysis analysis = Analyze(network, {{}, multiplexing, true});
        for (const Method method : {Method::Tfa, Method::Sfa, Method::Pmoo, Method::Lp}) {
            EXPECT_NEAR(Seconds(analysis, 0, method), 5 * 123.04e-6 + 4e-3, 1e-12) << name;
        }
    }
}

TEST(Analysis, ExplainsEachHopAndTheBottleneck) {
    Network network = Uniform(3, {10, 1}, {5, 2}, {{0, 1}, {1}});
    network.servers[0].constantDelaySeconds = 100;
    const Analysis analysis = Analyze(network);
    const PathBounds& path = analysis.flows[0].paths.at(0);
    EXPECT_DOUBLE_EQ(path.hops.at(0).delaySeconds, 1.5);
    EXPECT_DOUBLE_EQ(path.hops.at(1).delaySeconds, 15.0 / 8 + 7.0 / 8);
    EXPECT_EQ(path.bottleneck, 1U);
    EXPECT_EQ(path.arrival, ArrivalCurve::Of({7, 2}));
    EXPECT_EQ(path.leftover, ServiceCurve::Of({8, 15.0 / 8}));
    EXPECT_NEAR(path.bestSeconds, 100 + 1 + 15.0 / 8 + 5.0 / 8, 1e-9);
    EXPECT_TRUE(analysis.flows[0].best.exact);
    EXPECT_DOUBLE_EQ(analysis.servers[1].backlogBits, 12 + 4);
    EXPECT_DOUBLE_EQ(analysis.servers[1].load, 0.4);
    EXPECT_EQ(analysis.servers[2].backlogBits, 0);
}

TEST(Analysis, MulticastCountsOnceAndGetsItsWorstPath) {
    Network network = Uniform(3, {10, 1}, {5, 6}, {{0, 1}});
    network.flows[0].multicast = {{0, 2}};
    network.servers[2].constantDelaySeconds = 7;
    const Analysis analysis = Analyze(network);
    EXPECT_DOUBLE_EQ(analysis.servers[0].load, 0.6);
    EXPECT_NEAR(analysis.flows[0].paths.at(0).bestSeconds, 2.5, 1e-9);
    EXPECT_NEAR(analysis.flows[0].best.seconds.value(), 9.5, 1e-9);
}

TEST(Analysis, FlowsOnOneInputLineCannotBurstTogether) {
    Network network = Uniform(1, {10, 1}, {50, 1}, {{0}, {0}});
    network.inputLines = {{"line", 10}};
    for (Flow& flow : network.flows) {
        flow.inputLine = 0;
        flow.maxPacketBits = 5;
    }
    EXPECT_NEAR(Analyze(network, {{}, FIFO, false}).flows[0].best.seconds.value(), 11, 1e-9);
    EXPECT_NEAR(Analyze(network, {{}, FIFO, true}).flows[0].best.seconds.value(), 1.5, 1e-9);
}

TEST(Analysis, LineShapingTightensBlindBoundsToo) {
    Network network = Uniform(2, {10, 0}, {100, 1}, {{1}, {0, 1}});
    network.servers[0] = {"slow", ServiceCurve::Of({2, 0}), 2};
    const Analysis shaped = Analyze(network, {.lineShaping = true});
    for (const Method method : {Method::Sfa, Method::Lp}) {
        EXPECT_NEAR(Seconds(Analyze(network), 0, method), 200.0 / 9, 1e-9);
        EXPECT_NEAR(Seconds(shaped, 0, method), 100.0 / 8, 1e-9);
    }
    EXPECT_FALSE(shaped.flows[0].best.exact);
}

TEST(Analysis, TheLpIsNotCalledExactWhereAServerIsUnfolded) {
    const Analysis analysis = Analyze(Uniform(3, {20, 20}, {25, 5}, {{0, 2}, {0, 1, 2}, {0, 1}}));
    EXPECT_FALSE(analysis.flows[0].Find(Method::Lp)->exact);
    EXPECT_LE(Seconds(analysis, 0, Method::Lp), Seconds(analysis, 0, Method::Pmoo) + 1e-9);
    EXPECT_TRUE(analysis.flows[2].Find(Method::Lp)->exact);
}

TEST(Analysis, AFullServerHasABoundHoweverItsRatesRound) {
    for (const size_t count : {3U, 7U, 10U, 49U, 300U}) {
        const auto n = static_cast<double>(count);
        const Network network = Uniform(1, {0.1, 1}, {1, 0.1 / n}, std::vector(count, Path{0}));
        const Analysis blind = Analyze(network, {.flows = {{0}}});
        for (const Method method : {Method::Sfa, Method::Pmoo, Method::Lp}) {
            EXPECT_NEAR(Seconds(blind, 0, method), n + 10 * n * n, 1e-6 * n * n);
        }
        EXPECT_EQ(blind.flows[0].Find(Method::Tfa)->obstacle->reason,
                  "server 's0' has no capacity to spare, so it may stay backlogged for ever");
        EXPECT_NEAR(Seconds(Analyze(network, {{Method::Tfa}, FIFO}), 0, Method::Tfa), 1 + 10 * n,
                    1e-6);
    }
}

TEST(Analysis, OverloadCostsOnlyTheFlowsDownstreamOfIt) {
    // f2 meets the overloading f0 later, and f3 meets it earlier.
    Network network = Uniform(3, {10, 1}, {5, 2}, {{0, 1, 2}, {1}, {2}, {0}});
    network.flows[1].arrival = ArrivalCurve::Of({5, 10});
    for (const auto& [name, multiplexing] : MULTIPLEXINGS) {
        const Analysis analysis = Analyze(network, {.multiplexing = multiplexing});
        for (const size_t flow : {0U, 1U, 2U}) {
            const Obstacle obstacle = analysis.flows[flow].best.obstacle.value();
            EXPECT_EQ(obstacle.cause, Cause::Overload);
            EXPECT_EQ(obstacle.reason, "server 's1' is overloaded: its load is 120%");
        }
        EXPECT_TRUE(analysis.flows[3].best.seconds);
        EXPECT_EQ(analysis.servers[2].backlogBits, UNBOUNDED);
        EXPECT_EQ(analysis.servers[2].obstacle->server, 1U);
    }
}

TEST(Analysis, AnUnshapedNeighbourIsNamedUnlessASlowLineTamesIt) {
    Network network = Uniform(2, {10, 1}, {5, 2}, {{1}, {0, 1}});
    network.flows[1].arrival = {};
    network.servers[0] = {"slow", ServiceCurve::Of({4, 0}), 4};
    const Obstacle obstacle = Analyze(network).flows[0].best.obstacle.value();
    EXPECT_EQ(obstacle.cause, Cause::Unshaped);
    EXPECT_EQ(obstacle.flow, 1U);
    EXPECT_EQ(obstacle.reason, "flow 'f1' is unshaped at server 's1'");

    const Analysis shaped = Analyze(network, {.lineShaping = true});
    for (const Method method : {Method::Sfa, Method::Pmoo, Method::Lp}) {
        EXPECT_NEAR(Seconds(shaped, 0, method), 15.0 / 6, 1e-9);
    }
    EXPECT_EQ(shaped.flows[1].best.obstacle->reason, "flow 'f1' is unshaped at server 'slow'");
}

TEST(Analysis, ARingIsBoundedByItsFixedPointAndByItsUtilisation) {
    // Textbook TFA: d = 1 + 4 + (0 + 1 + 2 + 3) d load / 4. It is stable below a load of 2/3.
    for (const double load : {0.1, 0.3, 0.66}) {
        const Analysis analysis = Analyze(FourRing(load), {.multiplexing = FIFO});
        EXPECT_TRUE(analysis.servers[0].onCycle);
        EXPECT_LE(Seconds(analysis, 0, Method::Tfa), 4 * 5 / (1 - 1.5 * load));
        EXPECT_GT(Seconds(analysis, 0, Method::Tfa), 4 * 5);
        EXPECT_LT(Seconds(analysis, 0, Method::Lp), Seconds(analysis, 0, Method::Tfa));
        EXPECT_DOUBLE_EQ(Seconds(analysis, 0, Method::Utilisation),
                         load < 1.0 / 3 ? 4 * 5 / (1 - 3 * load) : UNBOUNDED);
    }
    const auto utilisation = [](double load, Multiplexing multiplexing) {
        return Analyze(FourRing(load), {{Method::Utilisation}, multiplexing}).flows[0].best;
    };
    EXPECT_EQ(utilisation(1.0 / 3, FIFO).obstacle->reason,
              "needs every load upstream below 33.33%, and one is 33.33%");
    EXPECT_EQ(utilisation(0.1, Multiplexing::Blind).obstacle->reason, "needs FIFO multiplexing");
}

TEST(Analysis, AnUnstableCycleIsNamedAndSparesTheRest) {
    Network network = FourRing(0.98);
    network.servers.push_back({"before", ServiceCurve::Of({1, 1})});
    network.flows[0].path.insert(network.flows[0].path.begin(), 4);
    network.flows.push_back({"bystander", {4}, {}, ArrivalCurve::Of({1, 0.1})});
    for (const auto& [name, multiplexing] : MULTIPLEXINGS) {
        const Analysis analysis = Analyze(network, {.multiplexing = multiplexing});
        EXPECT_EQ(
            analysis.flows[1].best.obstacle.value().reason,
            "server 's0' (load 98%) is on a cyclic dependency that could not be proved stable");
        EXPECT_TRUE(analysis.flows[4].best.seconds);
    }
}

TEST(Analysis, TheBudgetFirstCutsTheLpAndThenLeavesMethodsOut) {
    const Network network = Uniform(3, {10, 1}, {5, 2}, {{2}, {0, 1, 2}, {0, 1}, {1, 2}});
    const auto analyze = [&](double budget) {
        return Analyze(network, {.flows = {{0}}, .workBudget = budget});
    };
    const Analysis full = analyze(UNBOUNDED);
    EXPECT_TRUE(full.flows[0].best.exact);
    const Analysis cut = analyze(20);
    EXPECT_FALSE(cut.flows[0].best.exact);
    EXPECT_GT(Seconds(cut, 0, Method::Lp), Seconds(full, 0, Method::Lp));
    EXPECT_TRUE(cut.leftOut.empty());
    EXPECT_EQ(analyze(5).leftOut, std::vector{Method::Lp});
    const Analysis least = analyze(0);
    EXPECT_EQ(least.leftOut, (std::vector{Method::Pmoo, Method::Lp}));
    EXPECT_EQ(least.flows[0].Find(Method::Lp)->obstacle->cause, Cause::OverBudget);
    EXPECT_EQ(least.flows[0].best.method, Method::Sfa);
}

TEST(Analysis, ThousandsOfDifferentFlowsLeaveEachASmallCurveThatIsNearlyExact) {
    Network network = Uniform(1, {1.8e9, 0}, {}, std::vector(2000, Path{0}));
    std::vector<ArrivalCurve> curves;
    curves.reserve(network.flows.size());
    for (Flow& flow : network.flows) {
        const double burstBits = 1e4 + 10 * static_cast<double>(curves.size());
        flow.arrival = ArrivalCurve({{1e3, 1e6}, {burstBits, 1e4}});
        curves.push_back(flow.arrival);
    }
    const double exactSeconds = HorizontalDeviation(
        curves[0], LeftoverBlind(network.servers[0].service, Sum(std::span(curves).subspan(1))));
    const Analysis analysis = Analyze(network, {.methods = {Method::Sfa}, .flows = {{0}}});
    EXPECT_GE(Seconds(analysis, 0, Method::Sfa), exactSeconds * (1 - 1e-9));
    EXPECT_LE(Seconds(analysis, 0, Method::Sfa), exactSeconds * 1.01);
    EXPECT_LE(analysis.flows[0].paths.at(0).leftover.Pieces().size(), 320U);
}

TEST(Analysis, DegenerateNetworksHaveAnswers) {
    EXPECT_TRUE(Analyze({}).flows.empty());
    for (const auto& [name, multiplexing] : MULTIPLEXINGS) {
        const Options options{{}, multiplexing, true};
        const Network silent = Uniform(2, {10, 0}, {0, 0}, {{0, 1}, {1, 0}});
        const Analysis analysis = Analyze(silent, options);
        for (const Bound& bound : analysis.flows[0].methods) {
            EXPECT_NEAR(bound.seconds.value(), 0, 1e-12);
        }
        const Network stopped = Uniform(1, {0, 0}, {1, 1}, {{0}});
        EXPECT_EQ(Analyze(stopped, options).flows[0].best.obstacle->reason,
                  "server 's0' guarantees no service");
    }
}

TEST(Analysis, RefusesBrokenNetworks) {
    for (const Path& path : {Path{}, Path{2}, Path{0, 1, 0}}) {
        EXPECT_THROW(Analyze(Uniform(2, {10, 1}, {5, 2}, {path})), std::invalid_argument);
    }
    EXPECT_THROW(Analyze(Uniform(1, {10, -1}, {5, 2}, {{0}})), std::invalid_argument);
    EXPECT_THROW(Analyze(Uniform(1, {10, 1}, {-5, 2}, {{0}})), std::invalid_argument);
    Network network = Uniform(1, {10, 1}, {5, 2}, {{0}});
    EXPECT_THROW(Analyze(network, {.flows = {{1}}}), std::invalid_argument);
    network.servers[0].capacityBps = 9;
    EXPECT_THROW(Analyze(network), std::invalid_argument);
}

} // namespace
} // namespace sdnsim::calculus
