#include "sdnsim/bounds/packet-model.h"

#include "sdnsim/base/wire.h"
#include "sdnsim/bounds/kind-curves.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <set>
#include <tuple>

namespace sdnsim::bounds {
namespace {

namespace switched = calculus::switched;
using queueing::Architecture;

/// A shaper keeps the limits that its input obeys, since each of their bursts holds a packet.
switched::Flow ModelFlow(const model::Network& network, const model::Flow& flow,
                         const Ingress& ingress, bool lineShaping) {
    const switched::Sizes sizes{WireSize(SizesOf(flow).min).Bits(),
                                WireSize(SizesOf(flow).max).Bits()};
    std::vector<calculus::Bucket> buckets;
    for (const BucketSpec& bucket :
         flow.shaper ? flow.shaper->Buckets() : std::vector<BucketSpec>()) {
        buckets.push_back({bucket.burst.Bits(), bucket.rate.bitsPerSecond});
    }
    buckets.insert(buckets.end(), ingress.buckets.begin(), ingress.buckets.end());
    for (calculus::Bucket& bucket : buckets) {
        bucket.burstBits = std::max(bucket.burstBits, sizes.maxBits);
    }
    const bool isShaped = !buckets.empty();
    const auto rateOf = [](const model::Port& port) { return port.link.rate; };
    // Transfers enter the model anew at each hop, from whatever link leads there.
    const double accessBps =
        rateOf(flow.transfers ? *std::ranges::max_element(network.ports, {}, rateOf)
                              : network.ports[network.hosts[flow.sender].port])
            .bitsPerSecond;
    if (lineShaping || !isShaped) {
        buckets.push_back({sizes.maxBits, accessBps});
    }
    // Separate shapers may release together what the link brought one by one.
    const auto line = ingress.sharesNic && !flow.shaper && !flow.transfers
                          ? std::optional(switched::Line{flow.sender, accessBps})
                          : std::nullopt;
    return {flow.name, calculus::ArrivalCurve(std::move(buckets)), sizes, isShaped, line};
}

std::string ServerName(const model::Network& network, const Buffer& buffer) {
    return buffer.input ? InputName(network, *buffer.input, buffer.output)
                        : network.ports[*buffer.output].name;
}

class ModelBuilder {
  public:
    ModelBuilder(const model::Network& network, const BoundSettings& settings)
        : m_network(network), m_fabricRates(FabricRates(network)) {
        m_packets.isFifo = settings.multiplexing == calculus::Multiplexing::Fifo;
        m_packets.lineShaping = settings.lineShaping;
    }

    void AddFlow(const model::Flow& flow, const model::ForwardingGraph& graph,
                 const Ingress& ingress) {
        m_packets.flows.push_back(ModelFlow(m_network, flow, ingress, m_packets.lineShaping));
        m_origins.deliveries.emplace_back();
        if (flow.start >= flow.stop) {
            return;
        }
        std::vector<size_t> visitOfHop;
        for (const model::Hop& hop : graph.hops) {
            const model::Port& port = m_network.ports[hop.output];
            const Architecture architecture = m_network.switches[port.node].fabric.architecture;
            std::optional<size_t> previous;
            if (hop.previous) {
                previous = visitOfHop[*hop.previous];
            }
            if (architecture == Architecture::Iq) {
                previous = AddVisit({.input = hop.input}, hop, previous);
            } else if (HasCrossbar(architecture)) {
                previous = AddVisit({hop.output, hop.input, hop.queue}, hop, previous);
            }
            Buffer buffer{.output = hop.output, .queue = hop.queue};
            if (architecture == Architecture::Moq) {
                buffer.block = hop.input;
            }
            visitOfHop.push_back(AddVisit(buffer, hop, previous));
            if (port.host && !flow.transfers) {
                m_origins.deliveries.back().push_back(visitOfHop.back());
            }
            if (graph.trouble) {
                m_portCauses.try_emplace(hop.output, *graph.trouble);
                m_switchCauses.try_emplace(port.node, *graph.trouble);
            }
        }
    }

    PacketModel Finish() && {
        m_origins.defects.resize(m_packets.stations.size());
        for (const auto& [place, server] : m_servers) {
            m_origins.defects[server] = DefectOf(place);
            m_packets.stations[server].isDependable = m_origins.defects[server].empty();
        }
        ReserveService();
        DescribeVoqs();
        return {std::move(m_packets), std::move(m_origins)};
    }

  private:
    /// Gives the queues of each port that may idle what its scheduler promises them.
    void ReserveService() {
        std::vector<switched::Sizes> sizes(m_packets.stations.size(), {calculus::UNBOUNDED, 0});
        std::map<size_t, Buffer> reserving;
        for (size_t index = 0; index < m_packets.visits.size(); ++index) {
            const switched::Visit& visit = m_packets.visits[index];
            const size_t server = m_packets.queues[visit.queue].station;
            if (m_packets.stations[server].ServesReservations()) {
                const auto [minBits, maxBits] = m_packets.flows[visit.flow].sizes;
                sizes[server] = {std::min(sizes[server].minBits, minBits + visit.tagBits),
                                 std::max(sizes[server].maxBits, maxBits + visit.tagBits)};
                reserving.try_emplace(visit.queue, m_origins.buffers[index]);
            }
        }
        for (const auto& [index, buffer] : reserving) {
            switched::Queue& queue = m_packets.queues[index];
            queue.reserved =
                ReservedCurve(m_network.ports[*buffer.output], buffer.queue, sizes[queue.station]);
        }
    }

    /// Whether it is in a VOQ whose queues the matcher serves, not the scheduler.
    bool GoesByPriority(const Buffer& buffer) const {
        if (!buffer.input || !buffer.output) {
            return false;
        }
        const model::Switch& device = m_network.switches[m_network.ports[*buffer.input].node];
        return queueing::FindMatcherKind(device.fabric.crossbar.matcher).servesOldestFirst;
    }

    /// Gives each VOQ its matcher's share, and the number of packets that it may have partly sent.
    void DescribeVoqs() {
        // By switch, and then by server.
        std::map<model::NodeIndex, std::map<size_t, queueing::VoqTraffic>> crossbars;
        std::map<size_t, std::set<size_t>> levelsOfVoq;
        for (size_t index = 0; index < m_packets.visits.size(); ++index) {
            const Buffer& buffer = m_origins.buffers[index];
            if (!buffer.input) {
                continue;
            }
            const switched::Visit& visit = m_packets.visits[index];
            const size_t server = m_packets.queues[visit.queue].station;
            const model::NodeIndex node = m_network.ports[*buffer.input].node;
            const double minBits = m_packets.flows[visit.flow].sizes.minBits + visit.tagBits;
            const int64_t cells =
                queueing::CellCount(Bytes{static_cast<int64_t>(minBits / 8)},
                                    m_network.switches[node].fabric.crossbar.cell);
            const queueing::VoqTraffic fresh{PlaceInSwitch(m_network, *buffer.input), {}, cells};
            queueing::VoqTraffic& voq = crossbars[node].try_emplace(server, fresh).first->second;
            voq.minCells = std::min(voq.minCells, cells);
            // AddFlow() puts the visit to the output next.
            const uint32_t output = PlaceInSwitch(m_network, *m_origins.buffers[index + 1].output);
            if (std::ranges::count(voq.outputs, output) == 0) {
                voq.outputs.push_back(output);
            }
            if (GoesByPriority(buffer)) {
                levelsOfVoq[server].insert(ClassAt(buffer).level);
                m_packets.stations[server].lane->partialPackets = levelsOfVoq[server].size();
            }
        }
        for (const auto& [node, voqs] : crossbars) {
            const auto traffic = std::views::values(voqs);
            std::vector<calculus::ServiceCurve> shares =
                ShareCurves(m_network.switches[node].fabric.crossbar, m_fabricRates[node],
                            std::vector(traffic.begin(), traffic.end()));
            auto share = shares.begin();
            for (const size_t server : std::views::keys(voqs)) {
                m_packets.stations[server].lane->share = std::move(*share++);
            }
        }
    }

    std::string DefectOf(const Buffer& place) const {
        if (m_network.whyPathsAreUnknown) {
            return *m_network.whyPathsAreUnknown;
        }
        if (place.output) {
            const queueing::PortConfig& config = *m_network.ports[*place.output].queues;
            if (std::string defect = SchedulerDefect(config, m_packets.isFifo); !defect.empty()) {
                return defect;
            }
        }
        if (!place.input) {
            const auto cause = m_portCauses.find(*place.output);
            return cause != m_portCauses.end() ? cause->second : "";
        }
        const model::NodeIndex node = m_network.ports[*place.input].node;
        if (std::string defect = MatcherDefect(m_network.switches[node].fabric.crossbar);
            !defect.empty()) {
            return defect;
        }
        const auto cause = m_switchCauses.find(node);
        return cause != m_switchCauses.end() ? cause->second : "";
    }

    switched::Server MakeServer(const Buffer& place) const {
        const model::Port& port = m_network.ports[place.input ? *place.input : *place.output];
        const model::Switch& device = m_network.switches[port.node];
        if (place.input) {
            return {.name = ServerName(m_network, place),
                    .rateBps = m_fabricRates[port.node].bitsPerSecond,
                    .lane = switched::Voq{.input = *place.input,
                                          .cellBits = device.fabric.crossbar.cell.Bits(),
                                          .isMaximal = MatchesMaximally(device.fabric.crossbar),
                                          .servesOldestFirst =
                                              m_packets.isFifo && GoesByPriority(place)}};
        }
        return {.name = port.name,
                .rateBps = port.link.rate.bitsPerSecond,
                .constantDelaySeconds = ToSeconds(device.lookup + port.link.delay),
                .isWorkConserving = !queueing::FindSchedulerKind(port.queues->scheduler).mayIdle};
    }

    size_t ServerFor(const Buffer& buffer) {
        const auto [entry, isNew] =
            m_servers.try_emplace({buffer.output, buffer.input}, m_packets.stations.size());
        if (isNew) {
            m_packets.stations.push_back(MakeServer(entry->first));
        }
        return entry->second;
    }

    /// The buffer must be of one output.
    TrafficClass ClassAt(const Buffer& buffer) {
        const queueing::PortConfig& config = *m_network.ports[*buffer.output].queues;
        const bool goesByPriority = GoesByPriority(buffer);
        std::vector<TrafficClass>& classes = m_classes[{&config, goesByPriority}];
        if (classes.empty()) {
            classes = goesByPriority ? PriorityClassesOf(config) : ClassesOf(config);
        }
        return classes[buffer.queue];
    }

    size_t QueueFor(const Buffer& buffer) {
        const bool hasBlock = m_packets.isFifo && buffer.block;
        const size_t block = hasBlock ? *buffer.block : 0;
        const size_t server = ServerFor(buffer);
        const TrafficClass trafficClass =
            buffer.output && m_packets.isFifo ? ClassAt(buffer) : TrafficClass();
        const auto [entry, isNew] = m_queues.try_emplace(
            {server, block, trafficClass.level, trafficClass.share ? buffer.queue : 0},
            m_packets.queues.size());
        if (isNew) {
            std::string name = trafficClass.isWholePort ? m_packets.stations[server].name
                                                        : BufferName(m_network, buffer);
            if (hasBlock) {
                name += ", from " + PeerLabel(m_network, block);
            }
            m_packets.queues.push_back({std::move(name), server, block, trafficClass.level,
                                        trafficClass.share.value_or(switched::Share{})});
        }
        if (m_packets.isFifo && !buffer.input && m_counted.insert(buffer).second) {
            AddCapacity(buffer, isNew, m_packets.queues[entry->second]);
        }
        return entry->second;
    }

    /// The queues of a level that is served in order of arrival count together.
    void AddCapacity(const Buffer& buffer, bool isFirst, switched::Queue& queue) const {
        const queueing::Capacity capacity =
            m_network.ports[*buffer.output].queues->queues[buffer.queue].capacity;
        const bool inPackets = capacity.unit == queueing::Capacity::Unit::Packets;
        queue.capacityBits =
            (isFirst ? 0 : queue.capacityBits) + (inPackets ? 0 : Bytes{capacity.amount}.Bits());
        queue.capacityPackets += inPackets ? static_cast<double>(capacity.amount) : 0;
    }

    size_t AddVisit(const Buffer& buffer, const model::Hop& hop, std::optional<size_t> previous) {
        m_packets.visits.push_back(
            {m_packets.flows.size() - 1, previous, QueueFor(buffer), (hop.tags * VLAN_TAG).Bits()});
        m_origins.buffers.push_back(buffer);
        return m_packets.visits.size() - 1;
    }

    const model::Network& m_network;
    /// By switch.
    std::vector<Rate> m_fabricRates;
    switched::PacketNetwork m_packets;
    Origins m_origins;
    std::map<Buffer, size_t> m_servers;
    /// The buffers whose capacity is in their queue's.
    std::set<Buffer> m_counted;
    std::map<std::tuple<size_t, size_t, size_t, size_t>, size_t> m_queues;
    std::map<std::pair<const queueing::PortConfig*, bool>, std::vector<TrafficClass>> m_classes;
    std::map<model::PortIndex, std::string> m_portCauses;
    std::map<model::NodeIndex, std::string> m_switchCauses;
};

} // namespace

PacketModel MakePacketModel(const model::Network& network,
                            const std::vector<model::ForwardingGraph>& graphs,
                            const BoundSettings& settings, std::span<const Ingress> ingress) {
    ModelBuilder builder(network, settings);
    for (size_t flow = 0; flow < network.flows.size(); ++flow) {
        builder.AddFlow(network.flows[flow], graphs.at(flow), ingress[flow]);
    }
    return std::move(builder).Finish();
}

std::string BufferName(const model::Network& network, const Buffer& buffer) {
    const std::string server = ServerName(network, buffer);
    return buffer.output
               ? fmt::format("{}, queue {}", server,
                             network.ports[*buffer.output].queues->queues[buffer.queue].name)
               : server;
}

} // namespace sdnsim::bounds
