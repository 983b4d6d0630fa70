// The packet-level analysis against figures worked out by hand. Links carry 1 bit/s, so that a
// time reads as a number of bits. test/soundness compares it with the simulator.
#include "sdnsim/calculus/switched/servers.h"
#include "sdnsim/calculus/switched/trains.h"
#include "sdnsim/calculus/switched/unbounded-cause.h"

#include <gtest/gtest.h>

#include <cmath>

namespace sdnsim::calculus::switched {
namespace {

constexpr Sizes FULL_SIZED{1000, 1000};

/// Adds ports with one queue each.
PacketNetwork WithPorts(size_t count) {
    PacketNetwork network;
    for (size_t i = 0; i < count; ++i) {
        network.stations.push_back({.name = "p" + std::to_string(i), .rateBps = 1});
        network.queues.push_back({.name = network.stations.back().name, .station = i});
    }
    return network;
}

/// Returns the flow's last visit.
size_t SendThrough(PacketNetwork& network, const std::vector<size_t>& queues, Bucket bucket,
                   Sizes sizes = FULL_SIZED) {
    network.flows.push_back(
        {"f" + std::to_string(network.flows.size()), ArrivalCurve::Of(bucket), sizes});
    std::optional<size_t> previous;
    for (const size_t queue : queues) {
        network.visits.push_back({network.flows.size() - 1, previous, queue});
        previous = network.visits.size() - 1;
    }
    return *previous;
}

double JourneyOf(const PacketNetwork& network, size_t visit) {
    const Layout layout(network);
    return BoundJourneys(layout, BoundHops(layout))[visit];
}

TEST(PacketHops, APortFedByOneLinkHoldsOnePacket) {
    PacketNetwork network = WithPorts(3);
    const size_t last = SendThrough(network, {0, 1, 2}, {5000, 0.3}, {80, 1000});
    SendThrough(network, {0, 1, 2}, {3000, 0.7}, {80, 1000});
    const Layout layout(network);
    const HopBounds bounds = BoundHops(layout);
    EXPECT_DOUBLE_EQ(bounds.queues[0].delaySeconds, 8000);
    EXPECT_DOUBLE_EQ(bounds.queues[2].delaySeconds, 1000);
    EXPECT_DOUBLE_EQ(BoundJourneys(layout, bounds)[last], 10'000);
    EXPECT_EQ(BoundBacklog(layout, bounds, layout.queues[2].visits).bits, 1000);
    EXPECT_EQ(BoundBacklog(layout, bounds, layout.queues[2].visits).packets, 12);
}

TEST(PacketHops, PriorityWaitsForOneLowerPacketAndIsNotInterrupted) {
    PacketNetwork network = WithPorts(1);
    network.queues.push_back({.station = 0, .level = 1});
    const size_t high = SendThrough(network, {0}, {400, 0.5}, {200, 200});
    const size_t low = SendThrough(network, {1}, {1000, 0.1});
    EXPECT_DOUBLE_EQ(JourneyOf(network, high), 1000 + 400);
    EXPECT_DOUBLE_EQ(JourneyOf(network, low), 400 / (1 - 0.5) + 1000);
    // A backlog can begin just after high-priority packets piled up behind the queue's last one.
    EXPECT_EQ(BoundHops(Layout(network)).queues[1].guarantee.strict,
              ServiceCurve::Of({0.5, (400 + 1000) / 0.5}));
}

/// The latency and the rate that the first queue is sure of, times the link's rate.
RateLatency FirstQueueShare(const std::vector<Share>& shares, Sizes sizes) {
    std::vector<Queue> queues;
    std::vector<Contender> contenders;
    queues.reserve(shares.size());
    contenders.reserve(shares.size());
    for (const Share& share : shares) {
        contenders.push_back({&queues.emplace_back(Queue{.share = share}), sizes});
    }
    const auto guarantees = ShareService(ServiceCurve::Of({1, 0}), UNBOUNDED, contenders);
    EXPECT_EQ(guarantees.front().strict.Pieces().size(), 1);
    return guarantees.front().strict.LongTerm();
}

TEST(PacketSchedulers, GiveThePublishedCurves) {
    using enum Discipline;
    const RateLatency wrr = FirstQueueShare({{Wrr, 4}, {Wrr, 6}, {Wrr, 2}}, {200, 1000});
    EXPECT_DOUBLE_EQ(wrr.rateBps, 800.0 / (800 + 8000));
    EXPECT_DOUBLE_EQ(wrr.latencySeconds, 8000);

    // The others send 4, 6, 7 and 8 packets before the queue's four, which is 2 a packet and 4.
    const RateLatency iwrr = FirstQueueShare({{Iwrr, 4}, {Iwrr, 6}, {Iwrr, 2}}, {200, 1000});
    EXPECT_DOUBLE_EQ(iwrr.rateBps, wrr.rateBps);
    EXPECT_DOUBLE_EQ(iwrr.latencySeconds, 4000);
    // Here they send 2, 4, 5 and 6, which is 1.5 a packet and up to 2.5.
    EXPECT_DOUBLE_EQ(FirstQueueShare({{Iwrr, 4}, {Iwrr, 4}, {Iwrr, 2}}, FULL_SIZED).latencySeconds,
                     2500);

    const RateLatency drr = FirstQueueShare({{Drr, 1, 1000}, {Drr, 1, 3000}}, {200, 1000});
    EXPECT_DOUBLE_EQ(drr.rateBps, 0.25);
    EXPECT_DOUBLE_EQ(drr.latencySeconds, 3000 + 992 + 992 * 3);
}

TEST(PacketSchedulers, AQueueGetsWhatALightNeighbourLeaves) {
    PacketNetwork network = WithPorts(1);
    network.queues.push_back({.station = 0, .share = {.weight = 100}});
    const size_t heavy = SendThrough(network, {0}, {1000, 0.8});
    SendThrough(network, {1}, {1000, 0.1});
    EXPECT_DOUBLE_EQ(JourneyOf(network, heavy), 1000 / (1 - 0.1) + 1000);
    // In any one backlog, the neighbour may also send what it gathered in its own delay of 2000.
    const RateLatency strict = BoundHops(Layout(network)).queues[0].guarantee.strict.LongTerm();
    EXPECT_DOUBLE_EQ(strict.rateBps, 0.9);
    EXPECT_DOUBLE_EQ(strict.latencySeconds, (1000 + 0.1 * 2000) / 0.9);
}

TEST(PacketTrains, PayForTheirBurstOnce) {
    PacketNetwork network = WithPorts(3);
    for (size_t port = 0; port < 3; ++port) {
        network.queues.push_back({.station = port});
        SendThrough(network, {3 + port}, {1000, 1});
    }
    // Five turns for five packets at the first port, and then one more at each.
    const size_t last = SendThrough(network, {0, 1, 2}, {1000, 0.01}, {200, 200});
    EXPECT_DOUBLE_EQ(JourneyOf(network, last), (5 + 2) * (1000 + 200));
}

TEST(PacketTrains, AreOvertakenByEachBurstOnce) {
    PacketNetwork network = WithPorts(3);
    for (size_t port = 0; port < 3; ++port) {
        network.queues.push_back({.station = port, .share = {.weight = 1000}});
    }
    SendThrough(network, {3, 4, 5}, {6000, 0.2}, {80, 1000});
    const size_t last = SendThrough(network, {0, 1, 2}, {200, 0.0001}, {200, 200});
    EXPECT_NEAR(JourneyOf(network, last), (6000 + 2 * 1000) / (1 - 0.2) + 200, 1e-6);
}

TEST(PacketTrains, AreNotOvertakenAtAPortOfTheirOwn) {
    PacketNetwork network = WithPorts(2);
    network.queues.push_back({.station = 0, .share = {.weight = 1000}});
    SendThrough(network, {2}, {1000, 0.5}, {80, 1000});
    const size_t last = SendThrough(network, {0, 1}, {1000, 1e-9}, {80, 1000});
    // Small packets wait longest at the first port, but then take no time at the second.
    EXPECT_NEAR(JourneyOf(network, last), 1000 / (1 - 0.5) + 2 * 1000, 1e-3);
}

TEST(PacketTrains, LoseOneRoundAtEachPortOfATandemAndAnotherQueuesBurstOnce) {
    PacketNetwork network = WithPorts(4);
    for (size_t port = 0; port < 4; ++port) {
        network.queues.push_back({.station = port});
        network.queues.push_back({.station = port, .share = {.weight = 1000}});
    }
    SendThrough(network, {4, 6, 8, 10}, {1e6, 0.1}, {100, 100});
    SendThrough(network, {5, 7, 9, 11}, {5000, 1e-9});
    const size_t last = SendThrough(network, {0, 1, 2, 3}, {1000, 1e-9}, {100, 100});
    // Ten packets, thirteen turns of the endless queue, the burst, and what three ports hold.
    EXPECT_NEAR(JourneyOf(network, last), 1000 + 1300 + 5000 + 3 * 1000, 101);
}

PacketNetwork RingOf(size_t ports, double load) {
    PacketNetwork network = WithPorts(ports);
    network.lineShaping = false;
    for (size_t first = 0; first < ports; ++first) {
        std::vector<size_t> path(ports);
        for (size_t i = 0; i < ports; ++i) {
            path[i] = (first + i) % ports;
        }
        SendThrough(network, path, {1000, load / static_cast<double>(ports)});
    }
    return network;
}

TEST(PacketHops, ACycleHasItsFixedPointOrAReason) {
    // With the jitter J = D - 1000 of each hop, D = 4000 + (load / 4) (0 + 1 + 2 + 3) J.
    const Layout stable(RingOf(4, 0.4));
    EXPECT_NEAR(BoundHops(stable).queues[0].delaySeconds, 1000 + 3000 / (1 - 0.6), 0.01);

    const Layout unstable(RingOf(4, 0.7));
    const auto causes = FindUnboundedCauses(unstable, BoundHops(unstable));
    ASSERT_TRUE(causes[0]);
    EXPECT_EQ(causes[0]->kind, UnboundedCause::Kind::NoFixedPoint);
    EXPECT_NEAR(causes[0]->load, 0.7, 1e-12);
}

TEST(PacketHops, TroubleIsTracedToItsStart) {
    PacketNetwork network = WithPorts(2);
    network.lineShaping = false;
    SendThrough(network, {0}, {1000, 0.9});
    SendThrough(network, {0, 1}, {1000, 0.3});
    const Layout layout(network);
    const auto causes = FindUnboundedCauses(layout, BoundHops(layout));
    ASSERT_TRUE(causes[1]);
    EXPECT_EQ(causes[1]->kind, UnboundedCause::Kind::Overload);
    EXPECT_EQ(causes[1]->queue, 0);
    EXPECT_DOUBLE_EQ(causes[1]->load, 1.2);
}

TEST(PacketCrossbar, ALaneWaitsOnlyForItsInputAndOutput) {
    PacketNetwork network = WithPorts(5);
    for (size_t voq = 0; voq < 3; ++voq) {
        network.stations[voq].lane = Voq{.input = voq, .cellBits = 400};
    }
    SendThrough(network, {0, 3}, {1000, 0.001});
    SendThrough(network, {1, 4}, {1000, 0.001});
    SendThrough(network, {2, 4}, {1000, 0.25});
    const HopBounds bounds = BoundHops(Layout(network));
    // One phase to join in, and three cells for each packet.
    EXPECT_DOUBLE_EQ(bounds.queues[0].delaySeconds, 400 + 1200);
    EXPECT_NEAR(bounds.queues[1].delaySeconds, (400 + 1200 + 1200) / (1 - 0.25 * 1.2), 1e-6);
}

TEST(PacketServers, CountGrowthCopiesAndLoss) {
    PacketNetwork network = WithPorts(4);
    SendThrough(network, {0, 1, 2}, {2000, 0.1}, {800, 1000});
    network.visits[1].tagBits = 200;
    network.visits.push_back({.flow = 0, .previous = 0, .queue = 3});
    const Layout layout(network);
    const Servers servers =
        MakeServers(layout, BoundHops(layout), Grain::Queues, {false, true, false, false});
    EXPECT_DOUBLE_EQ(servers.network.servers[1].service.LongTerm().rateBps, 0.8);
    EXPECT_EQ(servers.strands, (std::vector<Branch>{{0, 1, 2}, {3}}));
    EXPECT_EQ(servers.network.flows[1].name, "f0 (copy 1)");
    EXPECT_DOUBLE_EQ(servers.network.flows[1].arrival.BitsAt(0), 2000 + 0.1 * (2000 - 800));
    EXPECT_TRUE(servers.network.servers[0].capacityBps);
    EXPECT_FALSE(servers.network.servers[1].capacityBps);
}

} // namespace
} // namespace sdnsim::calculus::switched
