// The four cases of failure in section 4 of the paper, its figure 3(b), and the gaps that it
// leaves.
#include "consensus/leaderless-protocols.h"

#include <gtest/gtest.h>

namespace sdnsim::consensus {
namespace {

using namespace std::chrono_literals;

TEST(MajorityVote, OrdersRivalsThatSplitTheVote) {
    Script script(MAJORITY_VOTE, 5);
    const CommandId p = script.Add(0, "p", "a");
    const CommandId q = script.Add(1, "q", "a");
    script.RunFor(50ms);
    EXPECT_GE(script.Count("cancel"), 2);
    EXPECT_GE(script.Recoveries("unfinished round"), 1);
    EXPECT_NE(script.Outcome(p) == "accepted", script.Outcome(q) == "accepted");
    EXPECT_EQ(script.learned[4].size(), 2);
    EXPECT_EQ(script.learned[4], script.learned[0]);
}

TEST(MajorityVote, FinishesTheUpdateOfAnInitiatorThatDied) {
    Script script(MAJORITY_VOTE, 5);
    const CommandId id = script.Add(4, "p", "a");
    script.Crash(4);
    script.RunFor(200ms);
    EXPECT_EQ(script.Recoveries("silent initiator"), 1);
    EXPECT_EQ(script.KeysAt(3), "p");
    script.Start(4);
    script.RunFor(50ms);
    EXPECT_EQ(script.Outcome(id), "accepted");
}

TEST(MajorityVote, ReplacesSilentVotersOnceWithAlmostHalfDown) {
    for (const NodeId nodes : {10, 31, 100}) {
        Script script(MAJORITY_VOTE, nodes);
        for (NodeId node = 1; node <= (nodes - 1) / 2; ++node) {
            script.Crash(node);
        }
        script.Add(nodes - 1, "p", "");
        ASSERT_TRUE(script.AwaitAnswers(1, 11ms));
        script.RunFor(5ms);
        script.messages.clear();
        script.Add(0, "q", "");
        EXPECT_TRUE(script.AwaitAnswers(2, 2ms));
        EXPECT_EQ(script.Recoveries("silent voter"), 1);
        EXPECT_LE(script.messages.size(), 2 * nodes);
    }
}

TEST(MajorityVote, CommitsNothingWithoutAMajority) {
    Script script(MAJORITY_VOTE, 10);
    script.Split(5);
    script.Add(0, "p", "a");
    script.Add(9, "q", "b");
    script.RunFor(2s);
    EXPECT_TRUE(script.learned.empty());
    EXPECT_EQ(script.Count(Event::Kind::Leading), 1);
    script.drops = nullptr;
    EXPECT_TRUE(script.AwaitAnswers(2, 1s));
}

TEST(MajorityVote, CatchesUpByOrderNumberOrFromASnapshot) {
    for (const int missed : {3, 4}) {
        Script script(MAJORITY_VOTE, 5, R"({"log": 3})");
        script.Crash(4);
        for (int command = 0; command < missed; ++command) {
            script.Add(0, std::to_string(command), "");
        }
        script.RunFor(20ms);
        script.Start(4);
        script.RunFor(20ms);
        EXPECT_EQ(script.At(4).Live(), script.At(0).Live());
        EXPECT_EQ(script.Count(Event::Kind::Snapshot), missed - 3);
    }
}

TEST(MajorityVote, KeepsAVoteForAnInitiatorThatIsOnlySlow) {
    Script script(MAJORITY_VOTE, 3);
    script.Add(2, "p", "a");
    script.RunFor(1500us);
    script.Pause(2, 1s); // Node 0's ok is on its way, and node 2 will commit on it.
    const CommandId q = script.Add(1, "q", "a");
    script.RunFor(500ms);
    EXPECT_EQ(script.Outcome(q), "rejected against p");
    script.RunFor(1s);
    EXPECT_EQ(script.KeysAt(2), "p");
}

TEST(MajorityVote, KeepsACommitThatOnlyItsDeadInitiatorKnows) {
    Script script(MAJORITY_VOTE, 7);
    script.drops = [](NodeId, const Message& message) { return message.type == "commit"; };
    const CommandId p = script.Add(5, "p", "a");
    script.RunFor(2ms);
    ASSERT_EQ(script.Outcome(p), "accepted");
    for (const NodeId node : {5, 0, 1}) { // Of its voters, node 2 is left.
        script.Crash(node);
    }
    script.drops = nullptr;
    const CommandId q = script.Add(6, "q", "a");
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(q), "rejected against p");
}

TEST(MajorityVote, KeepsOneLeaderThatANodeCannotHear) {
    Script script(MAJORITY_VOTE, 5);
    script.drops = [](NodeId from, const Message& message) { return from == 0 && message.to == 1; };
    script.Add(0, "p", "a");
    script.Add(1, "q", "b");
    script.RunFor(3s);
    EXPECT_EQ(script.At(0).Generation(), 1);
    EXPECT_EQ(script.KeysAt(1), "pq");
}

TEST(MajorityVote, ReplacesALeaderThatHearsNobody) {
    Script script(MAJORITY_VOTE, 5);
    script.drops = [](NodeId, const Message& message) { return message.to == 0; };
    script.RunFor(3s);
    EXPECT_EQ(script.At(1).Generation(), 2);
    script.drops = nullptr;
    script.RunFor(50ms);
    EXPECT_EQ(script.At(0).Generation(), std::nullopt);
    EXPECT_EQ(script.Count(Event::Kind::Leading), 2);
}

} // namespace
} // namespace sdnsim::consensus
