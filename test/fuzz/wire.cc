// What a peer sends on an OpenFlow connection, through the decoder, a session and a switch.
#include "fuzz.h"
#include "openflow/wire/samples.h"
#include "sdnsim/openflow/frame.h"
#include "sdnsim/openflow/wire/session.h"

namespace sdnsim::fuzz {
namespace {

using namespace openflow;
using namespace openflow::wire;

constexpr size_t UNLIMITED = size_t{1} << 30U;
/// The input comes in pieces, with a second between them.
constexpr size_t PIECE_BYTES = 100;
/// A request of 16 bytes can have a reply of 280 kB, which would slow the search.
constexpr size_t MAX_REPLY_BYTES = 20'000;

/// Whatever decodes must encode to something that decodes to the same.
void CheckRoundTrips(std::span<const uint8_t> input) {
    MessageStream stream(UNLIMITED);
    stream.Append(input);
    while (const std::optional<Octets> bytes = stream.Next()) {
        const Version version = bytes->front() % 2 == 0 ? Version::OpenFlow13 : Version::OpenFlow14;
        std::optional<Message> message;
        try {
            message = Decode(*bytes, version);
        } catch (const Undecodable& error) {
            Require(std::string_view(error.what()).starts_with("OFP"), "each error has a name");
            continue;
        }
        const Octets encoded = Encode(*message, version);
        Require(Encode(Decode(encoded, version), version) == encoded, "encoding loses nothing");
        if (const auto* out = std::get_if<PacketOut>(&message->body);
            out != nullptr && out->packet.frame) {
            Require(RewriteFrame(*out->packet.frame, out->packet.header) == *out->packet.frame,
                    "a frame survives a rewrite to its own header");
        }
    }
}

class Bench {
  public:
    Bench() { m_switch.Connect(0); }

    /// Whether to go on.
    bool Feed(std::span<const uint8_t> piece) {
        m_now += std::chrono::seconds(1);
        for (const ToSwitch& message : m_session.Receive(piece, m_now)) {
            Require(LengthOf(message).count == std::ssize(Encode(message)), "lengths are exact");
            CarryOut(m_switch.Receive(0, message, m_now));
        }
        CarryOut(m_switch.Expire(m_now));
        m_session.Tick(m_now);
        if (m_session.Output().size() > MAX_REPLY_BYTES) {
            return false;
        }
        m_replies.Append(m_session.Output());
        m_session.Consume(m_session.Output().size(), m_now);
        while (const std::optional<Octets> reply = m_replies.Next()) {
            Decode(*reply, Version{reply->front()});
        }
        Require(!m_replies.IsMidMessage(), "only whole messages are sent");
        return !m_session.CloseReason();
    }

  private:
    void CarryOut(const Effects& effects) {
        for (const auto& [connection, message] : effects.messages) {
            m_session.Send(message);
        }
        for (const Effects::Released& released : effects.released) {
            Packet packet = released.packet;
            for (const Egress& egress : released.forwarding.outputs) {
                packet.header = egress.header;
                Require(std::ssize(FrameOf(packet)) == packet.length.count, "frames are whole");
            }
            for (const Punt& punt : released.forwarding.punts) {
                CarryOut(m_switch.SendToControllers(punt, packet.length, {}, m_now, packet.frame));
            }
        }
    }

    Duration m_now{};
    Switch m_switch = SampleSwitch();
    Session m_session{m_switch, {.maxRequestBytes = 2000, .maxBacklogBytes = 8000}, m_now};
    MessageStream m_replies{UNLIMITED};
};

/// One of each protocol that is parsed, and one with tags.
std::vector<Octets> SeedFrames() {
    constexpr size_t IP_PROTO_OFFSET = 23;
    Header header = UdpHeader({1, 2, 3, 4, 5, 6});
    std::vector<Octets> frames;
    for (const uint8_t protocol : {IP_PROTO_ICMP, IP_PROTO_TCP, IP_PROTO_UDP}) {
        frames.push_back(BuildUdpFrame(header, Bytes{40}));
        frames.back()[IP_PROTO_OFFSET] = protocol;
    }
    Octets arp = {0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0x08, 0x06, 0, 1, 0x08, 0, 6, 4, 0, 1};
    arp.resize(42);
    frames.push_back(arp);
    header.PushTag({});
    header.PushTag({ETH_TYPE_SERVICE_VLAN, 7});
    frames.push_back(BuildUdpFrame(header, Bytes{28}));
    return frames;
}

/// What the samples lack: frames that actions rewrite, and an action that we never write.
std::vector<Octets> FurtherMessages(Version version) {
    const Actions actions = {SetField(Field::IpDst, 9),
                             SetField(Field::TcpDst, 9),
                             SetField(Field::UdpSrc, 9),
                             SetField(Field::IcmpCode, 9),
                             SetField(Field::ArpTpa, 9),
                             PopVlan(),
                             DecrementTtl(),
                             Output{2}};
    std::vector<Octets> messages;
    for (const Octets& frame : SeedFrames()) {
        const PacketOut out{NO_BUFFER, 1, actions, *PacketOf(frame)};
        messages.push_back(Encode(Message{1, out}, version));
    }
    // The masked write that ends this mod becomes Open vSwitch's load:5->NXM_NX_REG0[4..7].
    const FlowMod mod{.rule = ParseRule("actions=load:5->reg0[4..7]", {})};
    messages.push_back(Encode(Message{1, mod}, version));
    const Octets load = {0, 7, 1, 3, 0, 1, 0, 4, 0, 0, 0, 0, 0, 0, 0, 5};
    std::ranges::copy_backward(load, messages.back().end());
    return messages;
}

} // namespace

std::vector<Octets> Seeds() {
    std::vector<Octets> seeds;
    for (const Version version : BOTH_VERSIONS) {
        const Octets hello =
            Encode(Message{0, Hello{1U << static_cast<unsigned>(version)}}, version);
        Octets conversation = hello;
        for (const Sample& sample : SamplesOf(version)) {
            const Octets bytes = Encode(Message{1, sample.body}, version);
            seeds.push_back(hello);
            std::ranges::copy(bytes, std::back_inserter(seeds.back()));
            if (conversation.size() < 1400 &&
                !std::holds_alternative<TableFeaturesRequest>(sample.body)) {
                std::ranges::copy(bytes, std::back_inserter(conversation));
            }
        }
        seeds.push_back(conversation);
        for (const Octets& bytes : FurtherMessages(version)) {
            seeds.push_back(hello);
            std::ranges::copy(bytes, std::back_inserter(seeds.back()));
        }
    }
    return seeds;
}

void Fuzz(std::span<const uint8_t> input) {
    try {
        CheckRoundTrips(input);
    } catch (const BrokenStream&) { // NOLINT(bugprone-empty-catch): the session meets it below
    }
    Bench bench;
    while (!input.empty() && bench.Feed(input.first(std::min(input.size(), PIECE_BYTES)))) {
        input = input.subspan(std::min(input.size(), PIECE_BYTES));
    }
}

} // namespace sdnsim::fuzz
