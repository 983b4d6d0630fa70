// Gen-Paxos, following the thesis (Ivanov, 2018) section by section. Links take 1 ms, and node 0
// leads at first.
#include "consensus/script.h"
#include "sdnsim/consensus/gen-paxos/coordinator.h"

#include <gtest/gtest.h>

#include <bit>

namespace sdnsim::consensus {
namespace {

using namespace std::chrono_literals;
using Kind = Event::Kind;

// 2.2.2: commands and conflicts

TEST(Thesis222, AnAddIsRejectedAgainstTheLiveEntryItConflictsWithInTwoDelays) {
    Script script(3);
    script.Add(0, "p", "a");
    script.Add(1, "q", "b");
    script.RunFor(10ms);
    const CommandId conflicting = script.Add(2, "r", "bc");
    const CommandId sameKey = script.Add(2, "p", "d");
    script.RunFor(2ms);
    EXPECT_EQ(script.Outcome(conflicting), "rejected against q");
    EXPECT_EQ(script.Outcome(sameKey), "rejected against p");
    EXPECT_EQ(script.KeysAt(2), "pq");
}

TEST(Thesis222, CommutingCommandsNeedNoRecoveryInWhateverOrderTheyArrive) {
    Script script(5);
    for (NodeId node = 0; node < 5; ++node) {
        script.Add(node, std::to_string(node), "");
    }
    script.RunFor(2ms);
    EXPECT_EQ(script.answers.size(), 5);
    script.RunFor(1s);
    EXPECT_EQ(script.Count(Kind::Recovery), 0);
    EXPECT_EQ(script.KeysAt(3), "01234");
}

// 2.2.3: fast rounds, recovery and classic rounds

TEST(Thesis223, TheProposerLearnsInTwoDelaysWithLinearlyManyMessages) {
    for (const NodeId nodes : {3, 4, 5, 7, 25, 100}) {
        Script script(nodes);
        const CommandId id = script.Add(1, "p", "a");
        script.RunFor(10ms);
        EXPECT_EQ(script.answers.at(id).at, 2ms);
        // Proposals, votes to the proposer, votes to the leader (one is both), and commits.
        EXPECT_EQ(script.messages.size(), 4 * (nodes - 1));
        for (const Message& message : script.messages) {
            EXPECT_EQ(message.commands, std::vector{id});
        }
        EXPECT_TRUE(script.At(nodes - 1).IsDecided(id));
    }
}

TEST(Thesis223, OfConcurrentMutuallyConflictingAddsExactlyOneIsAccepted) {
    for (const NodeId nodes : {3, 5, 7}) {
        Script script(nodes);
        std::vector<CommandId> ids(nodes);
        for (NodeId node = 0; node < nodes; ++node) {
            ids[node] = script.Add(node, std::to_string(node), "a");
        }
        // Well before any timeout: the leader sees the collision in the votes.
        script.RunFor(7ms);
        const std::string winner = script.KeysAt(0);
        ASSERT_EQ(winner.size(), 1);
        for (const CommandId id : ids) {
            const bool won = std::to_string(id.proposer) == winner;
            EXPECT_EQ(script.Outcome(id), won ? "accepted" : "rejected against " + winner);
        }
        EXPECT_EQ(script.Count(Kind::Recovery), 1);
        EXPECT_EQ(script.Latency(1), 2ms);
        EXPECT_EQ(script.Count(Kind::Leading), 1) << "a recovery keeps the generation";
    }
}

TEST(Thesis223, NoAddIsRejectedForRivalsThatAllLose) {
    // Every acceptor has voted for a rival of "late" when it comes, and the thesis would refuse it.
    Script script(3);
    script.Add(0, "committed", "x");
    script.drops = [](NodeId, const Message&) { return true; };
    const CommandId first = script.Add(0, "r0", "xa");
    script.Add(1, "r1", "xa");
    script.Add(2, "r2", "xa");
    script.drops = nullptr;
    const CommandId late = script.Add(2, "late", "a");
    script.RunFor(100ms);
    EXPECT_EQ(script.Outcome(first), "rejected against committed");
    EXPECT_EQ(script.Outcome(late), "accepted");
}

TEST(Thesis223, ClassicRoundsCarryTheLoadUntilAFastQuorumIsBack) {
    Script script(3);
    script.Crash(2);
    EXPECT_LT(script.Latency(1), 25ms);
    EXPECT_EQ(script.Count(Kind::ClassicRounds), 1);
    EXPECT_EQ(script.Latency(1), 4ms);
    script.Start(2);
    script.RunFor(200ms);
    EXPECT_EQ(script.Count(Kind::FastRounds), 1);
    EXPECT_EQ(script.Latency(1), 2ms);
}

TEST(Thesis223, FiveNodesStayFastWithOneDown) {
    Script script(5);
    script.Crash(4);
    script.RunFor(1s);
    EXPECT_EQ(script.Latency(1), 2ms);
}

TEST(Thesis223, ClassicRoundsAloneAreMultiPaxos) {
    Script script(5, R"({"rounds": "classic"})");
    EXPECT_EQ(script.Latency(0), 2ms);
    EXPECT_EQ(script.messages.size(), 3 * 4);
    const Duration start = script.Now();
    script.Add(1, "p", "a");
    script.RunFor(100us);
    const CommandId pipelined = script.Add(2, "q", "a");
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(pipelined), "rejected against p");
    EXPECT_EQ(script.answers.at(pipelined).at - start, 4100us);
    EXPECT_EQ(script.Count(Kind::Recovery), 0);
}

TEST(Thesis223, TheProposerRepeatsItsCommandEvenAfterARestart) {
    Script script(3);
    script.Isolate(1);
    const CommandId id = script.Add(1, "p", "a");
    script.Crash(1);
    script.Start(1);
    script.RunFor(10ms);
    script.drops = nullptr;
    script.RunFor(10ms);
    EXPECT_EQ(script.Outcome(id), "accepted");
    EXPECT_GT(script.Remove(1, "p"), id);
}

// 2.2.5: Lemma 1, that what is chosen stays chosen

/// Node 2 learns "p" from the votes of nodes 0 and 2 if they are a fast quorum, and is cut off.
/// Node 1 has voted for "q". Returns how many of the two are answered as accepted.
int AcceptedAfterASplitVote(std::string_view options) {
    Script script(3, options);
    script.drops = [](NodeId from, const Message& message) {
        return from == 2 && message.type != "propose";
    };
    const CommandId p = script.Add(2, "p", "a");
    const CommandId q = script.Add(1, "q", "a");
    script.RunFor(2ms);
    script.Isolate(2);
    script.RunFor(50ms);
    script.drops = nullptr;
    script.RunFor(1s);
    return (script.Outcome(p) == "accepted" ? 1 : 0) + (script.Outcome(q) == "accepted" ? 1 : 0);
}

TEST(Thesis225, LemmaOneFailsAsPublished) {
    EXPECT_EQ(AcceptedAfterASplitVote(R"({"quorums": "as-published"})"), 2);
    EXPECT_EQ(AcceptedAfterASplitVote("{}"), 1);
}

TEST(Thesis225, ANewLeaderKeepsWhatOnlyADeadProposerHasLearned) {
    // Node 1, the next leader, has voted for a rival; it hears only two of the four votes for "p".
    Script script(5);
    script.drops = [](NodeId from, const Message& message) {
        return from == 1 || (message.type == "vote" && message.to == 0);
    };
    const CommandId q = script.Add(1, "q", "a");
    const CommandId p = script.Add(4, "p", "a");
    script.RunFor(2ms);
    ASSERT_EQ(script.Outcome(p), "accepted");
    script.Crash(0);
    script.Crash(4);
    script.drops = nullptr;
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(q), "rejected against p");
}

TEST(Thesis225, AnAcceptorKeepsItsVotesUntilItHasTheCoreThatANewEpochBuildsOn) {
    // Only the leader has "p" in its core when a collision starts a recovery.
    Script script(5);
    script.drops = [](NodeId, const Message& message) {
        return message.type == "commit" || message.type == "catch-up";
    };
    const CommandId p = script.Add(4, "p", "a");
    script.RunFor(5ms);
    for (NodeId node = 0; node < 4; ++node) {
        script.Add(node, "x" + std::to_string(node), "x");
    }
    script.RunFor(10ms);
    ASSERT_EQ(script.Outcome(p), "accepted");
    ASSERT_EQ(script.Count(Kind::Recovery), 1);
    script.Crash(0);
    script.Crash(4);
    script.drops = nullptr;
    const CommandId q = script.Add(1, "q", "a");
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(q), "rejected against p");
}

TEST(Thesis225, ARecoveryOrdersKeptRemovalsThenKeptAddsThenTheRest) {
    const Request lonely{{0, 1}, 1, Command::Add("p", "a")};
    const Request add{{1, 1}, 1, Command::Add("q", "b")};
    const Request removal{{2, 1}, 1, Command::Remove("r")};
    const std::map<NodeId, genpaxos::Promise> promises = {
        {0, {.epoch = {7}, .unstable = {lonely, add, removal}}},
        {1, {.epoch = {7}, .unstable = {add, removal}}},
        {2, {.epoch = {5}, .unstable = {lonely}}}, // A vote of an older epoch does not count.
    };
    EXPECT_EQ(genpaxos::SafeOpening(promises, 2), (std::vector{removal, add, lonely}));
}

/// Whether, by trying all sets of nodes, any two fast quorums and a classic one share a node.
bool QuorumsAlwaysMeet(unsigned nodes, int fast, int classic) {
    const unsigned classicQuorum = (1U << classic) - 1; // One will do, by symmetry.
    for (unsigned a = 0; a < 1U << nodes; ++a) {
        for (unsigned b = 0; b < 1U << nodes; ++b) {
            if (std::popcount(a) == fast && std::popcount(b) == fast &&
                (a & b & classicQuorum) == 0) {
                return false;
            }
        }
    }
    return true;
}

TEST(Thesis225, QuorumSizesAreTheLeastThatAreSafe) {
    for (unsigned nodes = 1; nodes <= 9; ++nodes) {
        const genpaxos::Quorums quorums{nodes};
        const auto fast = static_cast<int>(quorums.Fast());
        const auto classic = static_cast<int>(quorums.Classic());
        EXPECT_TRUE(2U * classic > nodes && 2U * (classic - 1) <= nodes);
        EXPECT_TRUE(QuorumsAlwaysMeet(nodes, fast, classic)) << nodes;
        EXPECT_FALSE(QuorumsAlwaysMeet(nodes, fast - 1, classic)) << nodes;
        int leastOverlap = classic;
        for (unsigned voters = 0; voters < 1U << nodes; ++voters) {
            if (std::popcount(voters) == fast) {
                leastOverlap = std::min(leastOverlap, std::popcount(voters % (1U << classic)));
            }
        }
        EXPECT_EQ(quorums.VotesToKeep(), leastOverlap) << nodes;
    }
}

// 2.3.2: removals

TEST(Thesis232, AddsAndRemovalsInQuickSuccessionStayOnTheFastPath) {
    Script script(3);
    for (const Command& command : {Command::Add("p", "a"), Command::Remove("p"),
                                   Command::Add("q", "a"), Command::Remove("q")}) {
        const CommandId id = script.Propose(1, command);
        script.RunFor(3ms);
        EXPECT_EQ(script.Outcome(id), "accepted");
    }
    EXPECT_EQ(script.Count(Kind::Recovery), 0);
}

TEST(Thesis232, AProposerThatMissedARemovalIsNotRefused) {
    Script script(5);
    const CommandId old = script.Add(0, "old", "a");
    script.RunFor(5ms);
    script.Isolate(4);
    const CommandId removal = script.Remove(1, "old");
    script.RunFor(5ms);
    ASSERT_EQ(script.KeysAt(4), "old");
    script.drops = nullptr;
    const CommandId fresh = script.Add(4, "new", "a");
    script.RunFor(10ms);
    EXPECT_EQ(script.Outcome(fresh), "accepted");
    EXPECT_EQ(script.learned[4], (std::vector{old, removal, fresh}));
}

TEST(Thesis232, ARemovalThatOnlyItsProposerHasLearnedAlreadyFreesTheDomain) {
    Script script(3);
    script.Add(0, "old", "a");
    script.RunFor(5ms);
    script.drops = [](NodeId, const Message& message) {
        return message.type == "vote" && message.to == 0;
    };
    const CommandId removal = script.Remove(1, "old");
    script.RunFor(2ms);
    ASSERT_EQ(script.Outcome(removal), "accepted");
    script.Crash(1);
    const CommandId fresh = script.Add(2, "new", "a");
    script.RunFor(1s);
    EXPECT_EQ(script.Outcome(fresh), "accepted");
}

TEST(Thesis232, RemovalsMayRaceWithTheirAddAndWithEachOther) {
    Script script(3);
    const std::vector ids = {script.Add(2, "p", "a"), script.Remove(1, "p"), script.Remove(0, "p")};
    script.RunFor(100ms);
    for (const CommandId id : ids) {
        EXPECT_EQ(script.Outcome(id), "accepted");
        EXPECT_EQ(script.KeysAt(id.proposer), script.KeysAt(0));
    }
    script.Remove(1, "p");
    script.Remove(2, "p");
    script.RunFor(2ms);
    EXPECT_EQ(script.answers.size(), 5) << "removals commute";
    EXPECT_EQ(script.KeysAt(1), "");
}

// 3.2.1: batches, and ids in place of bodies

TEST(Thesis321, ABatchLeavesWhenItIsFullOrHasWaited) {
    Script script(3, R"({"batch": {"size": 3, "delay": "5ms"}})");
    script.Add(1, "p", "");
    script.Add(1, "q", "");
    const CommandId fills = script.Add(1, "r", "");
    const CommandId waits = script.Add(1, "s", "");
    script.RunFor(20ms);
    EXPECT_EQ(script.answers.at(fills).at, 2ms);
    EXPECT_EQ(script.answers.at(waits).at, 7ms);
    EXPECT_EQ(script.messages.size(), 2 * 8);
}

TEST(Thesis321, ABodyTravelsToEachNodeOnce) {
    const std::string body(1000, 'a');
    Script script(5);
    script.Add(1, "p", body);
    script.RunFor(1s);
    for (const Message& message : script.messages) {
        EXPECT_LE(message.bytes.size(), 12 + (message.type == "propose" ? body.size() : 0));
    }
    EXPECT_EQ(script.Count("propose"), 4);
    EXPECT_EQ(script.At(4).Live().at("p").body, body);
}

// 3.2.2: leader election

TEST(Thesis322, ASilentLeaderIsReplacedUnderAHigherGeneration) {
    Script script(5);
    const uint64_t first = script.At(0).Generation().value();
    script.RunFor(1s);
    EXPECT_EQ(script.Count(Kind::Election), 0);
    script.Isolate(0);
    script.RunFor(130ms);
    EXPECT_EQ(script.Count(Kind::Election), 1);
    EXPECT_EQ(script.At(4).Leader(), 1);
    EXPECT_GT(script.At(1).Generation(), first);
    EXPECT_EQ(script.At(0).Generation(), std::nullopt);
    script.drops = nullptr;
    script.RunFor(1s);
    EXPECT_EQ(script.At(0).Leader(), 1) << "the old leader does not take over again";
}

TEST(Thesis322, AMinorityElectsNobodyAndDecidesNothing) {
    Script script(5);
    script.drops = [](NodeId from, const Message& message) {
        return (from < 3) != (message.to < 3);
    };
    const CommandId id = script.Add(3, "p", "a");
    script.RunFor(2s);
    EXPECT_EQ(script.Outcome(id), "open");
    script.drops = nullptr;
    script.RunFor(100ms);
    EXPECT_EQ(script.Outcome(id), "accepted");
    EXPECT_EQ(script.Count(Kind::Leading), 1);
}

TEST(Thesis322, ALeaderThatCannotHearIsReplaced) {
    Script script(3);
    script.drops = [](NodeId, const Message& message) { return message.to == 0; };
    EXPECT_LT(script.Latency(2), 300ms);
    EXPECT_EQ(script.At(2).Leader(), 1);
}

TEST(Thesis322, ANodeCutOffFromTheLeaderAloneIsServedThroughTheOthers) {
    Script script(3);
    script.drops = [](NodeId from, const Message& message) { return from + message.to == 2; };
    EXPECT_LT(script.Latency(2), 300ms);
    EXPECT_EQ(script.Count(Kind::Leading), 1);
}

TEST(Thesis322, TimeoutsFitLinksFromMicrosecondsToATenthOfASecond) {
    for (const Duration delay : {Duration(5us), Duration(100ms)}) {
        Script script(5, "{}", "gen-paxos", delay);
        script.links.delay = delay;
        EXPECT_EQ(script.Latency(3), 2 * delay);
        EXPECT_EQ(script.messages.size(), 16) << "no retransmission and no election";
    }
}

TEST(Thesis322, TimeoutsGrowWhenTheHintIsFarTooSmall) {
    Script script(5, "{}", "gen-paxos", 0ms);
    script.links.delay = 100ms;
    script.RunFor(5s);
    script.messages.clear();
    EXPECT_EQ(script.Latency(3), 200ms);
    EXPECT_LE(script.messages.size(), 16);
}

} // namespace
} // namespace sdnsim::consensus
