#include "sdnsim/calculus/switched/layout.h"

#include "sdnsim/calculus/components.h"
#include "sdnsim/queueing/padding.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace sdnsim::calculus::switched {
namespace {

double CellBits(const Server& server) {
    return server.lane ? server.lane->cellBits : 0;
}

/// The most work at a server for one bit of a packet as it was with `earlierTagBits`.
double Stretch(const Server& server, Sizes sizes, double tagBits, double earlierTagBits) {
    return queueing::MostWorkPerBit(sizes.minBits + earlierTagBits, sizes.maxBits + earlierTagBits,
                                    tagBits - earlierTagBits, CellBits(server));
}

void Include(Sizes& range, Sizes more) {
    range = {std::min(range.minBits, more.minBits), std::max(range.maxBits, more.maxBits)};
}

Tiers TiersOf(const Flow& flow) {
    const std::vector<Bucket>& buckets = flow.arrival.Buckets();
    return {buckets.front(), buckets[std::max<size_t>(buckets.size(), 2) - 2], buckets.back()};
}

/// A trace has many buckets, and its slowest have vast bursts. Any of them is sound as the middle
/// tier. Take the fastest that fits the flow's share of the busiest server on its path.
void ChooseMiddleTiers(Layout& layout) {
    constexpr size_t FEW_BUCKETS = 4;
    const PacketNetwork& network = layout.network;
    const auto hasMany = [&](size_t flow) {
        return network.flows[flow].arrival.Buckets().size() > FEW_BUCKETS;
    };
    // The slowest bucket of a trace that ends is far below its mean rate.
    const auto meanBps = [&](size_t flow) {
        return layout.tiers[flow][hasMany(flow) ? 1 : 2].rateBps;
    };
    std::vector<double> loadBps(network.stations.size());
    for (size_t visit = 0; visit < network.visits.size(); ++visit) {
        loadBps[layout.ServerOf(visit)] += meanBps(network.visits[visit].flow);
    }
    std::vector<double> shareBps(network.flows.size(), UNBOUNDED);
    for (size_t visit = 0; visit < network.visits.size(); ++visit) {
        const size_t flow = network.visits[visit].flow;
        const size_t server = layout.ServerOf(visit);
        shareBps[flow] = std::min(shareBps[flow], network.stations[server].rateBps * meanBps(flow) /
                                                      loadBps[server]);
    }
    for (size_t flow = 0; flow < network.flows.size(); ++flow) {
        const std::vector<Bucket>& buckets = network.flows[flow].arrival.Buckets();
        if (hasMany(flow)) {
            layout.tiers[flow][1] =
                *std::find_if(buckets.begin() + 1, buckets.end() - 2, [&](const Bucket& bucket) {
                    return bucket.rateBps <= shareBps[flow];
                });
        }
    }
}

void ArrangeQueues(Layout& layout) {
    const std::vector<Queue>& queues = layout.network.queues;
    for (size_t queue = 0; queue < queues.size(); ++queue) {
        layout.stations[queues[queue].station].queues.push_back(queue);
    }
    for (ServerLayout& server : layout.stations) {
        std::ranges::sort(server.queues, {}, [&](size_t queue) {
            return std::tuple(queues[queue].block, queues[queue].level, queue);
        });
        for (size_t place = 0; place < server.queues.size(); ++place) {
            layout.queues[server.queues[place]].place = place;
        }
    }
}

void MeasureVisit(Layout& layout, size_t index) {
    const Visit& visit = layout.network.visits[index];
    const Sizes entering = layout.network.flows[visit.flow].sizes;
    const Server& server = layout.network.stations[layout.ServerOf(index)];
    VisitLayout& measured = layout.visits[index];
    measured.sizes = {queueing::PaddedBits(entering.minBits + visit.tagBits, CellBits(server)),
                      queueing::PaddedBits(entering.maxBits + visit.tagBits, CellBits(server))};
    measured.stretch = Stretch(server, entering, visit.tagBits, 0);
    measured.depth = visit.previous ? layout.visits[*visit.previous].depth + 1 : 0;

    const double loadBps = measured.stretch * layout.tiers[visit.flow].back().rateBps;
    QueueLayout& queue = layout.queues[visit.queue];
    queue.visits.push_back(index);
    queue.loadBps += loadBps;
    queue.stretch = std::max(queue.stretch, measured.stretch);
    Include(queue.sizes, measured.sizes);
    layout.stations[layout.ServerOf(index)].loadBps += loadBps;
    Include(layout.stations[layout.ServerOf(index)].sizes, measured.sizes);
}

/// The visit to the port whose link brings the packets to this switch.
std::optional<size_t> LinkVisit(const Layout& layout, size_t visit) {
    const std::optional<size_t> previous = layout.network.visits[visit].previous;
    return previous && layout.network.stations[layout.ServerOf(*previous)].lane
               ? layout.network.visits[*previous].previous
               : previous;
}

/// The most work of a visit for one bit on the link that brings its packets.
double StretchFromLink(const Layout& layout, size_t index) {
    const Visit& visit = layout.network.visits[index];
    const std::optional<size_t> linkVisit = LinkVisit(layout, index);
    return Stretch(layout.network.stations[layout.ServerOf(index)],
                   layout.network.flows[visit.flow].sizes, visit.tagBits,
                   linkVisit ? layout.network.visits[*linkVisit].tagBits : 0);
}

void JoinFeed(const Layout& layout, size_t index, Feed& feed) {
    const Visit& visit = layout.network.visits[index];
    const size_t place = layout.queues[visit.queue].place;
    auto stream = std::ranges::find(feed.streams, place, &Stream::place);
    if (stream == feed.streams.end()) {
        stream = feed.streams.insert(stream, {.place = place});
    }
    stream->visits.push_back(index);
    stream->maxBits = std::max(stream->maxBits, layout.visits[index].sizes.maxBits);
    if (feed.link || feed.lineBps) {
        stream->stretch = std::max(stream->stretch, StretchFromLink(layout, index));
    }
}

void FindFeeds(Layout& layout) {
    std::map<Edge, size_t> feedOfLink;
    std::map<Edge, size_t> feedOfLine;
    std::set<std::pair<std::optional<size_t>, size_t>> copiesOfFlow;
    for (size_t index = 0; index < layout.visits.size(); ++index) {
        if (index > 0 &&
            layout.network.visits[index].flow != layout.network.visits[index - 1].flow) {
            copiesOfFlow.clear();
        }
        const size_t server = layout.ServerOf(index);
        const std::optional<size_t> linkVisit = LinkVisit(layout, index);
        layout.visits[index].isTwin = !copiesOfFlow.emplace(linkVisit, server).second;

        std::vector<Feed>& feeds = layout.stations[server].feeds;
        std::optional<size_t> link;
        size_t feed = feeds.size();
        std::optional<double> lineBps;
        const std::optional<Line>& line =
            layout.network.flows[layout.network.visits[index].flow].line;
        const bool isLimited = layout.network.lineShaping && !layout.visits[index].isTwin;
        if (isLimited && linkVisit) {
            link = layout.ServerOf(*linkVisit);
            feed = feedOfLink.try_emplace({*link, server}, feed).first->second;
        } else if (isLimited && line && !layout.network.visits[index].previous) {
            lineBps = line->rateBps;
            feed = feedOfLine.try_emplace({line->host, server}, feed).first->second;
        }
        if (feed == feeds.size()) {
            feeds.push_back({.link = link, .lineBps = lineBps});
        }
        JoinFeed(layout, index, feeds[feed]);
    }
}

/// Nothing if some of these VOQs' packets are not limited by the same link as the rest.
std::optional<InputLink> InputLinkOf(const Layout& layout, const std::vector<size_t>& voqs) {
    const Feed& first = layout.stations[voqs.front()].feeds.front();
    InputLink input{first.link, first.lineBps};
    // By flow and visit to the link.
    std::map<std::pair<size_t, std::optional<size_t>>, InputLink> copies;
    for (const size_t voq : voqs) {
        const std::vector<Feed>& feeds = layout.stations[voq].feeds;
        if (feeds.size() > 1 || (!input.link && !input.lineBps) || feeds[0].link != input.link ||
            feeds[0].lineBps != input.lineBps) {
            return std::nullopt;
        }
        for (const Stream& stream : feeds[0].streams) {
            for (const size_t visit : stream.visits) {
                InputLink& all =
                    copies[{layout.network.visits[visit].flow, LinkVisit(layout, visit)}];
                all.maxBits += layout.visits[visit].sizes.maxBits;
                all.stretch += StretchFromLink(layout, visit);
                input.maxBits = std::max(input.maxBits, all.maxBits);
                input.stretch = std::max(input.stretch, all.stretch);
            }
        }
    }
    return input;
}

void FindInputLinks(Layout& layout) {
    std::map<size_t, std::vector<size_t>> voqsOfInput;
    for (size_t server = 0; server < layout.stations.size(); ++server) {
        if (const std::optional<Voq>& voq = layout.network.stations[server].lane) {
            voqsOfInput[voq->input].push_back(server);
        }
    }
    for (const auto& [input, voqs] : voqsOfInput) {
        const std::optional<InputLink> link = InputLinkOf(layout, voqs);
        for (const size_t voq : voqs) {
            layout.stations[voq].inputLink = link;
        }
    }
}

void FindCrossings(Layout& layout) {
    std::map<Edge, std::vector<size_t>> visitsOfPair;
    for (size_t index = 0; index < layout.visits.size(); ++index) {
        const std::optional<size_t> previous = layout.network.visits[index].previous;
        if (previous && layout.network.stations[layout.ServerOf(*previous)].lane) {
            visitsOfPair[{layout.ServerOf(*previous), layout.ServerOf(index)}].push_back(*previous);
        }
    }
    for (auto& [pair, visits] : visitsOfPair) {
        const auto [voq, output] = pair;
        layout.stations[voq].crossings.push_back({output, std::move(visits)});
        if (layout.network.lineShaping) {
            // An output takes a cell a phase, and each VOQ may have had packets nearly across.
            ArrivalCurve& intake = layout.stations[output].intake;
            const double earlierBits = intake.IsBounded() ? intake.LongTerm().burstBits : 0;
            intake = ArrivalCurve::Of(
                {earlierBits + layout.PartialBits(voq), layout.network.stations[voq].rateBps});
        }
    }
}

void FindGroups(Layout& layout) {
    std::vector<Edge> rivals;
    std::map<size_t, size_t> firstAtInput;
    std::map<size_t, size_t> firstAtOutput;
    const auto meet = [&](std::map<size_t, size_t>& firsts, size_t end, size_t voq) {
        const size_t first = firsts.try_emplace(end, voq).first->second;
        rivals.insert(rivals.end(), {{first, voq}, {voq, first}});
    };
    for (size_t voq = 0; voq < layout.stations.size(); ++voq) {
        for (const Crossing& crossing : layout.stations[voq].crossings) {
            meet(firstAtInput, layout.network.stations[voq].lane->input, voq);
            meet(firstAtOutput, crossing.output, voq);
        }
    }
    layout.groups = StrongComponents(layout.stations.size(), rivals);
    for (size_t group = 0; group < layout.groups.size(); ++group) {
        for (const size_t server : layout.groups[group]) {
            layout.stations[server].group = group;
        }
    }
}

void FindStages(Layout& layout) {
    const auto groupOf = [&](size_t visit) {
        return layout.stations[layout.ServerOf(visit)].group;
    };
    std::vector<Edge> edges;
    for (size_t index = 0; index < layout.visits.size(); ++index) {
        if (const std::optional<size_t> previous = layout.network.visits[index].previous) {
            edges.emplace_back(groupOf(*previous), groupOf(index));
        }
    }
    layout.stages = StrongComponents(layout.groups.size(), edges);
}

} // namespace

Layout::Layout(PacketNetwork packetNetwork)
    : network(std::move(packetNetwork)), visits(network.visits.size()),
      queues(network.queues.size()), stations(network.stations.size()) {
    for (const Flow& flow : network.flows) {
        tiers.push_back(TiersOf(flow));
    }
    ChooseMiddleTiers(*this);
    ArrangeQueues(*this);
    for (size_t visit = 0; visit < visits.size(); ++visit) {
        MeasureVisit(*this, visit);
    }
    FindFeeds(*this);
    FindInputLinks(*this);
    FindCrossings(*this);
    FindGroups(*this);
    FindStages(*this);
}

} // namespace sdnsim::calculus::switched
