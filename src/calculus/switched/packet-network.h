// A network of store-and-forward switches as a plain value: ports and crossbars, their queues and
// schedulers, and the packets that pass them. Sizes are bits on the wire. docs/bounds.md has the
// model and the arguments.
#pragma once

#include "sdnsim/calculus/curves.h"
#include "sdnsim/queueing/scheduler.h"

#include <optional>
#include <string>
#include <vector>

namespace sdnsim::calculus::switched {

/// The sizes of packets, both ends included. They are whole bytes.
struct Sizes {
    double minBits = 0;
    double maxBits = 0;
};

/// The link of a host. Flows that enter by the same one do so no faster together than its rate.
struct Line {
    size_t host = 0;
    double rateBps = 0;
};

struct Flow {
    std::string name;
    /// Of whole packets, as they enter. It has a bucket, and every burst holds the largest packet.
    ArrivalCurve arrival;
    Sizes sizes;
    /// False if only its sender's link limits it. That changes no bound, only who is blamed.
    bool isShaped = true;
    std::optional<Line> line;
};

/// The packets that wait together at one input of a crossbar.
struct Voq {
    /// VOQs with the same number share an input. A packet's output is its next server.
    size_t input = 0;
    double cellBits = 0;
    /// Whether the crossbar's matchings are maximal.
    bool isMaximal = true;
    /// A strict service curve that the matcher gives it, whatever other VOQs send.
    ServiceCurve share;
    /// Whether the crossbar takes cells greedily, by Queue::level and then in order of arrival.
    /// Levels then compare across its VOQs, and each is one queue.
    bool servesOldestFirst = false;
    /// How many packets may be partly across at once.
    size_t partialPackets = 1;
};

/// An output port, which sends one packet at a time, or a VOQ.
struct Server {
    std::string name;
    /// Of the link, or of the fabric.
    double rateBps = 0;
    /// Lookup and propagation.
    double constantDelaySeconds = 0;
    std::optional<Voq> lane;
    /// Without this, nothing is known of when it sends.
    bool isDependable = true;
    /// Whether it sends whenever it has a packet. If not, each queue has only its `reserved`.
    bool isWorkConserving = true;

    bool NeverIdles() const { return isDependable && isWorkConserving; }
    bool ServesReservations() const { return isDependable && !isWorkConserving; }
};

using queueing::Discipline;

/// How the queues of one level share it.
struct Share {
    Discipline discipline = Discipline::Wrr;
    /// Packets a round, for Wrr and Iwrr.
    double weight = 1;
    /// Bits a round, for Drr.
    double quantumBits = 0;
    /// Its curve must have `interference`. If null, it is the built-in kind of `discipline`.
    const queueing::SchedulerKind* scheduler = nullptr;
    KindOptions options;
};

/// Packets that leave in their order of arrival. Every queue must have a visit.
struct Queue {
    std::string name;
    size_t station = 0;
    /// A port serves its blocks round-robin, a packet at a time. A VOQ has one.
    size_t block = 0;
    /// A block serves its lowest-numbered level that has packets, without preemption.
    size_t level = 0;
    Share share;
    /// It drops what would make it hold more than this many bits plus this many packets.
    double capacityBits = UNBOUNDED;
    double capacityPackets = 0;
    /// A strict service curve, at a port that is not work-conserving.
    ServiceCurve reserved;
};

/// One copy of a flow's packets in one queue.
struct Visit {
    size_t flow = 0;
    /// An earlier visit of the flow. A visit to a VOQ is the previous one of exactly one other,
    /// which is to a port.
    std::optional<size_t> previous;
    size_t queue = 0;
    /// What each packet has grown by since it entered.
    double tagBits = 0;
};

struct PacketNetwork {
    std::vector<Flow> flows;
    std::vector<Server> stations;
    std::vector<Queue> queues;
    /// Those of a flow are next to each other.
    std::vector<Visit> visits;
    /// Without it, the flows in a queue may pass each other.
    bool isFifo = true;
    /// Whether to use the fact that a link brings packets no faster than its rate.
    bool lineShaping = true;
};

} // namespace sdnsim::calculus::switched
