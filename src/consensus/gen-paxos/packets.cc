#include "sdnsim/consensus/gen-paxos/packets.h"

namespace sdnsim::consensus::genpaxos {

// The wire format. The codec finds these by their arguments' namespace.
auto Fields(MaybeConst<Slot> auto& p) {
    return std::tie(p.after, p.at, p.requests);
}
auto Fields(MaybeConst<Verdict> auto& p) {
    return std::tie(p.id, p.rival, p.blocker);
}
auto Fields(MaybeConst<Propose> auto& p) {
    return std::tie(p.requests, p.needsRelay);
}
auto Fields(MaybeConst<Vote> auto& p) {
    return std::tie(p.judgedAt, p.verdicts);
}
auto Fields(MaybeConst<Snapshot> auto& p) {
    return std::tie(p.at, p.core);
}
auto Fields(MaybeConst<Prepare> auto& p) {
    return std::tie(p.ballot, p.reached);
}
auto Fields(MaybeConst<Promise> auto& p) {
    return std::tie(p.ballot, p.epoch, p.tail, p.unstable, p.snapshot);
}
auto Fields(MaybeConst<Accept> auto& p) {
    return std::tie(p.slot);
}
auto Fields(MaybeConst<Accepted> auto& p) {
    return std::tie(p.at);
}
auto Fields(MaybeConst<Commit> auto& p) {
    return std::tie(p.after, p.at, p.ids);
}
auto Fields(MaybeConst<Lagging> auto& p) {
    return std::tie(p.reached);
}
auto Fields(MaybeConst<CatchUp> auto& p) {
    return std::tie(p.slots);
}
auto Fields(MaybeConst<Heartbeat> auto& p) {
    return std::tie(p.ballot, p.reached, p.sentAt, p.roundTrip);
}
auto Fields(MaybeConst<Alive> auto& p) {
    return std::tie(p.promised, p.echo);
}
auto Fields(MaybeConst<Election> auto& p) {
    return std::tie(p.reached, p.sentAt);
}
auto Fields(MaybeConst<Support> auto& p) {
    return std::tie(p.promised, p.echo);
}

namespace {

std::vector<CommandId> CommandsIn(const Packet& packet) {
    std::vector<CommandId> ids;
    if (const auto* propose = std::get_if<Propose>(&packet)) {
        AppendIds(propose->requests, ids);
    } else if (const auto* vote = std::get_if<Vote>(&packet)) {
        for (const Verdict& verdict : vote->verdicts) {
            ids.push_back(verdict.id);
        }
    } else if (const auto* promise = std::get_if<Promise>(&packet)) {
        for (const auto& [slot, requests] : promise->tail) {
            AppendIds(requests, ids);
        }
        AppendIds(promise->unstable, ids);
    } else if (const auto* accept = std::get_if<Accept>(&packet)) {
        AppendIds(accept->slot.requests, ids);
    } else if (const auto* commit = std::get_if<Commit>(&packet)) {
        ids = commit->ids;
    } else if (const auto* catchUp = std::get_if<CatchUp>(&packet)) {
        for (const Slot& slot : catchUp->slots) {
            AppendIds(slot.requests, ids);
        }
    }
    return ids;
}

} // namespace

Message ToMessage(const Packet& packet) {
    return {.bytes = Encode(packet),
            .type = TypeOf(packet),
            .isHeartbeat =
                std::holds_alternative<Heartbeat>(packet) || std::holds_alternative<Alive>(packet),
            .commands = CommandsIn(packet)};
}

std::optional<Packet> ToPacket(std::string_view bytes) {
    return Decode<Packet>(bytes);
}

} // namespace sdnsim::consensus::genpaxos
