// Follow a packet back from its last queue. There the backlog began with some packet of the train;
// at the queue before, that packet's backlog began with an earlier one; and so on. So the delay is
// made of one stretch of backlog at each queue, and the stretches share only their end packets.
#include "sdnsim/calculus/switched/trains.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace sdnsim::calculus::switched {
namespace {

/// Every choice of paces is sound; this limits how many are tried.
constexpr size_t MAX_PACES = 8;

/// One pace for each queue so far.
struct Schedule {
    /// The sum of the latencies, and the slowest figures for a packet and for a bit.
    Pace pace;
    /// The time for a bit of the packet that opens each stretch after the first.
    double repeatedBitSeconds = 0;
};

/// Ports in a row of which only the first takes traffic from elsewhere. Together they are one
/// server that never idles, in which the other queues' packets count once, wherever they overtake.
struct Convoy {
    /// The queue at the first port, and the train's delay before it.
    size_t head = 0;
    double earlierSeconds = 0;
    /// The slowest rate, and the time to store the largest packet at each port but the last.
    RateLatency service;
    /// How many ports there are, if all share their links alike in one level; otherwise 0.
    size_t alikePorts = 0;
    /// The most that those after the first can hold.
    double heldBits = 0;
};

struct Train {
    /// The queue at which the order was set.
    size_t head = 0;
    std::vector<Schedule> schedules;
    Convoy convoy;
    /// From the arrival at the head to the departure from this queue.
    double delaySeconds = UNBOUNDED;
};

/// The one queue that all packets of a port's queue come from, unchanged and uncopied.
std::optional<size_t> SoleFeeder(const Layout& layout, size_t queue) {
    const PacketNetwork& network = layout.network;
    std::optional<size_t> feeder;
    for (const size_t index : layout.queues[queue].visits) {
        const Visit& visit = network.visits[index];
        if (!visit.previous || layout.visits[index].isTwin) {
            return std::nullopt;
        }
        const Visit& previous = network.visits[*visit.previous];
        if (feeder.value_or(previous.queue) != previous.queue ||
            previous.tagBits != visit.tagBits || network.stations[layout.ServerOf(index)].lane ||
            network.stations[layout.ServerOf(*visit.previous)].lane) {
            return std::nullopt;
        }
        feeder = previous.queue;
    }
    return feeder;
}

/// Those with the least latencies, and the fastest.
std::vector<Pace> BestPaces(std::vector<Pace> paces, double minBits) {
    if (paces.size() > MAX_PACES) {
        const Pace fastest =
            std::ranges::max(paces, {}, [&](const Pace& pace) { return pace.RateBps(minBits); });
        std::ranges::stable_sort(paces, {}, &Pace::latencySeconds);
        paces.resize(MAX_PACES);
        paces.back() = fastest;
    }
    return paces;
}

/// A large packet is slow to store and forward at every hop, but leaves less of the burst for small
/// ones, each of which costs a turn. The bound is linear in the largest packet's size, so the
/// smallest and the largest possible are the only cases.
double DelayOf(const Schedule& schedule, const ArrivalCurve& arrival, Sizes sizes) {
    const Pace& pace = schedule.pace;
    const auto byLargest = [&](double bits) {
        return bits * (schedule.repeatedBitSeconds - pace.packetSeconds / sizes.minBits);
    };
    const ServiceCurve service =
        ServiceCurve::Of({pace.RateBps(sizes.minBits), pace.latencySeconds});
    return HorizontalDeviation(arrival, service) +
           std::max(byLargest(sizes.minBits), byLargest(sizes.maxBits));
}

Schedule Extended(const Schedule& schedule, const Pace& next) {
    return {{schedule.pace.latencySeconds + next.latencySeconds,
             std::max(schedule.pace.packetSeconds, next.packetSeconds),
             std::max(schedule.pace.bitSeconds, next.bitSeconds)},
            schedule.repeatedBitSeconds + next.bitSeconds};
}

class TrainAnalysis {
  public:
    TrainAnalysis(const Layout& layout, const HopBounds& bounds)
        : m_layout(layout), m_bounds(bounds), m_feeders(layout.queues.size()),
          m_trains(layout.queues.size()), m_others(layout.stations.size()) {
        for (size_t queue = 0; layout.network.isFifo && queue < m_feeders.size(); ++queue) {
            m_feeders[queue] = SoleFeeder(layout, queue);
        }
        for (size_t server = 0; server < layout.stations.size(); ++server) {
            m_follows.push_back(Follows(server));
            m_sharesAsBefore.push_back(m_follows.back() && SharesAsBefore(server));
        }
    }

    /// That of the queue's feeder, if it has one, must have been asked for.
    const Train& TrainAt(size_t queue) {
        if (!m_trains[queue]) {
            m_trains[queue] = m_feeders[queue] ? Continue(queue) : Start(queue);
        }
        return *m_trains[queue];
    }

  private:
    size_t ServerOf(size_t queue) const { return m_layout.network.queues[queue].station; }
    double RateAt(size_t queue) const { return m_layout.network.stations[ServerOf(queue)].rateBps; }

    /// Whether each of a port's queues is fed by its own queue of one other port.
    bool Follows(size_t server) const {
        std::set<size_t> feeders;
        for (const size_t queue : m_layout.stations[server].queues) {
            if (!m_feeders[queue] || !feeders.insert(*m_feeders[queue]).second ||
                ServerOf(*m_feeders[queue]) != ServerOf(*feeders.begin()) ||
                ServerOf(*m_feeders[queue]) != ServerOf(*feeders.rbegin())) {
                return false;
            }
        }
        return m_layout.network.stations[server].NeverIdles();
    }

    /// Whether several queues take turns there, and none outranks another.
    bool IsOneRound(size_t server) const {
        const std::vector<size_t>& queues = m_layout.stations[server].queues;
        const Queue& first = m_layout.network.queues[queues.front()];
        const Queue& last = m_layout.network.queues[queues.back()];
        return queues.size() > 1 && first.block == last.block && first.level == last.level;
    }

    /// Whether each queue of a port that Follows() has the same share as its feeder.
    bool SharesAsBefore(size_t server) const {
        const auto termsOf = [&](size_t queue) {
            const Share& share = m_layout.network.queues[queue].share;
            return std::tie(share.discipline, share.weight, share.quantumBits, share.scheduler,
                            share.options);
        };
        return IsOneRound(server) &&
               std::ranges::all_of(m_layout.stations[server].queues, [&](size_t queue) {
                   return termsOf(queue) == termsOf(*m_feeders[queue]);
               });
    }

    /// The traffic of the server's other queues.
    const ArrivalCurve& OthersAt(size_t queue) {
        std::vector<ArrivalCurve>& others = m_others[ServerOf(queue)];
        if (others.empty()) {
            for (const size_t each : m_layout.stations[ServerOf(queue)].queues) {
                others.push_back(m_bounds.queues[each].arrival);
            }
            others = SumsOfOthers(others);
        }
        return others[m_layout.queues[queue].place];
    }

    Convoy StartConvoy(size_t queue, double earlierSeconds) const {
        const bool neverIdles = m_layout.network.stations[ServerOf(queue)].NeverIdles();
        return {queue,
                earlierSeconds,
                {neverIdles ? RateAt(queue) : 0, 0},
                neverIdles && IsOneRound(ServerOf(queue)) ? 1U : 0U};
    }

    Train Start(size_t queue) const {
        Train train{.head = queue,
                    .convoy = StartConvoy(queue, 0),
                    .delaySeconds = m_bounds.queues[queue].acceptedSeconds};
        for (const Pace& pace : BestPaces(m_bounds.queues[queue].guarantee.paces,
                                          m_layout.queues[queue].sizes.minBits)) {
            train.schedules.push_back({pace});
        }
        return train;
    }

    Train Continue(size_t queue) {
        const size_t feeder = *m_feeders[queue];
        const Train& before = *m_trains[feeder];
        Train train{.head = before.head,
                    .convoy = StartConvoy(queue, before.delaySeconds),
                    .delaySeconds = before.delaySeconds + m_bounds.queues[queue].acceptedSeconds};
        for (const Schedule& schedule : before.schedules) {
            Extend(schedule, queue, train);
        }
        if (m_follows[ServerOf(queue)]) {
            train.convoy = before.convoy;
            RateLatency& service = train.convoy.service;
            service.rateBps = std::min(service.rateBps, RateAt(queue));
            service.latencySeconds +=
                m_layout.stations[ServerOf(feeder)].sizes.maxBits / RateAt(feeder);
            const bool isAlike = before.convoy.alikePorts > 0 && m_sharesAsBefore[ServerOf(queue)];
            train.convoy.alikePorts = isAlike ? before.convoy.alikePorts + 1 : 0;
            train.convoy.heldBits += m_bounds.stations[ServerOf(queue)].backlogBits;
            train.delaySeconds = std::min({train.delaySeconds, ConvoyDelay(train.convoy, queue),
                                           isAlike ? TandemDelay(train.convoy) : UNBOUNDED});
            if (m_layout.stations[ServerOf(queue)].queues.size() == 1) {
                train.delaySeconds = std::min(train.delaySeconds, ExitDelay(before.convoy, queue));
            }
        }
        return train;
    }

    /// Adds the schedule to the train, with the best of the queue's paces.
    void Extend(const Schedule& schedule, size_t queue, Train& train) const {
        const Sizes sizes = m_layout.queues[train.head].sizes;
        std::optional<Schedule> best;
        double bestSeconds = UNBOUNDED;
        for (const Pace& pace : BestPaces(m_bounds.queues[queue].guarantee.paces, sizes.minBits)) {
            const Schedule extended = Extended(schedule, pace);
            const double seconds = DelayOf(extended, m_bounds.queues[train.head].arrival, sizes);
            if (seconds < bestSeconds) {
                best = extended;
                bestSeconds = seconds;
            }
        }
        if (best) {
            train.schedules.push_back(*best);
            train.delaySeconds = std::min(train.delaySeconds, bestSeconds);
        }
    }

    /// Nothing overtakes a packet once the last port has started to send it.
    double ConvoyDelay(const Convoy& convoy, size_t last) {
        const double ownBits = m_layout.queues[last].sizes.minBits;
        const ServiceCurve service =
            LeftoverBlind(ServiceCurve::Of(convoy.service), OthersAt(convoy.head));
        return convoy.earlierSeconds + ownBits / RateAt(last) +
               HorizontalDeviation(Raised(m_bounds.queues[convoy.head].arrival, -ownBits), service);
    }

    /// The queue has its port to itself, so its busy period there began with a packet that the
    /// convoy delayed, and nothing overtook the packets behind that one. The bound is linear in
    /// that packet's size.
    double ExitDelay(const Convoy& convoy, size_t queue) {
        const Sizes sizes = m_layout.queues[queue].sizes;
        const ServiceCurve service =
            LeftoverBlind(ServiceCurve::Of(convoy.service), OthersAt(convoy.head));
        double least = UNBOUNDED;
        for (RateLatency piece : service.Pieces()) {
            piece.rateBps = std::min(piece.rateBps, RateAt(queue));
            const double bitSeconds =
                1 / RateAt(*m_feeders[queue]) + 1 / RateAt(queue) - 1 / piece.rateBps;
            least = std::min(
                least,
                HorizontalDeviation(m_bounds.queues[convoy.head].arrival, ServiceCurve::Of(piece)) +
                    std::max(sizes.minBits * bitSeconds, sizes.maxBits * bitSeconds));
        }
        return convoy.earlierSeconds + least;
    }

    /// In the train's stretches of backlog, a packet is sent a second time only for each stretch at
    /// whose start it was held. So another queue is limited by its traffic once, or by its turns.
    double TandemDelay(const Convoy& convoy) const {
        const size_t first = ServerOf(convoy.head);
        std::vector<Contender> level;
        for (const size_t queue : m_layout.stations[first].queues) {
            level.push_back(ContenderOf(m_layout, m_bounds, queue, m_bounds.queues[queue].arrival));
        }
        const double rateBps = convoy.service.rateBps;
        const ServiceCurve service =
            ShareTandem(ServiceCurve::Of({rateBps, convoy.heldBits / rateBps}),
                        m_bounds.stations[first].backlogBits, level,
                        m_layout.queues[convoy.head].place, convoy.alikePorts);
        return convoy.earlierSeconds +
               HorizontalDeviation(m_bounds.queues[convoy.head].arrival, service);
    }

    const Layout& m_layout;
    const HopBounds& m_bounds;
    /// By queue.
    std::vector<std::optional<size_t>> m_feeders;
    std::vector<std::optional<Train>> m_trains;
    /// By server.
    std::vector<bool> m_follows;
    std::vector<bool> m_sharesAsBefore;
    std::vector<std::vector<ArrivalCurve>> m_others;
};

} // namespace

std::vector<double> BoundJourneys(const Layout& layout, const HopBounds& bounds) {
    TrainAnalysis analysis(layout, bounds);
    std::vector<double> untilHead(layout.visits.size());
    std::vector<double> journeys(layout.visits.size());
    for (size_t index = 0; index < journeys.size(); ++index) {
        const Visit& visit = layout.network.visits[index];
        const Train& train = analysis.TrainAt(visit.queue);
        if (visit.previous) {
            untilHead[index] = (train.head == visit.queue ? journeys : untilHead)[*visit.previous];
        }
        journeys[index] = untilHead[index] + train.delaySeconds;
    }
    return journeys;
}

} // namespace sdnsim::calculus::switched
