#include "sdnsim/calculus/switched/unbounded-cause.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace sdnsim::calculus::switched {
namespace {

/// What queues compete for: a port's link, or an input or output of a crossbar.
struct Resource {
    /// By Queue::level.
    std::map<size_t, double> loadsBps;
    /// Of the visits of unshaped flows, the first with the highest priority.
    std::optional<size_t> unshapedVisit;
    /// Until it has handed a cause on to them.
    std::vector<size_t> queues;
};

class CauseFinder {
  public:
    CauseFinder(const Layout& layout, const HopBounds& bounds)
        : m_layout(layout), m_network(layout.network), m_bounds(bounds),
          m_resourcesOf(layout.stations.size()), m_harmed(layout.queues.size()),
          m_causes(layout.queues.size()) {
        for (size_t server = 0; server < layout.stations.size(); ++server) {
            const std::optional<Voq>& voq = m_network.stations[server].lane;
            Resource& own =
                voq ? Join(Kind::Input, voq->input, server) : Join(Kind::Link, server, server);
            for (const size_t queue : layout.stations[server].queues) {
                Use(own, layout.queues[queue].visits);
            }
            for (const Crossing& crossing : layout.stations[server].crossings) {
                Use(Join(Kind::Output, crossing.output, server), crossing.visits);
            }
        }
    }

    /// Causes spread from where they lie, the nearest first.
    std::vector<std::optional<UnboundedCause>> Find() && {
        std::vector<size_t> explained;
        for (size_t queue = 0; queue < m_causes.size(); ++queue) {
            if (IsUnbounded(queue)) {
                m_causes[queue] = OwnCause(queue);
                if (!IsUnexplained(queue)) {
                    explained.push_back(queue);
                }
            }
        }
        for (size_t next = 0; next < explained.size(); ++next) {
            const size_t cause = explained[next];
            for (Resource* resource : m_harmed[cause]) {
                for (const size_t queue : std::exchange(resource->queues, {})) {
                    if (IsUnexplained(queue)) {
                        m_causes[queue] = m_causes[cause];
                        explained.push_back(queue);
                    }
                }
            }
        }
        return std::move(m_causes);
    }

  private:
    enum class Kind { Link, Input, Output };

    bool IsUnbounded(size_t queue) const { return std::isinf(m_bounds.queues[queue].delaySeconds); }
    bool IsUnexplained(size_t queue) const {
        return m_causes[queue] && m_causes[queue]->kind == UnboundedCause::Kind::NoFixedPoint;
    }
    bool IsShaped(size_t visit) const {
        return m_network.flows[m_network.visits[visit].flow].isShaped;
    }
    const Queue& QueueOf(size_t visit) const {
        return m_network.queues[m_network.visits[visit].queue];
    }

    bool ServesOldestFirst(size_t server) const {
        const std::optional<Voq>& voq = m_network.stations[server].lane;
        return voq && voq->servesOldestFirst;
    }

    Resource& Join(Kind kind, size_t number, size_t server) {
        Resource& resource = m_resources[{kind, number}];
        const std::vector<size_t>& queues = m_layout.stations[server].queues;
        resource.queues.insert(resource.queues.end(), queues.begin(), queues.end());
        m_resourcesOf[server].push_back(&resource);
        return resource;
    }

    void Use(Resource& resource, const std::vector<size_t>& visits) {
        for (size_t visit : visits) {
            resource.loadsBps[QueueOf(visit).level] +=
                m_layout.visits[visit].stretch *
                m_layout.tiers[m_network.visits[visit].flow].back().rateBps;
            std::optional<size_t>& unshaped = resource.unshapedVisit;
            if (!IsShaped(visit) &&
                (!unshaped || QueueOf(visit).level < QueueOf(*unshaped).level)) {
                unshaped = visit;
            }
            // The first queue without a bound on these packets' path may be what harms the rest.
            while (std::isinf(m_bounds.jitterSeconds[visit])) {
                visit = *m_network.visits[visit].previous;
            }
            if (const size_t queue = m_network.visits[visit].queue; IsUnbounded(queue)) {
                m_harmed[queue].push_back(&resource);
            }
        }
    }

    /// One in the queue itself, or else one that the queue does not outrank.
    std::optional<size_t> UnshapedRival(size_t index) const {
        for (const size_t visit : m_layout.queues[index].visits) {
            if (!IsShaped(visit)) {
                return m_network.visits[visit].flow;
            }
        }
        const Queue& own = m_network.queues[index];
        for (const Resource* resource : m_resourcesOf[own.station]) {
            if (const std::optional<size_t> visit = resource->unshapedVisit) {
                const Queue& rival = QueueOf(*visit);
                const bool sharesBlock = rival.station == own.station && rival.block == own.block;
                if (rival.level <= own.level || !(sharesBlock || ServesOldestFirst(own.station))) {
                    return m_network.visits[*visit].flow;
                }
            }
        }
        return std::nullopt;
    }

    /// The work at the server's resources, but for what cannot delay the queue.
    double CompetingBps(size_t queue) const {
        const Queue& own = m_network.queues[queue];
        const auto counts = [&](size_t level) {
            return level <= own.level || !ServesOldestFirst(own.station);
        };
        double loadBps = 0;
        for (const Resource* resource : m_resourcesOf[own.station]) {
            for (const auto& [level, bps] : resource->loadsBps) {
                loadBps += counts(level) ? bps : 0;
            }
        }
        // A VOQ's own work is at its input and again at its outputs.
        if (m_network.stations[own.station].lane) {
            for (const size_t each : m_layout.stations[own.station].queues) {
                loadBps -= counts(m_network.queues[each].level) ? m_layout.queues[each].loadBps : 0;
            }
        }
        return loadBps;
    }

    UnboundedCause OwnCause(size_t queue) const {
        const size_t index = m_network.queues[queue].station;
        const Server& server = m_network.stations[index];
        const double load = server.ServesReservations()
                                ? m_layout.queues[queue].loadBps /
                                      m_network.queues[queue].reserved.LongTerm().rateBps
                                : CompetingBps(queue) / server.rateBps;
        if (!server.isDependable) {
            return {UnboundedCause::Kind::Undependable, queue, load};
        }
        if (server.lane) {
            const double ownBps = m_layout.stations[index].loadBps;
            const double shareBps = server.lane->share.LongTerm().rateBps;
            if (shareBps > 0 && Sustains(shareBps, ownBps)) {
                return {UnboundedCause::Kind::NoFixedPoint, queue, load};
            }
            if (!server.lane->isMaximal) {
                return {UnboundedCause::Kind::BeyondShare, queue, ownBps / shareBps};
            }
        }
        return Sustains(1, load) ? UnboundedCause{UnboundedCause::Kind::NoFixedPoint, queue, load}
                                 : UnboundedCause{UnboundedCause::Kind::Overload, queue, load,
                                                  UnshapedRival(queue)};
    }

    const Layout& m_layout;
    const PacketNetwork& m_network;
    const HopBounds& m_bounds;
    std::map<std::pair<Kind, size_t>, Resource> m_resources;
    /// By server.
    std::vector<std::vector<Resource*>> m_resourcesOf;
    /// By queue.
    std::vector<std::vector<Resource*>> m_harmed;
    std::vector<std::optional<UnboundedCause>> m_causes;
};

} // namespace

std::vector<std::optional<UnboundedCause>> FindUnboundedCauses(const Layout& layout,
                                                               const HopBounds& bounds) {
    return CauseFinder(layout, bounds).Find();
}

} // namespace sdnsim::calculus::switched
