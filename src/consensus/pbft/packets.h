// What PBFT replicas say to each other. Digests and authenticators have the paper's sizes (5.2),
// but not its strength: a digest is a plain hash, and an authenticator is padding.
#pragma once

#include "sdnsim/consensus/leader-log/site.h"

namespace sdnsim::consensus::pbft {

using leaderlog::Batch;
using leaderlog::Site;

constexpr NodeId PRIMARY = FIRST_LEADER;
constexpr size_t DIGEST_BYTES = 16;
constexpr size_t MAC_BYTES = 10;

using Digest = std::string;

Digest DigestOf(const Batch& batch);
Digest DigestOf(const Core& core);

/// Who has vouched for which digest.
class Tally {
  public:
    void Add(const Digest& digest, NodeId node) { m_nodes[digest].insert(node); }
    size_t Count(const Digest& digest) const {
        const auto nodes = m_nodes.find(digest);
        return nodes == m_nodes.end() ? 0 : nodes->second.size();
    }

  private:
    std::map<Digest, std::set<NodeId>> m_nodes;
};

/// How far a sequence number has come at one replica.
enum class Phase { Unknown, PrePrepared, Prepared, Committed };

/// A replica's own commands, or those that it relays.
struct Forward {
    static constexpr std::string_view TYPE = "request";
    Batch requests;
};

/// The primary's word, even when a backup passes it on.
struct PrePrepare {
    static constexpr std::string_view TYPE = "pre-prepare";
    uint64_t sequence = 0;
    Digest digest;
    Batch requests;
};

struct Prepare {
    static constexpr std::string_view TYPE = "prepare";
    uint64_t sequence = 0;
    Digest digest;
};

struct Commit {
    static constexpr std::string_view TYPE = "commit";
    uint64_t sequence = 0;
    Digest digest;
};

struct Checkpoint {
    static constexpr std::string_view TYPE = "checkpoint";
    uint64_t sequence = 0;
    Digest digest;
    /// The sender has discarded its log up to here.
    bool isStable = false;
};

/// From a replica that is stuck. The others send again what it lacks.
struct Status {
    static constexpr std::string_view TYPE = "status";
    uint64_t stable = 0;
    uint64_t executed = 0;
    /// The Phase of each sequence number after `executed`, as far as any is known.
    std::vector<uint8_t> phases;
    /// Who sends the missing pre-prepares, beside the primary.
    NodeId relay = PRIMARY;
};

/// Asks for the state at the receiver's stable checkpoint, if that is later than `executed`.
struct Fetch {
    static constexpr std::string_view TYPE = "fetch";
    uint64_t executed = 0;
};

struct Snapshot {
    static constexpr std::string_view TYPE = "snapshot";
    uint64_t sequence = 0;
    Core core;
};

/// Lets a backup that has lost every message of a sequence number find out.
struct Heartbeat {
    static constexpr std::string_view TYPE = "heartbeat";
    uint64_t assigned = 0;
    Duration sentAt{};
    Duration roundTrip{};
};

struct Alive {
    static constexpr std::string_view TYPE = "alive";
    Duration echo{};
};

using Packet = std::variant<Forward, PrePrepare, Prepare, Commit, Checkpoint, Status, Fetch,
                            Snapshot, Heartbeat, Alive>;

/// With its authenticators for a group of this size, but no address yet.
Message ToMessage(const Packet& packet, NodeId nodeCount, std::vector<CommandId> concerning = {});
std::optional<Packet> ToPacket(std::string_view bytes);

} // namespace sdnsim::consensus::pbft
