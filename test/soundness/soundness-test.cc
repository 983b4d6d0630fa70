// No simulated packet may exceed any method's bound, nor any queue its backlog bound.
// SDNSIM_SOUNDNESS_CASES sets the number of cases, and SDNSIM_SOUNDNESS_SEED the first one's seed.
#include "sdnsim/bounds/bounds.h"
#include "sdnsim/check/checks.h"
#include "sdnsim/scenario/policy-paths.h"
#include "sdnsim/sim/run.h"
#include "soundness/random-case.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

namespace sdnsim::test {
namespace {

using calculus::Multiplexing;

struct Trial {
    explicit Trial(uint64_t seed, int64_t speed = 1)
        : text(DrawScenario(seed, speed)), scenario(ScenarioFromText(text)),
          graphs(scenario::TraceFlows(scenario)), record(sim::RunScenario(scenario)) {}

    bounds::Bounds Bound(const bounds::BoundSettings& settings) const {
        return bounds::BoundScenario(scenario, graphs, {settings});
    }

    /// Measured over bound; 0 if either is missing. The clock's rounding is taken off.
    double Ratio(size_t flow, const bounds::MethodBound& bound) const {
        const std::optional<check::DelayRecord>& delay = record.flows[flow].delay;
        if (!delay || !bound.seconds) {
            return 0;
        }
        const double roundingSeconds = 5e-12 * static_cast<double>(graphs[flow].hops.size());
        return (ToSeconds(delay->worst.delay) - roundingSeconds) / *bound.seconds / (1 + 1e-9);
    }

    std::string text;
    scenario::Scenario scenario;
    std::vector<model::ForwardingGraph> graphs;
    check::Record record;
};

/// What shows that the cases put the bounds to the test.
struct Coverage {
    int64_t delaysCompared = 0;
    int64_t backlogsCompared = 0;
    double largestRatio = 0;
    /// The flows or queues of which something was true.
    std::map<std::string, int64_t> counts;
};

void CheckDelays(const Trial& trial, const bounds::Bounds& bounds, Coverage& coverage) {
    for (size_t flow = 0; flow < bounds.flows.size(); ++flow) {
        for (const bounds::MethodBound& bound : bounds.flows[flow].methods) {
            const double ratio = trial.Ratio(flow, bound);
            EXPECT_LE(ratio, 1) << bound.method << " of " << bounds.flows[flow].name;
            EXPECT_NE(bound.seconds.has_value(), !bound.reason.empty()) << bound.method;
            coverage.delaysCompared += ratio > 0 ? 1 : 0;
            coverage.largestRatio = std::max(coverage.largestRatio, ratio);
            coverage.counts[bound.method + " within 5%"] += ratio > 0.95 ? 1 : 0;
        }
    }
}

void CheckReceivers(const Trial& trial, const bounds::Bounds& bounds, Coverage& coverage) {
    for (size_t flow = 0; flow < bounds.flows.size(); ++flow) {
        const bounds::FlowBound& bound = bounds.flows[flow];
        const std::vector<check::FlowRecord>& receivers = trial.record.flows[flow].receivers;
        ASSERT_EQ(bound.receiverSeconds.size(), receivers.size());
        for (size_t i = 0; i < receivers.size(); ++i) {
            if (const std::optional<double> seconds = bound.receiverSeconds[i];
                seconds && receivers[i].delay) {
                const Duration delay = receivers[i].delay->worst.delay;
                EXPECT_FALSE(check::ExceedsBound(delay, *seconds, trial.graphs[flow].hops.size()))
                    << bound.name << " to " << receivers[i].name;
                coverage.counts["nearer receiver within 5%"] +=
                    seconds < bound.best.seconds && ToSeconds(delay) > 0.95 * *seconds ? 1 : 0;
                ++coverage.counts["receivers"];
            }
        }
    }
}

void CheckBacklogs(const Trial& trial, const bounds::Bounds& bounds, Coverage& coverage) {
    for (const check::QueueRecord& queue : trial.record.queues) {
        const auto bound = std::ranges::find_if(bounds.queues, [&](const bounds::QueueBound& each) {
            return each.output == queue.output && each.input == queue.input &&
                   each.queue == queue.queue;
        });
        ASSERT_NE(bound, bounds.queues.end()) << queue.name;
        EXPECT_EQ(bound->name, queue.name);
        EXPECT_FALSE(bound->isLossless && queue.dropped > 0) << queue.name;
        if (bound->bytes) {
            EXPECT_LE(static_cast<double>(queue.peakBytes.count), *bound->bytes) << queue.name;
            EXPECT_LE(queue.peakPackets, *bound->packets) << queue.name;
            ++coverage.backlogsCompared;
            coverage.counts["backlog reached"] +=
                queue.peakPackets > 1 && queue.peakPackets == *bound->packets ? 1 : 0;
        }
    }
}

/// The bound on the wait in host and shaper, and the claim that a flow loses nothing.
void CheckIngressAndLoss(const Trial& trial, const bounds::Bounds& bounds, Coverage& coverage) {
    for (size_t flow = 0; flow < bounds.flows.size(); ++flow) {
        const bounds::FlowBound& bound = bounds.flows[flow];
        const check::FlowRecord& record = trial.record.flows[flow];
        if (bound.best.seconds && !bound.cut && !bound.lossCause) {
            EXPECT_EQ(record.Lost(), 0) << bound.name;
            ++coverage.counts["proved lossless"];
        }
        if (!record.delay) {
            continue;
        }
        EXPECT_FALSE(check::ExceedsBound(record.delay->maxShaper, bound.ingress.shaperSeconds,
                                         check::INGRESS_HOPS))
            << bound.name;
        if (const std::optional<double> total = bound.TotalSeconds()) {
            const Duration delay = record.totalDelay->worst.delay;
            EXPECT_FALSE(check::ExceedsBound(delay, *total,
                                             trial.graphs[flow].hops.size() + check::INGRESS_HOPS))
                << bound.name;
            coverage.counts["total within 5%"] += ToSeconds(delay) > 0.95 * *total ? 1 : 0;
        }
    }
}

void CheckNoWorseThanBlind(const bounds::Bounds& fifo, const bounds::Bounds& blind) {
    for (size_t flow = 0; flow < blind.flows.size(); ++flow) {
        for (size_t i = 0; i < blind.flows[flow].methods.size(); ++i) {
            const bounds::MethodBound& bound = fifo.flows[flow].methods[i];
            EXPECT_LE(bound.seconds.value_or(calculus::UNBOUNDED),
                      blind.flows[flow].methods[i].seconds.value_or(calculus::UNBOUNDED) *
                          (1 + 1e-6))
                << bound.method << " of " << fifo.flows[flow].name;
        }
    }
}

/// Only flows count whose crossbars make up much of their bound.
void CountMatchers(const Trial& trial, size_t flow, const bounds::FlowBound& bound,
                   Coverage& coverage) {
    double crossbarSeconds = 0;
    for (const bounds::HopBound& hop : bound.hops) {
        const bool isCrossbar = hop.place.find("input from") != std::string::npos;
        crossbarSeconds += isCrossbar ? hop.seconds.value_or(0) : 0;
    }
    const model::Port& port = trial.scenario.ports[trial.graphs[flow].hops.front().output];
    const queueing::CrossbarConfig& crossbar = trial.scenario.switches[port.node].fabric.crossbar;
    if (3 * crossbarSeconds > *bound.best.seconds) {
        const std::string name = crossbar.matcher + (crossbar.iterations ? " cut short" : "");
        ++coverage.counts["matcher " + name];
        coverage.counts["matcher " + name + " within 20%"] +=
            trial.Ratio(flow, bound.best) > 0.8 ? 1 : 0;
    }
}

void CountKinds(const Trial& trial, const bounds::Bounds& bounds, Coverage& coverage) {
    const auto flowsBySender = FlowsBySender(trial.scenario);
    for (size_t flow = 0; flow < bounds.flows.size(); ++flow) {
        ++coverage.counts["flows"];
        if (!bounds.flows[flow].best.seconds) {
            continue;
        }
        ++coverage.counts["bounded"];
        const std::vector<model::Hop>& hops = trial.graphs[flow].hops;
        const model::Port& port = trial.scenario.ports[hops.front().output];
        const auto architecture = trial.scenario.switches[port.node].fabric.architecture;
        const double ratio = trial.Ratio(flow, bounds.flows[flow].best);
        for (const std::string_view kind :
             {ArchitectureName(architecture), std::string_view(port.queues->scheduler)}) {
            coverage.counts[fmt::format("{} within half", kind)] += ratio > 0.5 ? 1 : 0;
        }
        CountMatchers(trial, flow, bounds.flows[flow], coverage);
        const model::Flow& stated = trial.scenario.flows[flow];
        if (flowsBySender[stated.sender].size() > 1) {
            ++coverage.counts[stated.shaper ? "shaped after a shared NIC"
                                            : "unshaped after a shared NIC"];
            coverage.counts["shared NIC within 5%"] += ratio > 0.95 ? 1 : 0;
        }
        coverage.counts["hashed within 5%"] += stated.isHashed && ratio > 0.95 ? 1 : 0;
        coverage.counts["beside transfers"] += trial.scenario.flows.back().transfers ? 1 : 0;
        if (stated.source && !stated.shaper) {
            const Value source = stated.source->Describe([](const std::string&) { return ""; });
            coverage.counts[fmt::format("unshaped {} within 5%", source.At("kind").AsText())] +=
                ratio > 0.95 ? 1 : 0;
        }
        coverage.counts["echo replies"] += IsEcho(stated) && stated.isAck ? 1 : 0;
        coverage.counts["tagged"] += hops.back().tags > 0 ? 1 : 0;
        coverage.counts["copied"] += trial.record.flows[flow].copies > 0 ? 1 : 0;
        coverage.counts["lossy"] += trial.record.flows[flow].Dropped() > 0 ? 1 : 0;
    }
}

void CheckTrial(const Trial& trial, bool lineShaping, Coverage& coverage) {
    const bounds::Bounds fifo = trial.Bound({.lineShaping = lineShaping});
    const bounds::Bounds blind =
        trial.Bound({.multiplexing = Multiplexing::Blind, .lineShaping = lineShaping});
    const bounds::Bounds byLoad = trial.Bound({.methods = {"utilisation"}});
    for (const bounds::Bounds* bounds : {&fifo, &blind, &byLoad}) {
        CheckDelays(trial, *bounds, coverage);
        CheckReceivers(trial, *bounds, coverage);
    }
    CheckBacklogs(trial, fifo, coverage);
    CheckBacklogs(trial, blind, coverage);
    CheckIngressAndLoss(trial, fifo, coverage);
    CheckNoWorseThanBlind(fifo, blind);
    CountKinds(trial, fifo, coverage);
}

TEST(Soundness, NoPacketOrQueueExceedsAnyBound) {
    const uint64_t first = FirstSeed();
    const uint64_t cases = CaseCount();
    Coverage coverage;
    for (uint64_t seed = first; seed < first + cases; ++seed) {
        const Trial trial(seed);
        CheckTrial(trial, seed % 8 != 0, coverage);
        ASSERT_FALSE(HasFailure()) << trial.text;
    }
    fmt::print("{} cases, {} delay bounds and {} backlog bounds compared, largest ratio {:.10f}\n",
               cases, coverage.delaysCompared, coverage.backlogsCompared, coverage.largestRatio);
    for (const auto& [what, count] : coverage.counts) {
        fmt::print("  {}: {}\n", what, count);
    }
    if (cases < USUAL_CASES) {
        return;
    }
    EXPECT_GT(2 * coverage.counts["bounded"], coverage.counts["flows"]);
    for (const char* what :
         {"tagged", "copied", "lossy", "backlog reached", "proved lossless", "total within 5%",
          "shaped after a shared NIC", "unshaped after a shared NIC", "shared NIC within 5%",
          "echo replies", "nearer receiver within 5%", "hashed within 5%", "beside transfers",
          "unshaped replay within 5%", "unshaped video within 5%"}) {
        EXPECT_GT(coverage.counts[what], 0) << what;
    }
    for (const std::string method : {"tfa", "sfa", "pmoo", "lp", "packet"}) {
        EXPECT_GT(coverage.counts[method + " within 5%"], 0) << method;
    }
    for (const std::string kind :
         {"oq", "moq", "iq", "voq", "cioq", "fifo", "priority", "wrr", "iwrr", "drr"}) {
        EXPECT_GT(coverage.counts[kind + " within half"], 0) << kind;
    }
    for (const std::string matcher :
         {"islip", "islip cut short", "oldest-cell-first", "priority", "reserved"}) {
        EXPECT_GT(coverage.counts["matcher " + matcher + " within 20%"], 0) << matcher;
    }
}

/// The network as if each flow had a NIC of its own, so that every envelope held after it.
model::Network WithoutSharing(const model::Network& shared) {
    model::Network network = shared;
    for (model::Flow& flow : network.flows) {
        network.hosts.push_back(shared.hosts[flow.sender]);
        flow.sender = network.hosts.size() - 1;
    }
    return network;
}

TEST(Soundness, ABoundThatIgnoresTheNicIsCaught) {
    int networkDelays = 0;
    int totalDelays = 0;
    for (uint64_t seed = 1; seed <= 300; ++seed) {
        if (DrawScenario(seed).find("hosts:") == std::string::npos) {
            continue;
        }
        const Trial trial(seed);
        const bounds::Bounds wrong = bounds::BoundScenario(WithoutSharing(trial.scenario),
                                                           trial.graphs, {{.methods = {"packet"}}});
        for (size_t flow = 0; flow < wrong.flows.size(); ++flow) {
            networkDelays += trial.Ratio(flow, wrong.flows[flow].best) > 1 ? 1 : 0;
            const std::optional<check::DelayRecord>& total = trial.record.flows[flow].totalDelay;
            const double seconds = wrong.flows[flow].TotalSeconds().value_or(calculus::UNBOUNDED);
            totalDelays += total && ToSeconds(total->worst.delay) > 1.001 * seconds ? 1 : 0;
        }
    }
    fmt::print("exceeded: {} bounds on the network delay, {} on the total\n", networkDelays,
               totalDelays);
    EXPECT_GT(networkDelays, 0);
    EXPECT_GT(totalDelays, 0);
}

/// The flows that exceed the best bound of the scenario's servers. Copies are left out.
int CountExceeding(const Trial& trial, const calculus::NetworkFile& file) {
    const bounds::Bounds bounds = bounds::BoundNetwork(
        file.network, {{.methods = {"tfa", "sfa", "pmoo"}, .lineShaping = file.lineShaping}});
    int count = 0;
    for (size_t flow = 0; flow < trial.scenario.flows.size(); ++flow) {
        const auto bound = std::ranges::find(bounds.flows, trial.scenario.flows[flow].name,
                                             &bounds::FlowBound::name);
        count += trial.record.flows[flow].copies == 0 && trial.Ratio(flow, bound->best) > 1 ? 1 : 0;
    }
    return count;
}

TEST(Soundness, ExportedServersAreSoundButNotIfTheyForgetPacketisation) {
    int exported = 0;
    int caught = 0;
    for (uint64_t seed = 1; seed <= 60; ++seed) {
        const Trial trial(seed);
        const std::vector<bounds::FlowBound> flows = trial.Bound({.methods = {"tfa"}}).flows;
        if (!std::ranges::all_of(flows, [](const auto& f) { return f.best.seconds.has_value(); })) {
            continue;
        }
        const std::string json =
            ToSaihuJson(bounds::ExportServers(trial.scenario, trial.graphs, {}));
        calculus::NetworkFile file = calculus::ReadSaihuJson(SourceText("servers.json", json));
        ASSERT_EQ(CountExceeding(trial, file), 0) << trial.text;
        ++exported;

        file.network.packetizer = false;
        for (calculus::Flow& flow : file.network.flows) {
            flow.minPacketBits = flow.maxPacketBits = 0;
        }
        caught += CountExceeding(trial, file) > 0 ? 1 : 0;
    }
    EXPECT_GE(exported, 20);
    EXPECT_GE(caught, 5);
}

TEST(Soundness, ScaleChangesNothing) {
    constexpr int64_t SPEED = 4000; // 400 Gbit/s, and 31 ns for a full frame
    Coverage coverage;
    for (uint64_t seed = 1; seed <= 40; ++seed) {
        const Trial fast(seed, SPEED);
        const scenario::Scenario slow = ScenarioFromText(DrawScenario(seed));
        const bounds::Bounds slowBounds =
            bounds::BoundScenario(slow, scenario::TraceFlows(slow), {});
        const bounds::Bounds fastBounds = fast.Bound({});
        CheckDelays(fast, fastBounds, coverage);
        CheckBacklogs(fast, fastBounds, coverage);
        for (size_t flow = 0; flow < slow.flows.size(); ++flow) {
            for (size_t i = 0; i < slowBounds.flows[flow].methods.size(); ++i) {
                const bounds::MethodBound& bound = slowBounds.flows[flow].methods[i];
                EXPECT_NEAR(fastBounds.flows[flow].methods[i].seconds.value_or(0) * SPEED,
                            bound.seconds.value_or(0), 1e-4 * bound.seconds.value_or(0))
                    << bound.method << " of " << slow.flows[flow].name;
            }
        }
        ASSERT_FALSE(HasFailure()) << fast.text;
    }
    EXPECT_GT(coverage.largestRatio, 0.95);
}

} // namespace
} // namespace sdnsim::test
