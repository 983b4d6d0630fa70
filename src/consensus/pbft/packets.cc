#include "sdnsim/consensus/pbft/packets.h"

namespace sdnsim::consensus::pbft {

struct Authenticated {
    Packet packet;
    std::string macs;
};

// The wire format.
auto Fields(MaybeConst<Forward> auto& p) {
    return std::tie(p.requests);
}
auto Fields(MaybeConst<PrePrepare> auto& p) {
    return std::tie(p.sequence, p.digest, p.requests);
}
auto Fields(MaybeConst<Prepare> auto& p) {
    return std::tie(p.sequence, p.digest);
}
auto Fields(MaybeConst<Commit> auto& p) {
    return std::tie(p.sequence, p.digest);
}
auto Fields(MaybeConst<Checkpoint> auto& p) {
    return std::tie(p.sequence, p.digest, p.isStable);
}
auto Fields(MaybeConst<Status> auto& p) {
    return std::tie(p.stable, p.executed, p.phases, p.relay);
}
auto Fields(MaybeConst<Fetch> auto& p) {
    return std::tie(p.executed);
}
auto Fields(MaybeConst<Snapshot> auto& p) {
    return std::tie(p.sequence, p.core);
}
auto Fields(MaybeConst<Heartbeat> auto& p) {
    return std::tie(p.assigned, p.sentAt, p.roundTrip);
}
auto Fields(MaybeConst<Alive> auto& p) {
    return std::tie(p.echo);
}
auto Fields(MaybeConst<Authenticated> auto& p) {
    return std::tie(p.packet, p.macs);
}

namespace {

Digest Hash(const std::string& bytes) {
    Digest digest = Encode(uint64_t{std::hash<std::string>()(bytes)});
    digest.resize(DIGEST_BYTES);
    return digest;
}

/// What all must be able to check has an authenticator: a MAC for each other replica. A request
/// keeps its client's within a pre-prepare.
size_t CountMacs(const Packet& packet, NodeId nodeCount) {
    const size_t others = nodeCount - 1;
    if (const auto* forward = std::get_if<Forward>(&packet)) {
        return forward->requests.size() * others;
    }
    if (const auto* prePrepare = std::get_if<PrePrepare>(&packet)) {
        return (1 + prePrepare->requests.size()) * others;
    }
    const bool isForOne = std::holds_alternative<Fetch>(packet) ||
                          std::holds_alternative<Snapshot>(packet) ||
                          std::holds_alternative<Alive>(packet);
    return isForOne ? 1 : others;
}

} // namespace

Digest DigestOf(const Batch& batch) {
    return Hash(Encode(batch));
}

Digest DigestOf(const Core& core) {
    return Hash(Encode(core));
}

Message ToMessage(const Packet& packet, NodeId nodeCount, std::vector<CommandId> concerning) {
    const std::string_view type = TypeOf(packet);
    return {.bytes = Encode(packet, std::string(MAC_BYTES * CountMacs(packet, nodeCount), '\0')),
            .type = type,
            .isHeartbeat = type == Heartbeat::TYPE || type == Alive::TYPE,
            .commands = std::move(concerning)};
}

std::optional<Packet> ToPacket(std::string_view bytes) {
    std::optional<Authenticated> message = Decode<Authenticated>(bytes);
    return message ? std::optional(std::move(message->packet)) : std::nullopt;
}

} // namespace sdnsim::consensus::pbft
