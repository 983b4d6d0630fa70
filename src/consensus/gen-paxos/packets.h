// What Gen-Paxos nodes say to each other.
#pragma once

#include "sdnsim/consensus/gen-paxos/options.h"
#include "sdnsim/consensus/replica.h"

namespace sdnsim::consensus::genpaxos {

/// Names a recovery, and the epoch that follows it. The number also tells whose it is and which
/// kind of rounds the epoch has.
struct Ballot {
    uint64_t number = 0;

    NodeId Owner(NodeId nodeCount) const { return static_cast<NodeId>(number / 2 % nodeCount); }
    bool IsFast() const { return number % 2 == 1; }
    /// A higher ballot, which no other node can make.
    Ballot Next(NodeId owner, NodeId nodeCount, Rounds rounds) const {
        const uint64_t turn = number / 2 / nodeCount + 1;
        return {2 * (turn * nodeCount + owner) + (rounds == Rounds::Fast ? 1 : 0)};
    }

    auto operator<=>(const Ballot&) const = default;
};

/// Slot 1 of an epoch holds what its recovery settled.
constexpr uint64_t OPENING_SLOT = 1;

/// A place in the log. It determines a core, and a later place's core includes an earlier one's.
struct Mark {
    Ballot epoch;
    uint64_t slot = 0;

    Mark Next() const { return {epoch, slot + 1}; }

    auto operator<=>(const Mark&) const = default;
};

/// The commands that take any core from `after` on to `at`.
struct Slot {
    Mark after;
    Mark at;
    std::vector<Request> requests;

    bool operator==(const Slot&) const = default;
};

/// The slots that an acceptor has accepted in its epoch, by number, until they are committed.
using Tail = std::map<uint64_t, std::vector<Request>>;

/// One acceptor's word on one command.
struct Verdict {
    CommandId id;
    Rival rival;
    /// If set, this is no vote: the acceptor waits for this command to be committed first.
    std::optional<CommandId> blocker;
};

/// Fast 2a: to all in a fast epoch, to the leader in a classic one.
struct Propose {
    static constexpr std::string_view TYPE = "propose";
    std::vector<Request> requests;
    /// The proposer hears no leader, and asks those who do to pass this on.
    bool needsRelay = false;
};

/// Fast 2b: to the proposer and the leader only.
struct Vote {
    static constexpr std::string_view TYPE = "vote";
    Mark judgedAt;
    std::vector<Verdict> verdicts;
};

struct Snapshot {
    static constexpr std::string_view TYPE = "snapshot";
    Mark at;
    Core core;

    bool operator==(const Snapshot&) const = default;
};

/// Classic 1a.
struct Prepare {
    static constexpr std::string_view TYPE = "prepare";
    Ballot ballot;
    Mark reached;
};

/// Classic 1b.
struct Promise {
    static constexpr std::string_view TYPE = "promise";
    Ballot ballot;
    Ballot epoch;
    Tail tail;
    std::vector<Request> unstable;
    /// Only if the acceptor's core is ahead of the leader's.
    std::optional<Snapshot> snapshot;

    bool operator==(const Promise&) const = default;
};

/// Classic 2a.
struct Accept {
    static constexpr std::string_view TYPE = "accept";
    Slot slot;
};

/// Classic 2b.
struct Accepted {
    static constexpr std::string_view TYPE = "accepted";
    Mark at;
};

/// A chosen slot, with ids in place of bodies.
struct Commit {
    static constexpr std::string_view TYPE = "commit";
    Mark after;
    Mark at;
    std::vector<CommandId> ids;

    bool operator==(const Commit&) const = default;
};

/// Answered by a CatchUp or a Snapshot.
struct Lagging {
    static constexpr std::string_view TYPE = "lagging";
    Mark reached;
};

struct CatchUp {
    static constexpr std::string_view TYPE = "catch-up";
    std::vector<Slot> slots;
};

struct Heartbeat {
    static constexpr std::string_view TYPE = "heartbeat";
    Ballot ballot;
    Mark reached;
    Duration sentAt{};
    Duration roundTrip{};
};

/// Answers a Heartbeat.
struct Alive {
    static constexpr std::string_view TYPE = "alive";
    Ballot promised;
    Duration echo{};
};

struct Election {
    static constexpr std::string_view TYPE = "election";
    Mark reached;
    Duration sentAt{};
};

/// Answers an Election, if the sender hears no leader either.
struct Support {
    static constexpr std::string_view TYPE = "support";
    Ballot promised;
    Duration echo{};
};

using Packet = std::variant<Propose, Vote, Prepare, Promise, Accept, Accepted, Commit, Lagging,
                            CatchUp, Snapshot, Heartbeat, Alive, Election, Support>;

auto Fields(MaybeConst<Ballot> auto& ballot) {
    return std::tie(ballot.number);
}
auto Fields(MaybeConst<Mark> auto& mark) {
    return std::tie(mark.epoch, mark.slot);
}

/// With its type and the commands that it names, but no address yet.
Message ToMessage(const Packet& packet);
std::optional<Packet> ToPacket(std::string_view bytes);

} // namespace sdnsim::consensus::genpaxos
