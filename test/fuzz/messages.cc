// The bytes that protocols and controllers send and store. The first byte picks a decoder, or a
// protocol whose node receives the rest.
#include "fuzz.h"
#include "sdnsim/consensus/commit/packets.h"
#include "sdnsim/consensus/gen-paxos/packets.h"
#include "sdnsim/consensus/in-band/mailbox.h"
#include "sdnsim/consensus/majority-vote/packets.h"
#include "sdnsim/consensus/pbft/packets.h"
#include "sdnsim/consensus/raft/packets.h"
#include "sdnsim/controller/mastership/post.h"
#include "sdnsim/controller/peer-message.h"

#include <array>

namespace sdnsim::fuzz {
namespace {

using namespace consensus;
using namespace std::chrono_literals;

constexpr NodeId NODES = 4;
constexpr size_t SWITCHES = 3;

/// What the bytes decode to, encoded again; nothing if they do not decode.
using Recoded = std::optional<std::string>;

template <typename T>
Recoded Recode(std::string_view bytes) {
    const std::optional<T> value = Decode<T>(bytes);
    return value ? Recoded(Encode(*value)) : std::nullopt;
}

Recoded RecodeGenPaxos(std::string_view bytes) {
    const auto packet = genpaxos::ToPacket(bytes);
    return packet ? Recoded(genpaxos::ToMessage(*packet).bytes) : std::nullopt;
}

Recoded RecodeRaft(std::string_view bytes) {
    const auto packet = raft::ToPacket(bytes);
    return packet ? Recoded(raft::ToMessage(*packet).bytes) : std::nullopt;
}

Recoded RecodePbft(std::string_view bytes) {
    const auto packet = pbft::ToPacket(bytes);
    return packet ? Recoded(pbft::ToMessage(*packet, NODES).bytes) : std::nullopt;
}

Recoded RecodeDurableState(std::string_view bytes) {
    const std::optional<DurableState> durable = Decode<DurableState>(bytes);
    if (!durable) {
        return std::nullopt;
    }
    try {
        Output output;
        Replica(0).Restore(*durable, output);
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
    return Encode(*durable);
}

Recoded RecodeMail(std::string_view bytes) {
    std::vector<Letter> mail;
    try {
        inband::Mailbox::Open(bytes, mail);
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
    std::vector<std::string> letters;
    std::ranges::transform(mail, std::back_inserter(letters), &Letter::bytes);
    return Encode(mail.empty() ? 0 : mail.front().from, letters);
}

Recoded RecodeAssignment(std::string_view bytes) {
    const auto assignment = controller::DecodeAssignment(bytes, NODES, SWITCHES);
    return assignment ? Recoded(controller::CommandFor(*assignment).body) : std::nullopt;
}

/// What controller 0 needs to send and receive.
struct Office {
    controller::Config config{.controllerCount = NODES,
                              .network = std::make_shared<policy::Network>(policy::Network{
                                  .switches = std::vector<policy::Switch>(SWITCHES)}),
                              .ledger = std::make_shared<controller::Ledger>()};
    controller::Outbox outbox{config};
    controller::Post post{config, outbox};
};

Recoded RecodePeerMessage(std::string_view bytes) {
    const auto envelope = controller::OpenEnvelope(bytes, NODES);
    if (!envelope || envelope->topic == controller::Topic::Consensus) {
        return std::nullopt;
    }
    Office office;
    if (envelope->topic == controller::Topic::Mastership) {
        office.post.Deliver(1, envelope->content);
        for (const controller::Post::Received& received : office.post.TakeInbox()) {
            office.post.Send(1, received.letter);
        }
    } else {
        controller::SendCommands(office.outbox, 1, envelope->topic, envelope->commands);
    }
    const auto& sent = office.outbox.Current().toPeers;
    return sent.empty() ? std::nullopt : Recoded(sent.front().bytes);
}

constexpr auto RECODERS = std::to_array<Recoded (*)(std::string_view)>(
    {RecodeGenPaxos, RecodeRaft, RecodePbft, Recode<commit::Packet>, Recode<majorityvote::Packet>,
     Recode<Core>, RecodeDurableState, RecodeMail, RecodeAssignment, RecodePeerMessage});

/// The nodes of one protocol, with the messages that they have sent.
struct Group {
    explicit Group(const ProtocolKind& kind) {
        const auto protocol = kind.read(Value::Map());
        const NodeId count = std::min(NODES, kind.maxNodes);
        const auto conflicts = [](EntryView a, EntryView b) { return a.body == b.body; };
        for (NodeId node = 0; node < count; ++node) {
            nodes.push_back(protocol->MakeNode({node, count, 1ms, conflicts}));
            Keep(node, nodes[node]->Start({}, {}));
            Keep(node, nodes[node]->Propose({}, Command::Add(std::to_string(node), "a")).output);
        }
    }

    void Keep(NodeId from, const Output& output) {
        if (from == 0) {
            ApplyWrites(output.writes, durable);
        }
        for (const Message& message : output.messages) {
            sent.emplace_back(from, message);
        }
    }

    /// Runs for a while. Node 0 is cut off for some of it, so that elections and catching up occur.
    void Run() {
        size_t next = 0;
        for (Duration now{}; now < 600ms; now += 1ms) {
            for (const size_t end = sent.size(); next < end; ++next) {
                const auto [from, message] = sent[next];
                if (now < 2ms || now > 400ms || (from != 0 && message.to != 0)) {
                    Keep(message.to, nodes[message.to]->Receive(now, from, message.bytes));
                }
            }
            for (NodeId node = 0; node < nodes.size(); ++node) {
                Keep(node, nodes[node]->OnTimer(now));
            }
        }
    }

    std::vector<std::unique_ptr<Node>> nodes;
    std::vector<std::pair<NodeId, Message>> sent;
    /// Node 0's.
    DurableState durable;
};

/// What no group sends or stores as it is.
std::vector<std::string> OtherSamples() {
    const Request request{{1, 2}, 1, Command::Add("key", "body")};
    const Update update{request, {0, 1}};
    const majorityvote::Agreement agreement{{1, 2}, update};
    const controller::Assignment assignment{2, 1, {0, 1, 3}, {{2, 1}}};
    std::vector<std::string> samples = {
        Encode(commit::Packet{{1, 2}, commit::Prepare{update}}),
        Encode(commit::Packet{{1, 2}, commit::State{true, NodeSet{0, 2}}}),
        Encode(majorityvote::Packet(majorityvote::Fenced{{2, 1}, agreement})),
        Encode(Core{{{"key", {"body", {1, 2}}}}, {{1, {2, {4, 6}, {{4, "key"}}}}}}),
        Encode(NodeId{1}, std::vector<std::string>{"one", "two"}),
        controller::CommandFor(assignment).body};

    Office office;
    controller::SendCommands(office.outbox, 1, controller::Topic::Inquiry, {{0, 1}, {2, 300}});
    office.post.Send(1, controller::Probe{true, samples.back()});
    office.post.Send(1, controller::Status{2, true, 5, controller::Load{1, {{0, {{2, 7}}}}}});
    office.post.Send(1, controller::Handover{2, 1, 0, 2, true});
    office.post.Send(1, controller::Order{2, 9, 1, controller::Tenure{5, 1}, "delete"});
    office.post.Send(1, controller::Receipt{2, 9, 1, {5, 1}, "actions=drop", 3});
    for (const controller::PeerMessage& message : office.outbox.Current().toPeers) {
        samples.push_back(message.bytes);
    }
    return samples;
}

} // namespace

std::vector<std::vector<uint8_t>> Seeds() {
    std::vector<std::vector<uint8_t>> seeds;
    const auto add = [&](size_t choice, const std::string& bytes) {
        const std::string seed = static_cast<char>(choice) + bytes;
        seeds.emplace_back(seed.begin(), seed.end());
    };
    std::vector<std::string> samples = OtherSamples();
    for (size_t kind = 0; kind < ProtocolKinds().size(); ++kind) {
        Group group(ProtocolKinds()[kind]);
        group.Run();
        samples.push_back(Encode(group.durable));
        std::set<std::string_view> types;
        for (const auto& [from, message] : group.sent) {
            if (types.insert(message.type).second) {
                samples.push_back(message.bytes);
                add(RECODERS.size() + kind, message.bytes);
            }
        }
    }
    for (size_t choice = 0; choice < RECODERS.size(); ++choice) {
        for (const std::string& sample : samples) {
            if (RECODERS[choice](sample)) {
                add(choice, sample);
            }
        }
    }
    return seeds;
}

void Fuzz(std::span<const uint8_t> input) {
    if (input.empty()) {
        return;
    }
    const size_t choice = input.front() % (RECODERS.size() + ProtocolKinds().size());
    const std::string bytes(input.begin() + 1, input.end());
    if (choice < RECODERS.size()) {
        const Recoded once = RECODERS[choice](bytes);
        Require(!once || RECODERS[choice](*once) == once, "encoding loses nothing");
        return;
    }
    // Node 0 leads at first. It hears the bytes from node 1, and all others from it.
    const Group group(ProtocolKinds()[choice - RECODERS.size()]);
    for (NodeId node = 0; node < group.nodes.size(); ++node) {
        const Output output = group.nodes[node]->Receive(1ms, node == 0 ? 1 : 0, bytes);
        Require(output.nextTimer >= 1ms, "no timer is in the past");
        group.nodes[node]->OnTimer(1s);
    }
}

} // namespace sdnsim::fuzz
