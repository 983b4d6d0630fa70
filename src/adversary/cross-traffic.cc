#include "sdnsim/adversary/cross-traffic.h"

#include "sdnsim/base/strings.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/queueing/levels.h"
#include "sdnsim/queueing/matcher.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

namespace sdnsim::adversary {
namespace {

using model::PortIndex;
using scenario::Scenario;

/// The steps from the first switch to this one.
std::vector<model::Hop> StepsUpTo(const FlowPaths& paths, size_t last) {
    std::vector<model::Hop> steps;
    for (std::optional<size_t> step = last; step; step = paths.steps[*step].previous) {
        steps.push_back(paths.steps[*step]);
    }
    std::ranges::reverse(steps);
    return steps;
}

int64_t LeadOf(const queueing::PortConfig& port, size_t queue, size_t victimQueue) {
    const std::vector<queueing::Level> levels = Levels(port);
    const auto levelOf = [&](size_t index) {
        return std::ranges::find_if(levels, [&](const queueing::Level& level) {
            return std::ranges::count(level.queues, index, &queueing::LevelQueue::index) > 0;
        });
    };
    const size_t count = port.queues.size();
    if (levelOf(queue) != levelOf(victimQueue)) {
        return levelOf(queue) < levelOf(victimQueue) ? 1 : static_cast<int64_t>(count + 1);
    }
    if (queue == victimQueue || levelOf(queue)->discipline == queueing::Discipline::Fifo) {
        return 0;
    }
    return static_cast<int64_t>(1 + (victimQueue + count - queue) % count);
}

/// The same where two hops share a port, or else only a crossbar's input.
int64_t LeadOf(const Scenario& scenario, const model::Hop& hop, const model::Hop& victim) {
    const model::Port& port = scenario.ports[hop.output];
    if (hop.output == victim.output) {
        return LeadOf(*port.queues, hop.queue, victim.queue);
    }
    const queueing::CrossbarConfig& crossbar = scenario.switches[port.node].fabric.crossbar;
    const bool goesByAge = queueing::FindMatcherKind(crossbar.matcher).servesOldestFirst &&
                           PrioritiesOf(*port.queues)[hop.queue] ==
                               PrioritiesOf(*scenario.ports[victim.output].queues)[victim.queue];
    return goesByAge ? 0 : 1;
}

/// Spreads from the victim's ports to the flows there, to the ports that those came by, and so on.
/// Packets that share a crossbar's input hold each other up, wherever they go from there.
class CrossTrafficSearch {
  public:
    CrossTrafficSearch(const Scenario& scenario, std::span<const FlowPaths> allPaths)
        : m_scenario(scenario), m_allPaths(allPaths), m_outputs(scenario.ports.size()),
          m_inputs(scenario.ports.size()), m_memberOf(allPaths.size()),
          m_isLeftOut(allPaths.size()) {
        for (size_t paths = 0; paths < allPaths.size(); ++paths) {
            for (size_t step = 0; step < allPaths[paths].steps.size(); ++step) {
                const model::Hop& hop = allPaths[paths].steps[step];
                m_outputs[hop.output].users.emplace_back(paths, step);
                if (IsAtCrossbar(hop)) {
                    m_inputs[hop.input].users.emplace_back(paths, step);
                }
            }
        }
    }

    CrossTraffic Choose(size_t victimPaths, std::vector<model::Hop> stages) && {
        m_stages = std::move(stages);
        Admit(victimPaths, std::nullopt);
        m_crossTraffic.slowest = m_scenario.ports[m_stages.front().output].link.rate;
        for (size_t stage = 0; stage < m_stages.size(); ++stage) {
            const model::Port& port = m_scenario.ports[m_stages[stage].output];
            m_crossTraffic.stages.push_back(port.node);
            m_crossTraffic.slowest = std::min(m_crossTraffic.slowest, port.link.rate);
            Enqueue(m_stages[stage], VICTIM, stage);
            m_mostWithExtras =
                IsAtCrossbar(m_stages[stage]) ? MAX_MEMBERS_AT_CROSSBARS : m_mostWithExtras;
        }
        for (; !m_pending.empty(); m_pending.pop_front()) {
            const auto [resource, target, stage] = m_pending.front();
            for (const auto& [paths, step] : resource->users) {
                Meet(paths, step, target, stage);
            }
        }
        m_crossTraffic.leftOut = static_cast<size_t>(std::ranges::count(m_isLeftOut, true));
        return std::move(m_crossTraffic);
    }

  private:
    /// A port, or a crossbar's input.
    struct Resource {
        /// Flows and their steps.
        std::vector<std::pair<size_t, size_t>> users;
        bool isQueued = false;
    };

    struct Pending {
        const Resource* resource = nullptr;
        /// The member that makes it matter.
        size_t target = 0;
        /// If it is on the victim's path.
        std::optional<size_t> stage;
    };

    bool IsAtCrossbar(const model::Hop& hop) const {
        return HasCrossbar(
            m_scenario.switches[m_scenario.ports[hop.input].node].fabric.architecture);
    }

    void Enqueue(const model::Hop& hop, size_t target, std::optional<size_t> stage) {
        for (Resource* resource : {&m_outputs[hop.output], &m_inputs[hop.input]}) {
            if (!std::exchange(resource->isQueued, true)) {
                m_pending.push_back({resource, target, stage});
            }
        }
    }

    void Admit(size_t paths, std::optional<Entrance> entrance) {
        m_memberOf[paths] = m_crossTraffic.members.size();
        const model::Flow& flow = m_scenario.flows[m_allPaths[paths].flow];
        m_crossTraffic.members.push_back(
            {m_allPaths[paths], LimitsOf(m_scenario, flow), {}, entrance});
    }

    Entrance EntranceOf(const FlowPaths& paths, size_t last, size_t stage) const {
        const model::Hop& step = paths.steps[last];
        const Bytes size = WireSize(SizesOf(m_scenario.flows[paths.flow]).max);
        Duration transit{};
        for (auto at = step.previous; at; at = paths.steps[*at].previous) {
            const model::Port& port = m_scenario.ports[paths.steps[*at].output];
            transit += port.link.delay + m_scenario.switches[port.node].lookup +
                       WithinReach(port.link.rate.PicosecondsFor(size));
            transit = std::min(transit, MAX_REACH);
        }
        return {stage,
                step.input,
                m_scenario.ports[step.input].link.rate,
                transit,
                LeadOf(m_scenario, step, m_stages[stage]),
                step.output != m_stages[stage].output};
    }

    void Meet(size_t paths, size_t last, size_t target, std::optional<size_t> stage) {
        if (!m_memberOf[paths]) {
            if (m_crossTraffic.members.size() >= (stage ? MAX_MEMBERS : m_mostWithExtras)) {
                m_isLeftOut[paths] = true;
                return;
            }
            Admit(paths, stage ? std::optional(EntranceOf(m_allPaths[paths], last, *stage))
                               : std::nullopt);
        }
        const size_t member = *m_memberOf[paths];
        if (member != target) {
            const PortIndex port = m_allPaths[paths].steps[last].output;
            m_crossTraffic.members[member].meetings.push_back(
                {m_scenario.ports[port].node, target});
        }
        for (const model::Hop& step : StepsUpTo(m_allPaths[paths], last)) {
            Enqueue(step, member, std::nullopt);
        }
    }

    const Scenario& m_scenario;
    std::span<const FlowPaths> m_allPaths;
    /// By port.
    std::vector<Resource> m_outputs;
    std::vector<Resource> m_inputs;
    /// By flow.
    std::vector<std::optional<size_t>> m_memberOf;
    std::vector<bool> m_isLeftOut;
    size_t m_mostWithExtras = MAX_MEMBERS_WITH_EXTRAS;
    std::deque<Pending> m_pending;
    std::vector<model::Hop> m_stages;
    CrossTraffic m_crossTraffic;
};

} // namespace

CrossTraffic ChooseCrossTraffic(const Scenario& scenario, model::FlowIndex victim,
                                std::span<const FlowPaths> allPaths) {
    const model::Flow& flow = scenario.flows[victim];
    if (const auto paths = std::ranges::find(allPaths, victim, &FlowPaths::flow);
        paths != allPaths.end()) {
        const auto last = std::ranges::find(paths->steps, scenario.hosts[flow.receiver].port,
                                            &model::Hop::output);
        if (last != paths->steps.end()) {
            return CrossTrafficSearch(scenario, allPaths)
                .Choose(static_cast<size_t>(paths - allPaths.begin()),
                        StepsUpTo(*paths, static_cast<size_t>(last - paths->steps.begin())));
        }
    }
    throw InputError(flow.where, fmt::format("the rules do not bring the flow {} to its receiver, "
                                             "so it has no worst case; choose one that arrives",
                                             Quote(flow.name)));
}

} // namespace sdnsim::adversary
