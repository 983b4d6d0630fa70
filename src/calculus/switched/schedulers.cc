// Service is handed down in three steps, each from a strict curve to strict curves: from the
// server to its blocks, from a block to its levels, and from a level to its queues.
#include "sdnsim/calculus/switched/schedulers.h"

#include "sdnsim/base/invariant.h"

#include <algorithm>
#include <cmath>

namespace sdnsim::calculus::switched {
namespace {

using queueing::Interference;
using Contenders = std::span<const Contender>;

/// The stretches in which a member of Queue stays the same.
std::vector<Contenders> SplitBy(Contenders contenders, size_t Queue::* member) {
    std::vector<Contenders> parts;
    while (!contenders.empty()) {
        const auto end = std::ranges::find_if(contenders, [&](const Contender& each) {
            return each.queue->*member != contenders.front().queue->*member;
        });
        parts.emplace_back(contenders.begin(), end);
        contenders = {end, contenders.end()};
    }
    return parts;
}

double LargestBits(Contenders contenders) {
    double bits = 0;
    for (const Contender& each : contenders) {
        bits = std::max(bits, each.sizes.maxBits);
    }
    return bits;
}

std::vector<ArrivalCurve> ArrivalsOf(Contenders contenders) {
    std::vector<ArrivalCurve> arrivals;
    for (const Contender& each : contenders) {
        arrivals.push_back(each.arrival);
    }
    return arrivals;
}

ArrivalCurve Stretched(const ArrivalCurve& curve, double factor) {
    std::vector<Bucket> buckets = curve.Buckets();
    for (Bucket& bucket : buckets) {
        bucket = {factor * bucket.burstBits, factor * bucket.rateBps};
    }
    return ArrivalCurve(std::move(buckets));
}

const queueing::SchedulerCurve& SchedulerCurveOf(const Share& share) {
    return (share.scheduler != nullptr ? *share.scheduler : SchedulerKindOf(share.discipline))
        .curve;
}

queueing::Competitor CompetitorOf(const Contender* contender) {
    const Share& share = contender->queue->share;
    return {share.weight, share.quantumBits, contender->sizes.maxBits, contender->minPadding,
            contender->maxPadding};
}

std::vector<queueing::Competitor> CompetitorsOf(std::span<const Contender* const> contenders) {
    std::vector<queueing::Competitor> competitors(contenders.size());
    std::ranges::transform(contenders, competitors.begin(), CompetitorOf);
    return competitors;
}

/// In one stretch of backlog at each of `ports` ports, where each begins with the last packet of
/// the one before.
Interference InterferenceOf(std::span<const queueing::Competitor> others, const Contender& own,
                            double ports) {
    const Share& share = own.queue->share;
    const auto formula = SchedulerCurveOf(share).interference;
    Invariant(formula != nullptr, "queues that share a level have their scheduler's curve");
    const Interference most = formula(CompetitorOf(&own), others, share.options.values);
    Invariant(most.bits >= 0 && most.bitsPerPacket >= 0 && most.bitsPerBit >= 0,
              "a scheduler's interference is a number, and not negative");
    return {ports * most.bits + (ports - 1) * own.sizes.maxBits * most.bitsPerBit,
            most.bitsPerPacket, most.bitsPerBit};
}

/// Adds the paces of a service from which `taken` is lost and `interference` goes to other queues.
void AddPaces(const ServiceCurve& service, Bucket taken, Interference interference,
              std::vector<Pace>& paces) {
    const ServiceCurve left = LeftoverBlind(service, ArrivalCurve::Of(taken));
    for (const auto& [rateBps, latencySeconds] : left.Pieces()) {
        paces.push_back({latencySeconds + interference.bits / rateBps,
                         interference.bitsPerPacket / rateBps,
                         (1 + interference.bitsPerBit) / rateBps});
    }
}

ServiceCurve CurveOf(const std::vector<Pace>& paces, double minBits) {
    std::vector<RateLatency> pieces;
    pieces.reserve(paces.size());
    for (const Pace& pace : paces) {
        pieces.push_back({pace.RateBps(minBits), pace.latencySeconds});
    }
    return ServiceCurve(std::move(pieces));
}

/// Each other queue of the level is held back by the scheduler or by its own traffic, and every
/// split is sound. This adds those in which the first few of `others` are held back by traffic.
void AddSplits(const ServiceCurve& service, double backlogBits,
               std::span<const Contender* const> others, const Contender& own, double ports,
               std::vector<Pace>& paces) {
    const std::vector<queueing::Competitor> competitors = CompetitorsOf(others);
    Bucket arriving;
    double heldBits = 0;
    for (size_t count = 1; count <= others.size(); ++count) {
        const Contender& other = *others[count - 1];
        const Bucket bucket = other.arrival.LongTerm();
        arriving = {arriving.burstBits + bucket.burstBits, arriving.rateBps + bucket.rateBps};
        heldBits += bucket.rateBps * other.delaySeconds;
        AddPaces(service, {arriving.burstBits + std::min(heldBits, backlogBits), arriving.rateBps},
                 InterferenceOf(std::span(competitors).subspan(count), own, ports), paces);
    }
}

/// Traffic is the better limit on the queues that have the least of it for their share: the least
/// rate in the long run, and the least burst in the short.
std::vector<Pace> PacesInLevel(const ServiceCurve& service, double backlogBits, Contenders level,
                               const Contender& own, double ports = 1) {
    std::vector<const Contender*> byRate;
    for (const Contender& each : level) {
        if (&each != &own) {
            byRate.push_back(&each);
        }
    }
    const auto turnBits = [](const Contender* each) {
        const Share& share = each->queue->share;
        return SchedulerCurveOf(share).turnIsQuantum ? share.quantumBits
                                                     : share.weight * each->sizes.maxBits;
    };
    std::ranges::stable_sort(byRate, {},
                             [&](const Contender* each) { return each->loadBps / turnBits(each); });
    std::vector<const Contender*> byBurst = byRate;
    std::ranges::stable_sort(byBurst, {}, [&](const Contender* each) {
        return each->arrival.LongTerm().burstBits / turnBits(each);
    });
    std::vector<Pace> paces;
    AddPaces(service, {}, InterferenceOf(CompetitorsOf(byRate), own, ports), paces);
    AddSplits(service, backlogBits, byRate, own, ports, paces);
    if (byBurst != byRate) {
        AddSplits(service, backlogBits, byBurst, own, ports, paces);
    }
    return paces;
}

void ShareBlock(const ServiceCurve& service, double backlogBits, Contenders block,
                std::vector<Guarantee>& guarantees) {
    ArrivalCurve higher = ArrivalCurve::Zero();
    for (const Contenders level : SplitBy(block, &Queue::level)) {
        const double lowerBits = LargestBits({level.end(), block.end()});
        // Higher levels may have piled up behind a packet of this level itself.
        const double blockingBits =
            level.begin() == block.begin() ? lowerBits : std::max(lowerBits, LargestBits(level));
        const ServiceCurve strict = LeftoverBlind(service, Raised(higher, blockingBits));
        const std::vector<ArrivalCurve> arrivals = ArrivalsOf(level);
        const std::vector<ArrivalCurve> others = SumsOfOthers(arrivals);
        for (size_t place = 0; place < level.size(); ++place) {
            Guarantee& guarantee = guarantees.emplace_back();
            guarantee.paces = PacesInLevel(strict, backlogBits, level, level[place]);
            guarantee.strict = CurveOf(guarantee.paces, level[place].sizes.minBits);
            guarantee.leftovers = {
                LeftoverBlind(service, Raised(Sum(higher, others[place]), lowerBits))};
        }
        higher = Sum(higher, Sum(arrivals));
    }
}

/// For each block, what the other blocks can send in any interval.
std::vector<ArrivalCurve> DeparturesOfOthers(const std::vector<Contenders>& blocks,
                                             double backlogBits) {
    std::vector<ArrivalCurve> arrivals;
    std::vector<ArrivalCurve> departures;
    for (const Contenders block : blocks) {
        std::vector<ArrivalCurve> delayed;
        for (const Contender& each : block) {
            delayed.push_back(AfterDelay(each.arrival, each.delaySeconds));
        }
        departures.push_back(Sum(delayed));
        arrivals.push_back(Sum(ArrivalsOf(block)));
    }
    arrivals = SumsOfOthers(arrivals);
    departures = SumsOfOthers(departures);
    for (size_t i = 0; i < blocks.size(); ++i) {
        departures[i] = Min(departures[i], Raised(arrivals[i], backlogBits));
    }
    return departures;
}

/// The queue as if each of its packets were longer by `bits`.
Contender Lengthened(Contender contender, double bits) {
    const double stretch = 1 + bits / contender.sizes.minBits;
    contender.minPadding *= 1 + bits / contender.sizes.maxBits;
    contender.maxPadding *= stretch;
    contender.sizes = {contender.sizes.minBits + bits, contender.sizes.maxBits + bits};
    contender.loadBps *= stretch;
    contender.arrival = Stretched(contender.arrival, stretch);
    return contender;
}

/// Before each packet of a block, the other blocks send at most one each, of `othersBits` in all.
/// So the block does as well as with the whole server and packets that are so much longer.
void AddRoundRobinPaces(const ServiceCurve& service, Contenders block, double othersBits,
                        std::span<Guarantee> guarantees) {
    std::vector<Contender> lengthened;
    for (const Contender& each : block) {
        lengthened.push_back(Lengthened(each, othersBits));
    }
    std::vector<Guarantee> alone;
    ShareBlock(service, UNBOUNDED, lengthened, alone);
    for (size_t i = 0; i < block.size(); ++i) {
        for (const Pace& pace : alone[i].paces) {
            const double seconds = othersBits * pace.bitSeconds;
            guarantees[i].paces.push_back(
                {pace.latencySeconds + seconds, pace.packetSeconds + seconds, pace.bitSeconds});
        }
        guarantees[i].strict = CurveOf(guarantees[i].paces, block[i].sizes.minBits);
    }
}

} // namespace

std::vector<Guarantee> ShareService(const ServiceCurve& service, double backlogBits,
                                    std::span<const Contender> contenders) {
    std::vector<Guarantee> guarantees;
    if (contenders.size() == 1) {
        AddPaces(service, {}, {}, guarantees.emplace_back(Guarantee{.strict = service}).paces);
        return guarantees;
    }
    const std::vector<Contenders> blocks = SplitBy(contenders, &Queue::block);
    if (blocks.size() == 1) {
        ShareBlock(service, backlogBits, contenders, guarantees);
        return guarantees;
    }
    const std::vector<ArrivalCurve> taken = DeparturesOfOthers(blocks, backlogBits);
    double roundBits = 0;
    for (const Contenders block : blocks) {
        roundBits += LargestBits(block);
    }
    for (size_t i = 0; i < blocks.size(); ++i) {
        ShareBlock(LeftoverBlind(service, taken[i]), backlogBits, blocks[i], guarantees);
        AddRoundRobinPaces(service, blocks[i], roundBits - LargestBits(blocks[i]),
                           std::span(guarantees).last(blocks[i].size()));
    }
    const std::vector<ArrivalCurve> others = SumsOfOthers(ArrivalsOf(contenders));
    for (size_t i = 0; i < contenders.size(); ++i) {
        guarantees[i].leftovers.push_back(LeftoverBlind(service, others[i]));
    }
    return guarantees;
}

ServiceCurve ShareTandem(const ServiceCurve& service, double backlogBits,
                         std::span<const Contender> level, size_t own, size_t ports) {
    return CurveOf(
        PacesInLevel(service, backlogBits, level, level[own], static_cast<double>(ports)),
        level[own].sizes.minBits);
}

} // namespace sdnsim::calculus::switched
