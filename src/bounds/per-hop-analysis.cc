#include "sdnsim/bounds/per-hop-analysis.h"

#include "sdnsim/base/strings.h"
#include "sdnsim/bounds/shared-buffers.h"
#include "sdnsim/calculus/switched/trains.h"
#include "sdnsim/calculus/switched/unbounded-cause.h"
#include "sdnsim/model/link-changes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace sdnsim::bounds {
namespace {

using calculus::switched::Backlog;
using calculus::switched::UnboundedCause;

/// Enough digits to show that it is over 100.
std::string LoadText(double load) {
    return load > 10 ? fmt::format("{:.0f}%", 100 * load)
                     : fmt::format("{:.{}g}%", 100 * load, load > 1 && load < 1.0005 ? 11 : 4);
}

std::string DescribeCause(const PerHopAnalysis& analysis, const UnboundedCause& cause) {
    const auto& packets = analysis.layout.network;
    const size_t index = packets.queues[cause.queue].station;
    const std::string place =
        packets.stations[index].ServesReservations()
            ? "the reservation of " + Quote(packets.queues[cause.queue].name)
            : fmt::format("the {} {}", packets.stations[index].lane ? "crossbar at" : "port",
                          Quote(packets.stations[index].name));
    if (cause.kind == UnboundedCause::Kind::Undependable) {
        return fmt::format("{} guarantees nothing: {}", place, analysis.origins.defects[index]);
    }
    if (cause.kind == UnboundedCause::Kind::NoFixedPoint) {
        return fmt::format("the delay at {} (load {}) {}, and no bound on it could be proved",
                           place, LoadText(cause.load),
                           packets.isFifo ? "depends on itself through other flows"
                                          : "depends on the order of service");
    }
    if (cause.kind == UnboundedCause::Kind::BeyondShare) {
        return fmt::format(
            "{} is sure only of a share, since its matchings need not be maximal, and "
            "its traffic can be {} of that share",
            place, LoadText(cause.load));
    }
    if (cause.unshapedFlow && !analysis.ingress[*cause.unshapedFlow].whyBunched.empty()) {
        return fmt::format(
            "the flow {} needs a shaper, since {}; without one it can overload {} (load {})",
            Quote(packets.flows[*cause.unshapedFlow].name),
            analysis.ingress[*cause.unshapedFlow].whyBunched, place, LoadText(cause.load));
    }
    if (cause.unshapedFlow) {
        return fmt::format("the flow {} is unshaped, and can overload {} (load {})",
                           Quote(packets.flows[*cause.unshapedFlow].name), place,
                           LoadText(cause.load));
    }
    if (packets.stations[index].lane) {
        return fmt::format("{} may be overloaded: with its rivals and the most padding, its load "
                           "is {}",
                           place, LoadText(cause.load));
    }
    return fmt::format("{} is overloaded: its load is {}", place, LoadText(cause.load));
}

std::vector<std::string> FindReasons(const PerHopAnalysis& analysis) {
    const std::vector<std::optional<UnboundedCause>> causes =
        FindUnboundedCauses(analysis.layout, analysis.hops);
    std::vector<std::string> reasons(causes.size());
    for (size_t queue = 0; queue < causes.size(); ++queue) {
        if (causes[queue]) {
            std::string& origin = reasons[causes[queue]->queue];
            if (origin.empty()) {
                origin = DescribeCause(analysis, *causes[queue]);
            }
            reasons[queue] = origin;
        }
    }
    return reasons;
}

queueing::QueueConfig ConfigOf(const model::Network& network, const Buffer& buffer) {
    if (buffer.output) {
        return network.ports[*buffer.output].queues->queues[buffer.queue];
    }
    return {.capacity = network.switches[network.ports[*buffer.input].node].fabric.crossbar.buffer};
}

/// RED's average never exceeds the backlog that an arrival finds, which is less than the peak.
bool HoldsAll(const queueing::QueueConfig& config, Backlog backlog) {
    int64_t limit = config.capacity.amount;
    if (config.red) {
        limit = std::min(limit, config.red->curve.min);
        for (const queueing::RedProfile& profile : config.red->profiles) {
            limit = std::min(limit, profile.curve.min);
        }
    }
    const bool countsPackets = config.capacity.unit == queueing::Capacity::Unit::Packets;
    return (countsPackets ? backlog.packets : backlog.bits / 8) <= static_cast<double>(limit);
}

QueueBound DescribeBacklog(const model::Network& network, const Buffer& buffer, Backlog backlog) {
    QueueBound bound{buffer.output, buffer.input, buffer.queue, BufferName(network, buffer)};
    // Beyond this a count is of no use, and soon no longer fits.
    constexpr double MAX_PACKETS = 1e18;
    if (backlog.packets < MAX_PACKETS) {
        bound.bytes = backlog.bits / 8;
        bound.packets = std::llround(backlog.packets);
    }
    bound.capacity = ConfigOf(network, buffer).capacity;
    return bound;
}

/// Under MOQ each input's part of a queue has the full capacity, but they are reported together.
void BoundBuffers(PerHopAnalysis& analysis) {
    std::map<Buffer, std::map<Buffer, std::vector<size_t>>> parts;
    for (size_t visit = 0; visit < analysis.origins.buffers.size(); ++visit) {
        const Buffer& buffer = analysis.origins.buffers[visit];
        parts[{buffer.output, buffer.input, buffer.queue}][buffer].push_back(visit);
    }
    for (const auto& [whole, visitsOfPart] : parts) {
        const queueing::QueueConfig config = ConfigOf(analysis.network, whole);
        std::vector<size_t> all;
        Backlog backlog;
        bool isLossless = true;
        for (const auto& [part, visits] : visitsOfPart) {
            backlog = BoundBacklog(analysis.layout, analysis.hops, visits);
            const bool holdsAll = HoldsAll(config, backlog);
            for (const size_t visit : visits) {
                analysis.mayLose[visit] = !holdsAll;
                all.push_back(visit);
            }
            isLossless = isLossless && holdsAll;
        }
        if (visitsOfPart.size() > 1) {
            backlog = BoundBacklog(analysis.layout, analysis.hops, all);
        }
        analysis.backlogs.push_back(DescribeBacklog(analysis.network, whole, backlog));
        analysis.backlogs.back().isLossless = isLossless;
    }
}

/// Links can lose packets, and so can the meters of a switch with rules of its own.
void MarkLossyPaths(PerHopAnalysis& analysis) {
    const model::Network& network = analysis.network;
    std::vector<bool> isStruck(network.ports.size());
    for (const model::LinkChange& change : LinkChanges(network)) {
        isStruck[change.port] = true;
    }
    for (size_t visit = 0; visit < analysis.mayLose.size(); ++visit) {
        const std::optional<size_t> previous = analysis.layout.network.visits[visit].previous;
        if (!previous || analysis.origins.buffers[*previous].input) {
            continue;
        }
        const model::PortIndex link = *analysis.origins.buffers[*previous].output;
        if (isStruck[link] || network.ports[link].link.loss.probability > 0 ||
            !network.switches[network.topology.To(link)].rules.empty()) {
            analysis.mayLose[visit] = true;
        }
    }
}

std::vector<double> PacketBounds(const PerHopAnalysis& analysis) {
    const auto& packets = analysis.layout.network;
    std::vector<double> seconds = BoundJourneys(analysis.layout, analysis.hops);
    std::vector<double> constants(seconds.size());
    for (size_t visit = 0; visit < seconds.size(); ++visit) {
        const std::optional<size_t> previous = packets.visits[visit].previous;
        constants[visit] = (previous ? constants[*previous] : 0) +
                           packets.stations[analysis.layout.ServerOf(visit)].constantDelaySeconds;
        seconds[visit] += constants[visit];
    }
    return seconds;
}

/// The total delay of a ping's requests. Copies of one would each be answered.
double RequestSeconds(const PerHopAnalysis& analysis, const model::ForwardingGraph& graph,
                      model::FlowIndex request) {
    const std::vector<size_t>& deliveries = analysis.origins.deliveries[request];
    if (graph.trouble || (deliveries.size() > 1 && !graph.hasAlternatives)) {
        return calculus::UNBOUNDED;
    }
    double seconds = 0;
    for (const size_t visit : deliveries) {
        seconds = std::max(seconds, analysis.packetSeconds[visit]);
    }
    return seconds + analysis.ingress[request].bound.seconds.value_or(calculus::UNBOUNDED);
}

/// `requestSeconds` is as for BoundIngress.
PerHopAnalysis BoundDelays(const model::Network& network,
                           const std::vector<model::ForwardingGraph>& graphs,
                           const BoundSettings& settings,
                           const std::map<model::FlowIndex, double>& requestSeconds) {
    std::vector<Ingress> ingress = BoundIngress(network, requestSeconds);
    PacketModel packets = MakePacketModel(network, graphs, settings, ingress);
    PerHopAnalysis analysis{network, calculus::switched::Layout(std::move(packets.network)),
                            std::move(packets.origins)};
    analysis.ingress = std::move(ingress);
    analysis.hops = BoundHops(analysis.layout);
    analysis.packetSeconds = PacketBounds(analysis);
    return analysis;
}

/// For each echo reply, a bound on the total delay of its requests. That delay may depend on how it
/// bunches the replies, so one is assumed, and raised until the analysis proves it. This is sound:
/// a host that left later requests unanswered would keep the assumption, and never meet one.
std::map<model::FlowIndex, double> BoundRequests(const model::Network& network,
                                                 const std::vector<model::ForwardingGraph>& graphs,
                                                 const BoundSettings& settings) {
    constexpr int MAX_ROUNDS = 6;
    std::map<model::FlowIndex, double> assumed;
    for (model::FlowIndex flow = 0; flow < network.flows.size(); ++flow) {
        if (IsEcho(network.flows[flow]) && network.flows[flow].isAck) {
            assumed[flow] = 0;
        }
    }
    for (int round = 0; !assumed.empty() && round < MAX_ROUNDS; ++round) {
        const PerHopAnalysis analysis = BoundDelays(network, graphs, settings, assumed);
        std::map<model::FlowIndex, double> found;
        bool isProved = true;
        for (auto& [reply, seconds] : assumed) {
            const model::FlowIndex request = *network.flows[reply].reverse;
            found[reply] = RequestSeconds(analysis, graphs[request], request);
            if (found[reply] > seconds) {
                isProved = false;
                seconds = 2 * found[reply];
            }
        }
        if (isProved) {
            return found;
        }
    }
    return {};
}

} // namespace

PerHopAnalysis AnalyzeHops(const model::Network& network,
                           const std::vector<model::ForwardingGraph>& graphs,
                           const BoundSettings& settings) {
    PerHopAnalysis analysis =
        BoundDelays(network, graphs, settings, BoundRequests(network, graphs, settings));
    analysis.reasons = FindReasons(analysis);
    analysis.mayLose.resize(analysis.layout.visits.size());
    BoundBuffers(analysis);
    ApplySharedBuffers(analysis);
    MarkLossyPaths(analysis);
    return analysis;
}

} // namespace sdnsim::bounds
