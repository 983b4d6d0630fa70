#include "sdnsim/consensus/raft/packets.h"

namespace sdnsim::consensus::raft {

// The wire format.
auto Fields(MaybeConst<Forward> auto& p) {
    return std::tie(p.requests);
}
auto Fields(MaybeConst<Append> auto& p) {
    return std::tie(p.previous, p.entries, p.committed);
}
auto Fields(MaybeConst<Snapshot> auto& p) {
    return std::tie(p.at, p.core);
}
auto Fields(MaybeConst<Appended> auto& p) {
    return std::tie(p.matched);
}
auto Fields(MaybeConst<Mismatch> auto& p) {
    return std::tie(p.previous, p.hint);
}
auto Fields(MaybeConst<Commit> auto& p) {
    return std::tie(p.committed);
}
auto Fields(MaybeConst<Heartbeat> auto& p) {
    return std::tie(p.matched, p.committed, p.sentAt, p.roundTrip);
}
auto Fields(MaybeConst<Alive> auto& p) {
    return std::tie(p.echo);
}
auto Fields(MaybeConst<RequestVote> auto& p) {
    return std::tie(p.isPreVote, p.last, p.sentAt);
}
auto Fields(MaybeConst<Vote> auto& p) {
    return std::tie(p.isPreVote, p.isGranted, p.echo);
}
auto Fields(MaybeConst<Packet> auto& p) {
    return std::tie(p.term, p.body);
}

Message ToMessage(const Packet& packet, std::vector<CommandId> concerning) {
    const std::string_view type = TypeOf(packet.body);
    return {.bytes = Encode(packet),
            .type = type,
            .isHeartbeat = type == Heartbeat::TYPE || type == Alive::TYPE,
            .commands = std::move(concerning)};
}

std::optional<Packet> ToPacket(std::string_view bytes) {
    return Decode<Packet>(bytes);
}

} // namespace sdnsim::consensus::raft
