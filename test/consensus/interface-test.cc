// What surrounds the rounds: options, bytes, catching up, bounded size, and the single controller.
#include "consensus/damage.h"
#include "consensus/script.h"
#include "sdnsim/base/json.h"
#include "sdnsim/consensus/gen-paxos/packets.h"
#include "support/test-support.h"

#include <array>
#include <malloc.h>

namespace sdnsim::consensus {
namespace {

using namespace std::chrono_literals;

TEST(Options, ReadBackFromTheirDescription) {
    for (const ProtocolKind& kind : ProtocolKinds()) {
        const Value defaults = kind.read(Value::Map())->Describe();
        EXPECT_EQ(ToJson(kind.read(defaults)->Describe()), ToJson(defaults));
        EXPECT_EQ(kind.read(defaults)->Warning().empty(), kind.name != "3pc");
    }
    const auto protocol = ProtocolOf("gen-paxos", R"({"Quorums": "AS-PUBLISHED", "heartbeat": "1s",
        "rounds": "classic", "batch": {"size": 7, "delay": "3ms"}, "retry": "4ms", "log": 9})");
    const Value described = protocol->Describe();
    EXPECT_EQ(described.At("quorums").AsText(), "as-published");
    EXPECT_EQ(described.At("rounds").AsText(), "classic");
    EXPECT_EQ(described.At("batch").At("size").AsInteger(), 7);
    EXPECT_EQ(described.At("batch").At("delay").AsDuration(), 3ms);
    EXPECT_EQ(described.At("timeout").AsDuration(), 5s);
    EXPECT_EQ(described.At("retry").AsDuration(), 4ms);
    EXPECT_EQ(described.At("log").AsInteger(), 9);
    EXPECT_NE(protocol->Warning().find("unsafe"), std::string_view::npos);
}

TEST(Options, AreRefusedWithTheirPlace) {
    const std::vector<std::pair<const char*, const char*>> cases = {
        {R"({"quorum": "safe"})", "did you mean 'quorums'"},
        {R"({"rounds": "slow"})", "options:1:12: unknown kind of rounds 'slow'"},
        {R"({"batch": {"size": 0}})", "options:1:20"},
        {R"({"batch": {"delay": "1ms"}})", "size"},
        {R"({"heartbeat": "0s"})", "heartbeat must be from"},
        {R"({"timeout": "30ms"})", "at least 3 heartbeats"},
        {R"({"heartbeat": "900s"})", "at least 3 heartbeats"},
    };
    for (const auto& refusal : cases) {
        EXPECT_TRUE(test::Refuses([&] { ProtocolOf("gen-paxos", refusal.first); }, refusal.second));
    }
    EXPECT_TRUE(test::Refuses([] { ProtocolOf("single", R"({"log": 1})"); }, "has no options"));
}

TEST(Protocols, RefuseANodeThatIsNotOfItsGroup) {
    for (const ProtocolKind& kind : ProtocolKinds()) {
        EXPECT_THROW(ProtocolOf(kind)->MakeNode({3, 3, {}, BodiesShareALetter}),
                     std::invalid_argument)
            << kind.name;
    }
}

TEST(Codec, WritesLeb128AndRefusesWhatDoesNotFit) {
    EXPECT_EQ(Encode(uint64_t{624'485}), "\xE5\x8E\x26"); // The DWARF encoding's usual example.
    EXPECT_EQ(Decode<uint64_t>(Encode(UINT64_MAX)), UINT64_MAX);
    EXPECT_EQ(Decode<uint64_t>(std::string(9, '\xFF') + '\x02'), std::nullopt);
    EXPECT_EQ(Decode<uint32_t>(Encode(uint64_t{1} << 32)), std::nullopt);
    EXPECT_EQ(Decode<std::vector<std::string>>(Encode(uint64_t{1} << 60)), std::nullopt);
    EXPECT_EQ(Decode<std::string>("\003ab"), std::nullopt);
}

/// One real message of each type.
std::map<std::string_view, std::string> SampleMessages() {
    std::map<std::string_view, std::string> samples;
    Script script(3, R"({"log": 2})");
    script.links.loss = 0.3;
    script.drops = [&](NodeId, const Message& message) {
        std::string& sample = samples[message.type];
        sample = message.bytes.size() > sample.size() ? message.bytes : sample;
        return false;
    };
    for (NodeId round = 0; round < 20; ++round) {
        script.Add(round % 3, std::to_string(round), "a");
        script.Crash(round % 3);
        script.RunFor(round % 4 * 50ms);
        script.Start(round % 3);
    }
    return samples;
}

TEST(Packets, ReadBackWholeAndNotInPart) {
    const auto samples = SampleMessages();
    EXPECT_EQ(samples.size(), std::variant_size_v<genpaxos::Packet>);
    for (const auto& [type, bytes] : samples) {
        EXPECT_EQ(genpaxos::ToMessage(genpaxos::ToPacket(bytes).value()).bytes, bytes) << type;
        EXPECT_FALSE(genpaxos::ToPacket(bytes + '\0')) << type;
        for (size_t size = 0; size < bytes.size(); ++size) {
            EXPECT_FALSE(genpaxos::ToPacket(bytes.substr(0, size))) << type;
        }
    }
}

TEST(Packets, ThatAreDamagedNeitherCrashNorHangANode) {
    ExpectDamageToDoNoHarm(KindOf("gen-paxos"), SampleMessages());
}

TEST(Restart, RefusesDamagedDurableState) {
    const auto node = ProtocolOf("gen-paxos")->MakeNode({0, 3, {}, BodiesShareALetter});
    EXPECT_THROW(node->Start({}, {{"r", "\xFF"}}), std::runtime_error);
}

/// Node 4 proposes two adds and hears nothing for a while, in which all else goes on.
void MissTenCommits(Script& script) {
    script.Add(0, "p", "a");
    script.RunFor(5ms);
    script.drops = [](NodeId, const Message& message) { return message.to == 4; };
    const CommandId rejected = script.Add(4, "q", "a");
    const CommandId accepted = script.Add(4, "r", "b");
    for (int round = 0; round < 8; ++round) {
        script.RunFor(5ms);
        script.Remove(1, "p");
    }
    script.drops = nullptr;
    script.RunFor(50ms);
    EXPECT_EQ(script.Outcome(rejected), "rejected against p");
    EXPECT_EQ(script.Outcome(accepted), "accepted");
    EXPECT_EQ(script.KeysAt(4), "r");
}

TEST(CatchUp, ComesFromTheLogWhileThatReachesBack) {
    Script script(5);
    MissTenCommits(script);
    EXPECT_EQ(script.Count(Event::Kind::Snapshot), 0);
    EXPECT_EQ(script.learned[4], script.learned[0]);
}

TEST(CatchUp, FromASnapshotStillAnswersTheNodesOwnCommands) {
    Script script(5, R"({"log": 3})");
    MissTenCommits(script);
    EXPECT_EQ(script.Count(Event::Kind::Snapshot), 1);
}

struct Footprint {
    size_t largestMessage = 0;
    size_t durableBytes = 0;
    size_t heapBytes = 0;
};

/// Adds an entry, has a rival rejected, and removes the entry, over and over.
Footprint Churn(Cluster& cluster, int first, int last) {
    Footprint footprint;
    int answers = 0;
    cluster.onOutput = [&](NodeId, const Output& output) {
        answers += static_cast<int>(output.answers.size());
        for (const Message& message : output.messages) {
            footprint.largestMessage = std::max(footprint.largestMessage, message.bytes.size());
        }
    };
    for (int round = first; round < last; ++round) {
        const std::array keys = {"p" + std::to_string(round), "q" + std::to_string(round)};
        for (const auto make : {+[](const std::string& key) { return Command::Add(key, "a"); },
                                +[](const std::string& key) { return Command::Remove(key); }}) {
            const int expected = answers + 2;
            cluster.Propose(round % 2, make(keys[0]));
            cluster.Propose(1, make(keys[1]));
            for (int wait = 0; wait < 1000 && answers < expected; ++wait) {
                cluster.RunFor(2ms);
            }
        }
    }
    cluster.RunFor(1s);
    cluster.onOutput = nullptr;
    EXPECT_EQ(answers, 4 * (last - first));
    for (const auto& [key, value] : cluster.Durable(0)) {
        footprint.durableBytes += key.size() + value.size();
    }
    footprint.heapBytes = mallinfo2().uordblks;
    return footprint;
}

TEST(Size, DoesNotGrowWithHistoryEvenWithANodeDownForGood) {
    // Five nodes stay in fast rounds, and three fall back on classic ones.
    for (const NodeId nodes : {3, 5}) {
        Cluster cluster(ProtocolOf("gen-paxos", R"({"log": 16})"), nodes, 1ms);
        cluster.links.loss = 0.02;
        cluster.StartAll();
        cluster.Propose(nodes - 1, Command::Add("orphan", "b"));
        cluster.Crash(nodes - 1);
        const Footprint early = Churn(cluster, 1000, 1100);
        const Footprint late = Churn(cluster, 1100, 2000);
        // One byte kept for each of the 3,600 commands would break each of these.
        EXPECT_LT(late.largestMessage, 1000);
        EXPECT_LT(late.durableBytes, early.durableBytes + 50);
        EXPECT_LT(late.heapBytes, early.heapBytes + 3600 * size_t{nodes});
    }
}

TEST(Single, DecidesAtOnceAndComesBackUnderAHigherGeneration) {
    Script script(1, "{}", "single");
    EXPECT_EQ(script.Outcome(script.Add(0, "p", "a")), "accepted");
    const uint64_t generation = script.At(0).Generation().value();
    script.Crash(0);
    script.Start(0);
    EXPECT_GT(script.At(0).Generation(), generation);
    EXPECT_EQ(script.Outcome(script.Add(0, "q", "a")), "rejected against p");
    EXPECT_EQ(script.Outcome(script.Remove(0, "p")), "accepted");
    EXPECT_EQ(script.KeysAt(0), "");
}

TEST(GenPaxos, WorksWithOneOrTwoNodes) {
    EXPECT_EQ(Script(2).Latency(1), 2ms);
    Script alone(1);
    EXPECT_EQ(alone.Latency(0), 0ms);
    alone.Crash(0);
    alone.Start(0);
    EXPECT_LT(alone.Latency(0), 200ms);
}

} // namespace
} // namespace sdnsim::consensus
