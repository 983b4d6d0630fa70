#include "sdnsim/calculus/switched/arrivals.h"

#include <algorithm>

namespace sdnsim::calculus::switched {
namespace {

void AddTiers(const Layout& layout, size_t visit, double seconds, Tiers& sum) {
    const Tiers& tiers = layout.tiers[layout.network.visits[visit].flow];
    const double stretch = layout.visits[visit].stretch;
    for (size_t i = 0; i < sum.size(); ++i) {
        sum[i].burstBits += stretch * (tiers[i].burstBits + tiers[i].rateBps * seconds);
        sum[i].rateBps += stretch * tiers[i].rateBps;
    }
}

void Include(TimeRange& range, TimeRange more) {
    range = {std::min(range.minSeconds, more.minSeconds),
             std::max(range.maxSeconds, more.maxSeconds)};
}

/// What a link can bring in whole packets: by its rate, and by all that its port is given.
ArrivalCurve LinkLimit(const Layout& layout, const HopBounds& bounds, const InputLink& input) {
    if (!input.link) {
        return ArrivalCurve::Of({input.maxBits, input.stretch * *input.lineBps});
    }
    const size_t link = *input.link;
    return ArrivalCurve({{input.maxBits, input.stretch * layout.network.stations[link].rateBps},
                         {input.stretch * bounds.stations[link].outputBurstBits,
                          input.stretch * layout.stations[link].loadBps}});
}

/// The same for packets that spend `transit` between the link and the server.
ArrivalCurve FeedLimit(const Layout& layout, const HopBounds& bounds, const Feed& feed,
                       const Stream& stream, TimeRange transit) {
    const ArrivalCurve limit =
        LinkLimit(layout, bounds, {feed.link, feed.lineBps, stream.maxBits, stream.stretch});
    const double jitterSeconds = transit.maxSeconds - transit.minSeconds;
    return jitterSeconds > 0 ? AfterDelay(limit, jitterSeconds) : limit;
}

/// The time in the crossbar, if there is one behind the link.
TimeRange TransitOf(const Layout& layout, const HopBounds& bounds, const Feed& feed,
                    const Stream& stream) {
    const auto previous = [&](size_t visit) { return *layout.network.visits[visit].previous; };
    if (!feed.link || layout.ServerOf(previous(stream.visits.front())) == *feed.link) {
        return {0, 0};
    }
    TimeRange transit;
    for (const size_t visit : stream.visits) {
        Include(transit, TimeAt(layout, bounds, previous(visit)));
    }
    return transit;
}

/// Adds each stream's curve to its queue's list, and returns the curve of all together.
ArrivalCurve TrafficOfFeed(const Layout& layout, const HopBounds& bounds, const Feed& feed,
                           std::vector<std::vector<ArrivalCurve>>& byQueue) {
    std::vector<ArrivalCurve> curves;
    Stream all;
    TimeRange allTransit;
    for (const Stream& stream : feed.streams) {
        ArrivalCurve curve = ArrivalOf(layout, bounds, stream.visits);
        if (feed.link || feed.lineBps) {
            const TimeRange transit = TransitOf(layout, bounds, feed, stream);
            curve = Min(curve, FeedLimit(layout, bounds, feed, stream, transit));
            all.maxBits = std::max(all.maxBits, stream.maxBits);
            all.stretch = std::max(all.stretch, stream.stretch);
            Include(allTransit, transit);
        }
        byQueue[stream.place].push_back(curve);
        curves.push_back(std::move(curve));
    }
    return curves.size() == 1 ? std::move(curves.front())
                              : Min(Sum(curves), FeedLimit(layout, bounds, feed, all, allTransit));
}

} // namespace

TimeRange TimeAt(const Layout& layout, const HopBounds& bounds, size_t visit) {
    return {layout.visits[visit].sizes.minBits /
                layout.network.stations[layout.ServerOf(visit)].rateBps,
            bounds.queues[layout.network.visits[visit].queue].delaySeconds};
}

ServerTraffic TrafficAt(const Layout& layout, const HopBounds& bounds, size_t server) {
    const ServerLayout& laid = layout.stations[server];
    std::vector<std::vector<ArrivalCurve>> byQueue(laid.queues.size());
    std::vector<ArrivalCurve> byFeed;
    byFeed.reserve(laid.feeds.size());
    for (const Feed& feed : laid.feeds) {
        byFeed.push_back(TrafficOfFeed(layout, bounds, feed, byQueue));
    }
    ServerTraffic traffic{.total = Min(Sum(byFeed), laid.intake)};
    for (const std::vector<ArrivalCurve>& curves : byQueue) {
        traffic.queues.push_back(byQueue.size() == 1 ? traffic.total
                                                     : Min(Sum(curves), traffic.total));
    }
    return traffic;
}

ArrivalCurve InputLimit(const Layout& layout, const HopBounds& bounds, size_t voq) {
    const std::optional<InputLink>& input = layout.stations[voq].inputLink;
    return input ? LinkLimit(layout, bounds, *input) : ArrivalCurve();
}

ArrivalCurve ArrivalOf(const Layout& layout, const HopBounds& bounds,
                       std::span<const size_t> visits) {
    Tiers sum{};
    for (const size_t visit : visits) {
        AddTiers(layout, visit, bounds.jitterSeconds[visit], sum);
    }
    return ArrivalCurve({sum.begin(), sum.end()});
}

ArrivalCurve DeparturesOf(const Layout& layout, const HopBounds& bounds,
                          std::span<const size_t> visits) {
    Tiers sum{};
    for (const size_t visit : visits) {
        AddTiers(layout, visit,
                 bounds.jitterSeconds[visit] + TimeAt(layout, bounds, visit).maxSeconds, sum);
    }
    return ArrivalCurve({sum.begin(), sum.end()});
}

} // namespace sdnsim::calculus::switched
