// A packet network indexed for analysis: what each packet costs where, which packets come over
// one link, and in what order the servers depend on each other.
//
// A server's traffic is counted as work: the bits that it spends on the packets, with their tags
// and, in a VOQ, the padding of their last cell.
#pragma once

#include "sdnsim/calculus/switched/packet-network.h"

#include <array>

namespace sdnsim::calculus::switched {

/// Three buckets of a flow, which may repeat. Those of many flows add up place by place.
using Tiers = std::array<Bucket, 3>;

struct VisitLayout {
    /// Of a packet's work.
    Sizes sizes;
    /// The most work for one bit that entered the network.
    double stretch = 1;
    /// The visits before it.
    size_t depth = 0;
    /// An earlier copy of the same packets reaches this server over the same link.
    bool isTwin = false;
};

/// The visits of one queue that come over one link.
struct Stream {
    /// Into ServerLayout::queues.
    size_t place = 0;
    std::vector<size_t> visits;
    double maxBits = 0;
    /// The most work for one bit on the link.
    double stretch = 0;
};

/// What reaches a server over one link, perhaps through a crossbar. Without a link, one visit.
struct Feed {
    /// The port at the far end.
    std::optional<size_t> link;
    std::vector<Stream> streams;
    /// In place of `link`: the rate of the Line that it enters the network by.
    std::optional<double> lineBps;
};

/// The visits of one VOQ that go to one port.
struct Crossing {
    size_t output = 0;
    std::vector<size_t> visits;
};

/// The one link that brings all packets of a crossbar's input. Copies of a packet count together.
struct InputLink {
    /// As in Feed.
    std::optional<size_t> link;
    std::optional<double> lineBps;
    /// As in Stream.
    double maxBits = 0;
    double stretch = 0;
};

struct QueueLayout {
    std::vector<size_t> visits;
    /// Into ServerLayout::queues.
    size_t place = 0;
    Sizes sizes{UNBOUNDED, 0};
    /// The long-term rate of its work.
    double loadBps = 0;
    double stretch = 1;
};

struct ServerLayout {
    /// By block, then by level.
    std::vector<size_t> queues;
    std::vector<Feed> feeds;
    /// Of a VOQ.
    std::vector<Crossing> crossings;
    Sizes sizes{UNBOUNDED, 0};
    double loadBps = 0;
    /// Of a port behind a crossbar: what the fabric can bring.
    ArrivalCurve intake;
    /// Into Layout::groups.
    size_t group = 0;
    /// Of a VOQ, if a link's rate limits its whole input.
    std::optional<InputLink> inputLink;
};

struct Layout {
    explicit Layout(PacketNetwork packetNetwork);

    size_t ServerOf(size_t visit) const {
        return network.queues[network.visits[visit].queue].station;
    }
    /// The packets that a VOQ may have partly sent.
    double PartialBits(size_t voq) const {
        return static_cast<double>(network.stations[voq].lane->partialPackets) *
               stations[voq].sizes.maxBits;
    }
    [[deprecated]] size_t StationOf(size_t visit) const { return ServerOf(visit); }

    PacketNetwork network;
    /// By flow. The last is its long-term bucket.
    std::vector<Tiers> tiers;
    std::vector<VisitLayout> visits;
    std::vector<QueueLayout> queues;
    std::vector<ServerLayout> stations;
    /// A port alone, or the VOQs that compete, directly or not, for inputs and outputs.
    std::vector<std::vector<size_t>> groups;
    /// Groups that depend on each other in a cycle, or one group; upstream ones first.
    std::vector<std::vector<size_t>> stages;
};

} // namespace sdnsim::calculus::switched
