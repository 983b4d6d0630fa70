// How 2PC and 3PC behave when nodes or links fail, weaknesses included. A message takes 1 ms.
#include "consensus/leaderless-protocols.h"

#include <gtest/gtest.h>

namespace sdnsim::consensus {
namespace {

using namespace std::chrono_literals;

TEST(TwoPhaseCommit, AbortsRivalCoordinatorsAndRetries) {
    Script script(TWO_PC, 4);
    script.Add(1, "p", "a");
    script.Add(2, "q", "b");
    script.RunFor(2ms);
    EXPECT_EQ(script.Count("abort"), 2 * 3);
    script.RunFor(50ms);
    EXPECT_EQ(script.KeysAt(3), "pq");
}

TEST(TwoPhaseCommit, BlocksWhileTheCoordinatorIsDownAndAbortsAtItsRestart) {
    Script script(TWO_PC, 5);
    script.Add(4, "p", "a");
    script.Crash(4);
    script.RunFor(5ms);
    script.Add(1, "q", "b");
    script.RunFor(5s);
    EXPECT_TRUE(script.learned.empty());
    EXPECT_EQ(script.Count("prepare"), 4) << "node 1 is locked, and cannot even try";
    script.Start(4);
    script.RunFor(100ms);
    EXPECT_EQ(script.Recoveries("restarted coordinator"), 1);
    EXPECT_EQ(script.KeysAt(0), "pq");
}

TEST(TwoPhaseCommit, LeavesParticipantsInDoubtUntilTheCoordinatorReadsItsLog) {
    Script script(TWO_PC, 3);
    script.drops = [](NodeId, const Message& message) { return message.type == "commit"; };
    const CommandId id = script.Add(2, "p", "a");
    script.RunFor(2ms);
    script.Crash(2);
    script.RunFor(5s);
    EXPECT_EQ(script.Outcome(id), "accepted");
    EXPECT_EQ(script.KeysAt(0) + script.KeysAt(1), "");
    script.Start(2);
    script.RunFor(200ms);
    EXPECT_EQ(script.KeysAt(0) + script.KeysAt(1), "pp");
}

TEST(TwoPhaseCommit, BlocksWhileAnyParticipantIsDownAndCannotReplaceTheLeader) {
    Script script(TWO_PC, 5);
    script.Crash(0);
    script.Add(4, "p", "a");
    script.RunFor(5s);
    EXPECT_TRUE(script.learned.empty());
    EXPECT_EQ(script.Count(Event::Kind::Leading), 1);
    script.Start(0);
    EXPECT_TRUE(script.AwaitAnswers(1, 1s));
}

TEST(ThreePhaseCommit, EndsADeadCoordinatorsTransactionByWhetherItWasPreCommitted) {
    for (const auto& [diesAt, keys] : {std::pair(1ms, ""), std::pair(2ms, "p")}) {
        Script script(THREE_PC, 5);
        script.drops = [](NodeId from, const Message& message) {
            return from == 4 && message.type == "pre-commit" && message.to != 2;
        };
        script.Add(4, "p", "a");
        script.RunFor(diesAt);
        script.Crash(4);
        script.RunFor(1s);
        EXPECT_EQ(script.Recoveries("termination"), 1);
        EXPECT_EQ(script.KeysAt(3), keys);
        EXPECT_LT(script.Latency(1), 200ms);
    }
}

TEST(ThreePhaseCommit, GoesOnWithOneNodeLeftAndTakesTheOthersBack) {
    Script script(THREE_PC, 3);
    script.Crash(0);
    script.Crash(1);
    EXPECT_EQ(script.Latency(2), 104ms) << "one timeout";
    EXPECT_EQ(script.Latency(2), 0ms);
    EXPECT_TRUE(script.At(2).Generation());
    script.StartAll();
    script.RunFor(100ms);
    script.Latency(2);
    script.Latency(2);
    script.Crash(2);
    EXPECT_LT(script.Latency(0), 1s);
}

TEST(ThreePhaseCommit, WaitsForAllAfterATotalFailure) {
    Script script(THREE_PC, 3);
    script.Crash(0);
    script.Crash(1);
    script.Add(2, "p", "a");
    ASSERT_TRUE(script.AwaitAnswers(1, 1s));
    script.Crash(2);
    script.Start(0);
    script.Start(1);
    const CommandId q = script.Add(1, "q", "a");
    script.RunFor(3s);
    EXPECT_EQ(script.Outcome(q), "open");
    script.Start(2);
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(q), "rejected against p");
}

TEST(ThreePhaseCommit, CommitsOnOneSideOfAPartitionAndAbortsOnTheOther) {
    Script script(THREE_PC, 4);
    script.Add(0, "p", "a");
    script.RunFor(1500us);
    script.Split(2);
    script.RunFor(1s);
    EXPECT_GE(script.Count("abort"), 1);
    EXPECT_EQ(script.KeysAt(1), "p");
    EXPECT_EQ(script.KeysAt(2), "");
}

TEST(ThreePhaseCommit, AcceptsConflictingAddsAfterAFalseSuspicion) {
    Script script(THREE_PC, 2);
    script.links.delay = 200ms;
    const CommandId p = script.Add(0, "p", "a");
    const CommandId q = script.Add(1, "q", "a");
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(p), "accepted");
    EXPECT_EQ(script.Outcome(q), "accepted");
    EXPECT_NE(ProtocolOf(THREE_PC)->Warning(), "");
}

TEST(ThreePhaseCommit, StillAnswersEveryRequestAfterItHasDisagreed) {
    RandomStream random(1, "splits");
    for (NodeId round = 0; round < 40; ++round) {
        Script script(THREE_PC, 5, HastyOptions()[round % 4]);
        constexpr NodeId COMMANDS = 30;
        for (NodeId command = 0; command < COMMANDS; ++command) {
            if (random.Chance(0.3)) {
                script.Split(static_cast<NodeId>(random.Below(5)));
            }
            script.Add(static_cast<NodeId>(random.Below(5)), std::to_string(command), "a");
            script.RunFor(random.Below(20) * 1ms);
        }
        script.drops = nullptr;
        EXPECT_TRUE(script.AwaitAnswers(COMMANDS, 2s)) << round;
    }
}

} // namespace
} // namespace sdnsim::consensus
