// What majority-vote, 2PC and 3PC must all do: cost what the paper says, make progress on a bad
// network, and stay small.
#include "consensus/damage.h"
#include "consensus/leaderless-protocols.h"
#include "sdnsim/base/json.h"
#include "sdnsim/consensus/codec.h"
#include "support/test-support.h"

#include <malloc.h>

namespace sdnsim::consensus {
namespace {

using namespace std::chrono_literals;

struct Costs {
    ProtocolKind kind;
    /// For one update among so many nodes.
    size_t (*messages)(size_t nodes) = nullptr;
    /// Until the requesting node has its answer.
    int delays = 0;
};

class Leaderless : public testing::TestWithParam<Costs> {
  protected:
    static const ProtocolKind& Kind() { return GetParam().kind; }
};

INSTANTIATE_TEST_SUITE_P(
    , Leaderless,
    testing::Values(Costs{MAJORITY_VOTE, [](size_t n) { return (2 * (n / 2)) + n - 1; }, 2},
                    Costs{TWO_PC, [](size_t n) { return 4 * (n - 1); }, 2},
                    Costs{THREE_PC, [](size_t n) { return 6 * (n - 1); }, 4}),
    [](const auto& test) { return std::string(test.param.kind.name.substr(0, 8)); });

/// Gives the nodes so many adds in turn, all at once.
void Flood(Script& script, NodeId commands) {
    for (NodeId command = 0; command < commands; ++command) {
        script.Add(command % script.Size(), std::to_string(command), command % 2 == 0 ? "a" : "");
    }
}

TEST_P(Leaderless, HasTheTimingOptionsOfGenPaxosAndNoOthers) {
    const Value described = ProtocolOf(Kind(), R"({"heartbeat": "1s", "log": 9})")->Describe();
    EXPECT_EQ(described.At("timeout").AsDuration(), 5s);
    EXPECT_EQ(described.At("log").AsInteger(), 9);
    EXPECT_EQ(ToJson(Kind().read(described)->Describe()), ToJson(described));
    EXPECT_TRUE(test::Refuses([] { ProtocolOf(Kind(), R"({"rounds": "fast"})"); }, "rounds"));
}

TEST_P(Leaderless, CostsTheSameWhoeverAsksAndWhateverTheOutcome) {
    for (const NodeId nodes : {1, 2, 3, 10, 31, 100}) {
        Script script(Kind(), nodes);
        for (const NodeId asker : {nodes - 1, NodeId{0}, nodes / 2, nodes / 3}) {
            const bool isFirst = script.answers.empty();
            const Duration start = script.Now();
            script.messages.clear();
            const CommandId id = script.Add(asker, "p", "a");
            script.RunFor(30ms);
            EXPECT_EQ(script.Outcome(id), isFirst ? "accepted" : "rejected against p");
            EXPECT_EQ(script.answers[id].at - start, nodes == 1 ? 0ms : GetParam().delays * 1ms);
            EXPECT_EQ(script.messages.size(), GetParam().messages(nodes)) << nodes;
            for (const Message& message : script.messages) {
                ASSERT_EQ(message.commands, std::vector{id}) << message.type;
            }
        }
    }
}

TEST_P(Leaderless, RepeatsNothingAtAnyDelayWithinTheHint) {
    for (const Duration hint : {0ms, 1ms, 300ms}) {
        Script script(Kind(), 7, R"({"retry": "1us"})", hint);
        script.links = {.delay = 0ms, .jitter = hint};
        for (int command = 0; command < 40; ++command) {
            script.Remove(5, "p");
        }
        script.RunFor(200ms + 240 * hint);
        EXPECT_EQ(script.answers.size(), 40);
        EXPECT_EQ(script.messages.size(), 40 * GetParam().messages(7));
        EXPECT_EQ(script.Count(Event::Kind::Election), 0);
    }
}

TEST_P(Leaderless, AnswersHundredsOfRivalRequestsOnAnyNetwork) {
    for (const Links& links :
         {Links{}, Links{.delay = 0ms}, Links{.jitter = 1ms, .loss = 0.3}, Links{.delay = 20ms}}) {
        Script script(Kind(), 5, "{}", std::min<Duration>(links.delay, 1ms));
        script.links = links;
        Flood(script, 200);
        ASSERT_TRUE(script.AwaitAnswers(200, 100s));
        EXPECT_EQ(
            std::ranges::count_if(
                script.answers, [](const auto& row) { return !row.second.decision.IsAccepted(); }),
            99);
    }
}

TEST_P(Leaderless, LetsThirtyRivalsTakeTurns) {
    Script script(Kind(), 30);
    Flood(script, 30);
    EXPECT_TRUE(script.AwaitAnswers(30, 2s));
}

TEST_P(Leaderless, DoesNotLetABusyNodeStarveAnother) {
    for (const auto& [busy, other] : {std::pair(0, 4), std::pair(4, 3), std::pair(4, 0)}) {
        Script script(Kind(), 5);
        for (int command = 0; command < 400; ++command) {
            script.Remove(busy, "p");
        }
        script.RunFor(10500us);
        const CommandId id = script.Add(other, "q", "");
        script.AwaitAnswers(40, 1s);
        EXPECT_EQ(script.Outcome(id), "accepted") << busy << " starves " << other;
    }
}

TEST_P(Leaderless, GivesARestartedLeaderANewGeneration) {
    Script script(Kind(), 3);
    EXPECT_EQ(script.At(0).Generation(), 1);
    script.Crash(0);
    script.Start(0);
    EXPECT_EQ(script.At(0).Generation(), std::nullopt);
    script.RunFor(10ms);
    EXPECT_EQ(script.At(0).Generation(), 2);
}

TEST_P(Leaderless, DoesNotGrowWithHistory) {
    Cluster cluster(ProtocolOf(Kind(), R"({"log": 16})"), 3, 1ms);
    cluster.links.loss = 0.02;
    cluster.StartAll();
    const auto churn = [&](int rounds) {
        for (int round = 0; round < rounds; ++round) {
            cluster.Propose(1, Command::Add("p", "a"));
            cluster.Propose(2, Command::Add("q", "a"));
            cluster.RunFor(50ms);
        }
        cluster.RunFor(1s);
        return std::pair(Encode(cluster.Durable(0)).size(), mallinfo2().uordblks);
    };
    const auto [earlyDurable, earlyHeap] = churn(100);
    const auto [lateDurable, lateHeap] = churn(900);
    EXPECT_TRUE(cluster.At(0).IsDecided({2, 1000}));
    // A byte kept for each of the 1,800 commands would break either.
    EXPECT_LT(lateDurable, earlyDurable + 50);
    EXPECT_LT(lateHeap, earlyHeap + (size_t{3} * 1800));
}

TEST_P(Leaderless, IsNeitherCrashedNorHungByDamagedPackets) {
    std::map<std::string_view, std::string> samples;
    Script source(Kind(), 3, R"({"log": 1})");
    source.links.loss = 0.3;
    source.drops = [&](NodeId, const Message& message) {
        samples.emplace(message.type, message.bytes);
        return false;
    };
    Flood(source, 30);
    source.RunFor(1s);
    ASSERT_GE(samples.size(), 10);
    ExpectDamageToDoNoHarm(Kind(), samples);
}

/// Whether three nodes decide their rival adds in one order, if any message that was ever sent may
/// arrive at any time, but no word of a decision does. Many attempts at one order number then
/// overlap, which the schedules seldom bring about.
bool AgreesInChaos(const ProtocolKind& kind, uint64_t seed, size_t& decided) {
    RandomStream random(seed, "chaos");
    Script script(kind, 3, R"({"heartbeat": "1ms", "timeout": "3ms", "retry": "3ms"})", 0ms);
    std::vector<std::pair<NodeId, Message>> sent;
    script.drops = [&](NodeId from, const Message& message) {
        if (!message.isHeartbeat && message.type != "commit" && message.type != "lagging" &&
            message.type != "inquiry") {
            sent.emplace_back(from, message);
        }
        return true;
    };
    for (NodeId node = 0; node < 3; ++node) {
        script.Add(node, std::to_string(node), "a");
    }
    for (int action = 0; action < 150; ++action) {
        if (random.Chance(0.1)) {
            const auto node = static_cast<NodeId>(random.Below(3));
            script.Crash(node);
            script.Start(node);
        } else if (random.Chance(0.15)) {
            script.RunFor(3ms);
        } else {
            const size_t age =
                random.Below(std::min<size_t>(sent.size(), random.Chance(0.7) ? 4 : 20));
            const auto [from, message] = sent[sent.size() - 1 - age];
            script.Deliver(from, message.to, message.bytes);
        }
    }
    decided += script.answers.empty() ? 0 : 1;
    const std::set<std::string> outcomes = {"", script.KeysAt(0), script.KeysAt(1),
                                            script.KeysAt(2)};
    return outcomes.size() <= 2;
}

TEST(Chaos, BreaksNeitherMajorityVoteNor2pc) {
    for (const ProtocolKind& kind : {MAJORITY_VOTE, TWO_PC}) {
        size_t decided = 0;
        for (uint64_t seed = 0; seed < 1000; ++seed) {
            ASSERT_TRUE(AgreesInChaos(kind, seed, decided)) << kind.name << ", seed " << seed;
        }
        EXPECT_GT(decided, 200) << kind.name;
    }
}

TEST(Chaos, Breaks3pc) {
    size_t decided = 0;
    uint64_t seed = 0;
    while (seed < 1000 && AgreesInChaos(THREE_PC, seed, decided)) {
        ++seed;
    }
    EXPECT_LT(seed, 1000);
}

} // namespace
} // namespace sdnsim::consensus
