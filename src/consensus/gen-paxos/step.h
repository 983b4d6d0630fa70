// What the roles of one node share while it handles one input.
#pragma once

#include "sdnsim/consensus/gen-paxos/packets.h"

namespace sdnsim::consensus::genpaxos {

/// All that is fixed for the life of a node.
struct Settings : Membership {
    Options options;
    Quorums quorums;
};

struct Step {
    const Settings& settings;
    Duration now{};
    /// The node's estimate of the longest round trip.
    Duration roundTrip{};
    Output output;
    /// Packets to this node itself, which it handles within the step (thesis 3.2.1).
    std::vector<Packet> loopback;

    Duration Retry() const { return settings.options.Retry(roundTrip); }
    Duration Timeout() const { return settings.options.Timeout(roundTrip); }
    NodeId OwnerOf(Ballot ballot) const { return ballot.Owner(settings.nodeCount); }

    /// `concerning` names the commands of a packet that does not name them itself.
    void Send(NodeId to, Packet packet, const std::vector<CommandId>& concerning = {});
    void SendToAllBut(const std::set<NodeId>& skipped, Packet packet,
                      const std::vector<CommandId>& concerning = {});
    void SendToAll(Packet packet) { SendToAllBut({}, std::move(packet)); }
    void SendToOthers(Packet packet) { SendToAllBut({settings.self}, std::move(packet)); }
};

} // namespace sdnsim::consensus::genpaxos
