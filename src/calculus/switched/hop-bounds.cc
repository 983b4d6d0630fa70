// Each step turns bounds that hold into bounds that hold, so steps may be repeated at will. Where
// servers depend on each other, a fixed point gives the first finite ones.
#include "sdnsim/calculus/switched/hop-bounds.h"

#include "sdnsim/calculus/fixed-point.h"
#include "sdnsim/calculus/switched/crossbars.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace sdnsim::calculus::switched {
namespace {

/// A queue's bound improves with those of its neighbours, which have none in the first pass.
constexpr size_t PASSES_AT_SHARED_PORT = 4;
/// A fixed point may take this many steps times visits, within the range below.
constexpr size_t FIXED_POINT_WORK = 20'000'000;
constexpr size_t MIN_FIXED_POINT_STEPS = 60;
constexpr size_t MAX_FIXED_POINT_STEPS = 600;
/// How early a clock that ticks in picoseconds can make a packet, at each hop.
constexpr double CLOCK_ERROR_SECONDS = 5e-12;

class HopAnalysis {
  public:
    explicit HopAnalysis(const Layout& layout)
        : m_layout(layout), m_network(layout.network),
          m_bounds{std::vector<QueueBounds>(layout.queues.size()),
                   std::vector<ServerBounds>(layout.stations.size()),
                   std::vector<double>(layout.visits.size())} {}

    HopBounds Run() && {
        for (const std::vector<size_t>& groups : m_layout.stages) {
            BoundStage(MakeStage(groups));
        }
        return std::move(m_bounds);
    }

  private:
    struct Stage {
        std::vector<size_t> groups;
        std::vector<size_t> servers;
        std::vector<size_t> queues;
        /// In rising order, so each comes after its previous one.
        std::vector<size_t> visits;
    };

    Stage MakeStage(const std::vector<size_t>& groups) const {
        Stage stage{.groups = groups};
        const auto append = [](std::vector<size_t>& list, const std::vector<size_t>& more) {
            list.insert(list.end(), more.begin(), more.end());
        };
        for (const size_t group : groups) {
            append(stage.servers, m_layout.groups[group]);
        }
        for (const size_t server : stage.servers) {
            append(stage.queues, m_layout.stations[server].queues);
        }
        for (const size_t queue : stage.queues) {
            append(stage.visits, m_layout.queues[queue].visits);
        }
        std::ranges::sort(stage.visits);
        return stage;
    }

    void BoundStage(const Stage& stage) {
        if (stage.servers.size() > 1) {
            const size_t steps = std::clamp(FIXED_POINT_WORK / stage.visits.size(),
                                            MIN_FIXED_POINT_STEPS, MAX_FIXED_POINT_STEPS);
            const auto map = [&](const std::vector<double>& unknowns) {
                SetUnknowns(stage, unknowns);
                Step(stage);
                return Unknowns(stage);
            };
            SetUnknowns(stage, BoundFixedPoint(Unknowns(stage).size(), map, steps));
        }
        const bool isShared = stage.queues.size() > stage.servers.size();
        for (size_t pass = 0; pass < (isShared ? PASSES_AT_SHARED_PORT : 1); ++pass) {
            Step(stage);
        }
        SpreadJitter(stage);
    }

    double LongestSendSeconds(size_t queue) const {
        return m_layout.queues[queue].sizes.maxBits /
               m_network.stations[m_network.queues[queue].station].rateBps;
    }

    /// The proof of the fixed point allows no constant to be subtracted from an unknown. So the
    /// unknowns are what delays and bursts have beyond the largest packet.
    std::vector<double> Unknowns(const Stage& stage) const {
        std::vector<double> unknowns;
        unknowns.reserve(stage.queues.size() + stage.servers.size());
        for (const size_t queue : stage.queues) {
            unknowns.push_back(
                std::max(m_bounds.queues[queue].delaySeconds - LongestSendSeconds(queue), 0.0));
        }
        for (const size_t server : stage.servers) {
            unknowns.push_back(std::max(m_bounds.stations[server].outputBurstBits -
                                            m_layout.stations[server].sizes.maxBits,
                                        0.0));
        }
        return unknowns;
    }

    void SetUnknowns(const Stage& stage, const std::vector<double>& unknowns) {
        auto next = unknowns.begin();
        for (const size_t queue : stage.queues) {
            m_bounds.queues[queue].delaySeconds = *next++ + LongestSendSeconds(queue);
        }
        for (const size_t server : stage.servers) {
            m_bounds.stations[server].outputBurstBits =
                *next++ + m_layout.stations[server].sizes.maxBits;
        }
    }

    void SpreadJitter(const Stage& stage) {
        for (const size_t visit : stage.visits) {
            if (const std::optional<size_t> previous = m_network.visits[visit].previous) {
                const auto [least, most] = TimeAt(m_layout, m_bounds, *previous);
                m_bounds.jitterSeconds[visit] =
                    m_bounds.jitterSeconds[*previous] + std::max(most - least, 0.0);
            }
        }
    }

    /// A group sees the new bounds of those before it, except through jitter.
    void Step(const Stage& stage) {
        SpreadJitter(stage);
        for (const size_t group : stage.groups) {
            const std::vector<size_t>& servers = m_layout.groups[group];
            if (m_network.stations[servers.front()].lane) {
                BoundVoqs(servers);
            } else {
                BoundPort(servers.front());
            }
        }
    }

    void BoundPort(size_t index) {
        const double rateBps = m_network.stations[index].rateBps;
        const ServerLayout& port = m_layout.stations[index];
        const ServerTraffic traffic = TrafficAt(m_layout, m_bounds, index);
        Serve(index, ServiceCurve::Of({rateBps, 0}), traffic);
        // A port that never idles keeps the burst of its traffic, but for the way in which a small
        // packet catches up with a large one.
        if (m_network.stations[index].NeverIdles() && Sustains(rateBps, port.loadBps)) {
            m_bounds.stations[index].outputBurstBits =
                VerticalDeviation(traffic.total, ServiceCurve::Of({port.loadBps, 0})) +
                port.loadBps * (port.sizes.maxBits - port.sizes.minBits) / rateBps;
        } else {
            m_bounds.stations[index].outputBurstBits = UNBOUNDED;
        }
    }

    void BoundVoqs(const std::vector<size_t>& voqs) {
        std::vector<ServerTraffic> traffic;
        traffic.reserve(voqs.size());
        for (const size_t voq : voqs) {
            traffic.push_back(TrafficAt(m_layout, m_bounds, voq));
        }
        const auto isDependable = [&](size_t voq) { return m_network.stations[voq].isDependable; };
        if (m_network.stations[voqs.front()].lane->servesOldestFirst &&
            std::ranges::all_of(voqs, isDependable)) {
            for (QueueService& each : ServeOldestFirst(m_layout, m_bounds, voqs, traffic)) {
                m_bounds.queues[each.queue] = {std::move(each.arrival)};
                ServeAlone(each.queue, each.strict, each.delaySeconds);
            }
            return;
        }
        const std::vector<VoqService> services = ServeVoqs(m_layout, m_bounds, voqs, traffic);
        for (size_t place = 0; place < voqs.size(); ++place) {
            Serve(voqs[place], services[place].strict, traffic[place], services[place].leftover);
        }
    }

    /// `service` is strict. So need not be `leftover`, which may be empty.
    void Serve(size_t index, const ServiceCurve& service, const ServerTraffic& traffic,
               const ServiceCurve& leftover = {}) {
        const Server& server = m_network.stations[index];
        if (!server.NeverIdles()) {
            for (const size_t queue : m_layout.stations[index].queues) {
                m_bounds.queues[queue] = {traffic.queues[m_layout.queues[queue].place]};
                if (server.isDependable) {
                    const ServiceCurve& reserved = m_network.queues[queue].reserved;
                    ServeAlone(queue, reserved,
                               BusyPeriod(m_bounds.queues[queue].arrival, reserved));
                }
            }
            return;
        }
        ServerBounds& bounds = m_bounds.stations[index];
        bounds.service = service;
        bounds.backlogBits = std::min(VerticalDeviation(traffic.total, service),
                                      VerticalDeviation(traffic.total, leftover));
        const std::vector<size_t>& queues = m_layout.stations[index].queues;
        std::vector<Contender> contenders;
        contenders.reserve(queues.size());
        for (const size_t queue : queues) {
            contenders.push_back(ContenderOf(m_layout, m_bounds, queue,
                                             traffic.queues[m_layout.queues[queue].place]));
        }
        std::vector<Guarantee> guarantees = ShareService(service, bounds.backlogBits, contenders);
        if (queues.size() == 1 && server.lane) {
            guarantees.front().leftovers.push_back(leftover);
        }
        const double busySeconds =
            queues.size() > 1 || !m_network.isFifo ? BusyPeriod(traffic.total, service) : UNBOUNDED;
        for (size_t place = 0; place < queues.size(); ++place) {
            m_bounds.queues[queues[place]] = {std::move(contenders[place].arrival),
                                              std::move(guarantees[place])};
            BoundQueue(queues[place], busySeconds);
        }
    }

    /// The queue has the strict curve `service` to itself.
    void ServeAlone(size_t index, const ServiceCurve& service, double knownSeconds) {
        const Contender alone{.queue = &m_network.queues[index]};
        m_bounds.queues[index].guarantee = ShareService(service, UNBOUNDED, {&alone, 1}).front();
        BoundQueue(index, knownSeconds);
    }

    /// `knownSeconds` bounds its delay already, whatever the order within the queue may be.
    void BoundQueue(size_t index, double knownSeconds) {
        const size_t server = m_network.queues[index].station;
        QueueBounds& queue = m_bounds.queues[index];
        const ServiceCurve& strict = queue.guarantee.strict;
        // Nothing interrupts a port's packet, so it waits only for what is ahead of it and then
        // goes at the link's rate. That leaves the smallest packet worst off.
        const double ownBits =
            m_network.stations[server].lane ? 0 : m_layout.queues[index].sizes.minBits;
        const auto delay = [&](const ArrivalCurve& arrival, const ServiceCurve& service) {
            return HorizontalDeviation(Raised(arrival, -ownBits), service) +
                   ownBits / m_network.stations[server].rateBps;
        };
        queue.backlogBits = std::min(m_bounds.stations[server].backlogBits,
                                     VerticalDeviation(queue.arrival, strict));
        queue.delaySeconds = delay(queue.arrival, strict);
        for (const ServiceCurve& leftover : queue.guarantee.leftovers) {
            queue.backlogBits =
                std::min(queue.backlogBits, VerticalDeviation(queue.arrival, leftover));
            queue.delaySeconds = std::min(queue.delaySeconds, delay(queue.arrival, leftover));
        }
        if (!queue.guarantee.leftovers.empty()) {
            queue.delaySeconds = std::min(queue.delaySeconds,
                                          delay(ArrivalCurve::Of({queue.backlogBits, 0}), strict));
        }
        const bool keepsOrder = m_network.isFifo || m_layout.queues[index].visits.size() == 1;
        queue.delaySeconds = keepsOrder ? std::min(queue.delaySeconds, knownSeconds) : knownSeconds;
        queue.acceptedSeconds = queue.delaySeconds;
        const Queue& stated = m_network.queues[index];
        if (keepsOrder && std::isfinite(queue.delaySeconds + stated.capacityBits)) {
            // One more packet may be on the link.
            const double fullBits = stated.capacityBits + (stated.capacityPackets + 1) *
                                                              m_layout.queues[index].sizes.maxBits;
            queue.acceptedSeconds =
                std::min(queue.delaySeconds, delay(ArrivalCurve::Of({fullBits, 0}), strict));
        }
    }

    const Layout& m_layout;
    const PacketNetwork& m_network;
    HopBounds m_bounds;
};

} // namespace

HopBounds BoundHops(const Layout& layout) {
    return HopAnalysis(layout).Run();
}

Contender ContenderOf(const Layout& layout, const HopBounds& bounds, size_t queue,
                      ArrivalCurve arrival) {
    const Queue& stated = layout.network.queues[queue];
    const QueueLayout& laid = layout.queues[queue];
    return {.queue = &stated,
            .sizes = laid.sizes,
            .maxPadding = layout.network.stations[stated.station].lane ? laid.stretch : 1,
            .loadBps = laid.loadBps,
            .arrival = std::move(arrival),
            .delaySeconds = bounds.queues[queue].delaySeconds};
}

Backlog BoundBacklog(const Layout& layout, const HopBounds& bounds,
                     std::span<const size_t> visits) {
    // Whole numbers jump, so a packet that is a picosecond early must not be missed.
    const auto whole = [](double amount, double unit) {
        return std::floor(amount * (1 + 1e-9) / unit);
    };
    Backlog own{0, 0};
    double minBits = UNBOUNDED;
    size_t depth = 0;
    std::set<size_t> queues;
    for (const size_t visit : visits) {
        const size_t queue = *queues.insert(layout.network.visits[visit].queue).first;
        const VisitLayout& laid = layout.visits[visit];
        const double errorSeconds = CLOCK_ERROR_SECONDS * static_cast<double>(laid.depth + 1);
        const double bits = ArrivalOf(layout, bounds, {&visit, 1})
                                .BitsAt(bounds.queues[queue].delaySeconds + errorSeconds);
        const double packets = whole(bits, laid.sizes.minBits);
        own = {own.bits + std::min(bits, packets * laid.sizes.maxBits), own.packets + packets};
        minBits = std::min(minBits, laid.sizes.minBits);
        depth = std::max(depth, laid.depth);
    }
    double queuedBits = 0;
    for (const size_t queue : queues) {
        queuedBits += bounds.queues[queue].backlogBits;
    }
    const size_t index = layout.ServerOf(visits.front());
    const Server& server = layout.network.stations[index];
    const double sharedBits = std::min(queuedBits, bounds.stations[index].backlogBits) +
                              (server.lane ? layout.stations[index].sizes.maxBits : 0) +
                              server.rateBps * CLOCK_ERROR_SECONDS * static_cast<double>(depth + 1);
    const double bits = std::min(own.bits, sharedBits);
    return {8 * whole(bits, 8), std::min(own.packets, whole(bits, minBits))};
}

} // namespace sdnsim::calculus::switched
