#include "sdnsim/consensus/protocol.h"

#include "sdnsim/consensus/commit/commit.h"
#include "sdnsim/consensus/gen-paxos/gen-paxos.h"
#include "sdnsim/consensus/in-band/in-band.h"
#include "sdnsim/consensus/majority-vote/majority-vote.h"
#include "sdnsim/consensus/pbft/pbft.h"
#include "sdnsim/consensus/raft/raft.h"
#include "sdnsim/consensus/single/single.h"

#include <array>
#include <stdexcept>

namespace sdnsim::consensus {

void CheckMembership(const Membership& group) {
    if (group.self >= group.nodeCount || group.nodeCount > MAX_NODES) {
        throw std::invalid_argument("a node must be one of a group of at most MAX_NODES");
    }
}

std::span<const ProtocolKind> ProtocolKinds() {
    static constexpr auto KINDS = std::to_array<ProtocolKind>({
        {"gen-paxos", "commuting commands are decided in two message delays", MAX_NODES,
         genpaxos::ReadProtocol},
        {"raft", "an elected leader replicates a log", MAX_NODES, raft::ReadProtocol},
        {.name = "pbft",
         .summary = "the normal case of Byzantine agreement, under a fixed primary",
         .maxNodes = pbft::MAX_REPLICAS,
         .read = pbft::ReadProtocol,
         .sparedByFirst = pbft::Spared},
        {"majority-vote", "any controller gathers a majority for one command", MAX_NODES,
         majorityvote::ReadProtocol},
        {"2pc", "two-phase commit, which blocks", MAX_NODES, commit::ReadTwoPhase},
        {"3pc", "three-phase commit, which a partition can split", MAX_NODES,
         commit::ReadThreePhase},
        {.name = "in-band",
         .summary = "controllers agree through the flow tables of one switch",
         .read = inband::ReadProtocol,
         .hasStore = true},
        {"single", "one controller decides alone", 1, single::ReadProtocol},
    });
    return KINDS;
}

} // namespace sdnsim::consensus
