#include "sdnsim/study/bounds/model.h"

#include "sdnsim/base/wire.h"
#include "sdnsim/queueing/levels.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace sdnsim::study {
namespace {

namespace switched = calculus::switched;
using queueing::Architecture;

std::vector<BucketSpec> StatedBuckets(const scenario::Flow& flow) {
    std::vector<BucketSpec> buckets =
        flow.shaper ? flow.shaper->Buckets() : std::vector<BucketSpec>();
    if (flow.source) {
        const std::vector<BucketSpec> envelope = flow.source->Envelope();
        buckets.insert(buckets.end(), envelope.begin(), envelope.end());
    }
    return buckets;
}

/// A shaper keeps the limits that its input obeys, since each of their bursts holds a packet.
switched::Flow ModelFlow(const scenario::Scenario& scenario, const scenario::Flow& flow,
                         bool lineShaping) {
    const switched::Sizes sizes{WireSize(SizesOf(flow).min).Bits(),
                                WireSize(SizesOf(flow).max).Bits()};
    std::vector<calculus::Bucket> buckets;
    for (const BucketSpec& bucket : StatedBuckets(flow)) {
        buckets.push_back(
            {std::max(bucket.burst.Bits(), sizes.maxBits), bucket.rate.bitsPerSecond});
    }
    const bool isShaped = !buckets.empty();
    if (lineShaping || !isShaped) {
        const Rate access = scenario.ports[scenario.hosts[flow.sender].port].link.rate;
        buckets.push_back({sizes.maxBits, access.bitsPerSecond});
    }
    return {flow.name, calculus::ArrivalCurve(std::move(buckets)), sizes, isShaped};
}

std::string StationName(const scenario::Scenario& scenario, const Buffer& buffer) {
    if (!buffer.input) {
        return scenario.ports[*buffer.output].name;
    }
    const std::string input = fmt::format(
        "{}, input from {}", scenario.topology.nodes[scenario.ports[*buffer.input].node].name,
        PeerName(scenario, *buffer.input));
    return buffer.output ? fmt::format("{} to {}", input, PeerName(scenario, *buffer.output))
                         : input;
}

/// Where a port's scheduler puts one of its queues.
struct Seat {
    size_t level = 0;
    /// Missing if the whole level is served in order of arrival.
    std::optional<switched::Share> share;
    /// Whether the port is one FIFO.
    bool isWholePort = true;
};

/// Without a default, so that the compiler asks for the bound of a new discipline.
std::optional<switched::Discipline> RoundsOf(queueing::Discipline discipline) {
    switch (discipline) {
    case queueing::Discipline::Fifo:
        return std::nullopt;
    case queueing::Discipline::Wrr:
        return switched::Discipline::Wrr;
    case queueing::Discipline::Iwrr:
        return switched::Discipline::Iwrr;
    case queueing::Discipline::Drr:
        return switched::Discipline::Drr;
    }
    throw std::logic_error("a discipline has no bound");
}

std::vector<Seat> SeatsOf(const queueing::PortConfig& config) {
    using queueing::Discipline;
    const std::vector<queueing::Level> levels = queueing::Levels(config);
    std::vector<Seat> seats(config.queues.size());
    for (size_t level = 0; level < levels.size(); ++level) {
        const Discipline discipline = levels[level].discipline;
        for (const queueing::LevelQueue& queue : levels[level].queues) {
            Seat& seat = seats[queue.index];
            seat = {.level = level,
                    .isWholePort = levels.size() == 1 && discipline == Discipline::Fifo};
            if (const auto rounds = RoundsOf(discipline)) {
                seat.share = {*rounds, static_cast<double>(queue.weight), queue.quantum.Bits()};
            }
        }
    }
    return seats;
}

class ModelBuilder {
  public:
    ModelBuilder(const scenario::Scenario& scenario, const scenario::BoundSettings& settings)
        : m_scenario(scenario), m_fastestBps(scenario.switches.size()) {
        m_network.isFifo = settings.multiplexing == scenario::Multiplexing::Fifo;
        m_network.lineShaping = settings.lineShaping;
        for (const scenario::Port& port : scenario.ports) {
            m_fastestBps[port.node] =
                std::max(m_fastestBps[port.node], port.link.rate.bitsPerSecond);
        }
    }

    void AddFlow(const scenario::Flow& flow, const Itinerary& itinerary) {
        m_network.flows.push_back(ModelFlow(m_scenario, flow, m_network.lineShaping));
        m_origins.deliveries.emplace_back();
        if (flow.start >= flow.stop) {
            return;
        }
        std::vector<size_t> visitOfHop;
        for (const Hop& hop : itinerary.hops) {
            const scenario::Port& port = m_scenario.ports[hop.output];
            const Architecture architecture = m_scenario.switches[port.node].fabric.architecture;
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
            if (port.host) {
                m_origins.deliveries.back().push_back(visitOfHop.back());
            }
            if (itinerary.trouble) {
                m_portTroubles.try_emplace(hop.output, *itinerary.trouble);
                m_switchTroubles.try_emplace(port.node, *itinerary.trouble);
            }
        }
    }

    PacketModel Finish() && {
        m_origins.defects.resize(m_network.stations.size());
        for (const auto& [place, station] : m_stations) {
            m_origins.defects[station] = DefectOf(place);
            m_network.stations[station].isDependable = m_origins.defects[station].empty();
        }
        return {std::move(m_network), std::move(m_origins)};
    }

  private:
    std::string DefectOf(const Buffer& place) const {
        if (!place.input) {
            const auto trouble = m_portTroubles.find(*place.output);
            return trouble != m_portTroubles.end() ? trouble->second : "";
        }
        const scenario::NodeIndex node = m_scenario.ports[*place.input].node;
        if (!MatchesMaximally(m_scenario.switches[node].fabric.crossbar)) {
            return "with a fixed number of iterations its matchings need not be maximal";
        }
        const auto trouble = m_switchTroubles.find(node);
        return trouble != m_switchTroubles.end() ? trouble->second : "";
    }

    switched::Station MakeStation(const Buffer& place) const {
        const scenario::Port& port = m_scenario.ports[place.input ? *place.input : *place.output];
        const scenario::Switch& device = m_scenario.switches[port.node];
        if (place.input) {
            return {.name = StationName(m_scenario, place),
                    .rateBps = Speedup(device.fabric) * m_fastestBps[port.node],
                    .lane = switched::Lane{*place.input, device.fabric.crossbar.cell.Bits()}};
        }
        return {port.name, port.link.rate.bitsPerSecond,
                ToSeconds(device.lookup + port.link.delay)};
    }

    size_t StationFor(const Buffer& buffer) {
        const auto [entry, isNew] =
            m_stations.try_emplace({buffer.output, buffer.input}, m_network.stations.size());
        if (isNew) {
            m_network.stations.push_back(MakeStation(entry->first));
        }
        return entry->second;
    }

    Seat SeatFor(const Buffer& buffer) {
        if (!buffer.output || !m_network.isFifo) {
            return {};
        }
        const queueing::PortConfig& config = *m_scenario.ports[*buffer.output].queues;
        std::vector<Seat>& seats = m_seats[&config];
        if (seats.empty()) {
            seats = SeatsOf(config);
        }
        return seats[buffer.queue];
    }

    size_t QueueFor(const Buffer& buffer) {
        const bool hasBlock = m_network.isFifo && buffer.block;
        const size_t block = hasBlock ? *buffer.block : 0;
        const size_t station = StationFor(buffer);
        const Seat seat = SeatFor(buffer);
        const auto [entry, isNew] = m_queues.try_emplace(
            {station, block, seat.level, seat.share ? buffer.queue : 0}, m_network.queues.size());
        if (isNew) {
            std::string name = seat.isWholePort ? m_network.stations[station].name
                                                : BufferName(m_scenario, buffer);
            if (hasBlock) {
                name += ", from " + PeerName(m_scenario, block);
            }
            m_network.queues.push_back({std::move(name), station, block, seat.level,
                                        seat.share.value_or(switched::Share{})});
        }
        if (m_network.isFifo && !buffer.input && m_counted.insert(buffer).second) {
            AddCapacity(buffer, isNew, m_network.queues[entry->second]);
        }
        return entry->second;
    }

    /// The queues of a level that is served in order of arrival count together.
    void AddCapacity(const Buffer& buffer, bool isFirst, switched::Queue& queue) const {
        const queueing::Capacity capacity =
            m_scenario.ports[*buffer.output].queues->queues[buffer.queue].capacity;
        const bool inPackets = capacity.unit == queueing::Capacity::Unit::Packets;
        queue.capacityBits =
            (isFirst ? 0 : queue.capacityBits) + (inPackets ? 0 : Bytes{capacity.amount}.Bits());
        queue.capacityPackets += inPackets ? static_cast<double>(capacity.amount) : 0;
    }

    size_t AddVisit(const Buffer& buffer, const Hop& hop, std::optional<size_t> previous) {
        m_network.visits.push_back(
            {m_network.flows.size() - 1, previous, QueueFor(buffer), (hop.tags * VLAN_TAG).Bits()});
        m_origins.buffers.push_back(buffer);
        return m_network.visits.size() - 1;
    }

    const scenario::Scenario& m_scenario;
    /// By switch.
    std::vector<double> m_fastestBps;
    switched::PacketNetwork m_network;
    Origins m_origins;
    std::map<Buffer, size_t> m_stations;
    /// The buffers whose capacity is in their queue's.
    std::set<Buffer> m_counted;
    std::map<std::tuple<size_t, size_t, size_t, size_t>, size_t> m_queues;
    std::map<const queueing::PortConfig*, std::vector<Seat>> m_seats;
    std::map<scenario::PortIndex, std::string> m_portTroubles;
    std::map<scenario::NodeIndex, std::string> m_switchTroubles;
};

} // namespace

PacketModel MakePacketModel(const scenario::Scenario& scenario,
                            const std::vector<Itinerary>& itineraries,
                            const scenario::BoundSettings& settings) {
    ModelBuilder builder(scenario, settings);
    for (size_t flow = 0; flow < scenario.flows.size(); ++flow) {
        builder.AddFlow(scenario.flows[flow], itineraries.at(flow));
    }
    return std::move(builder).Finish();
}

std::string BufferName(const scenario::Scenario& scenario, const Buffer& buffer) {
    const std::string station = StationName(scenario, buffer);
    return buffer.output
               ? fmt::format("{}, queue {}", station,
                             scenario.ports[*buffer.output].queues->queues[buffer.queue].name)
               : station;
}

} // namespace sdnsim::study
