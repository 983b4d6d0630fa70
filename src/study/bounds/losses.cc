#include "sdnsim/study/bounds/losses.h"

#include "sdnsim/base/quantity.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/base/wire.h"
#include "sdnsim/scenario/link-changes.h"
#include "sdnsim/scenario/rules.h"
#include "sdnsim/study/bounds/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace sdnsim::study {
namespace {

using scenario::LinkState;
using scenario::PortIndex;

/// A time in which a link keeps one state.
struct LinkEpoch {
    Duration from{};
    Duration until = NEVER;
    LinkState state;
};

/// Those on a path to the receiver. Other copies do not count for the flow.
std::vector<Hop> HopsToReceiver(const scenario::Scenario& scenario, const scenario::Flow& flow,
                                const Itinerary& itinerary) {
    std::vector<bool> isUseful(itinerary.hops.size());
    std::vector<Hop> hops;
    for (size_t index = itinerary.hops.size(); index-- > 0;) {
        const Hop& hop = itinerary.hops[index];
        const bool arrives = scenario.ports[hop.output].host == flow.receiver &&
                             (hop.tags == 0 || !UsesIpStack(flow));
        if (arrives || isUseful[index]) {
            hops.push_back(hop);
            isUseful[hop.previous.value_or(index)] = true;
        }
    }
    std::ranges::reverse(hops);
    return hops;
}

class LossFinder {
  public:
    LossFinder(const scenario::Scenario& scenario, const std::vector<QueueBound>& queues)
        : m_scenario(scenario), m_epochs(scenario.ports.size()) {
        for (PortIndex port = 0; port < m_epochs.size(); ++port) {
            m_epochs[port].push_back({.state = scenario.ports[port].link});
        }
        for (const scenario::LinkChange& change : LinkChanges(scenario)) {
            m_epochs[change.port].back().until = change.at;
            m_epochs[change.port].push_back({.from = change.at, .state = change.state});
        }
        for (const QueueBound& queue : queues) {
            if (!queue.isLossless) {
                m_overflowing[{queue.output, queue.input, queue.queue}] = queue.name;
            }
        }
        if (HasOwnRules(scenario)) {
            m_pipelines = MakePipelines(scenario);
        }
    }

    bool GoesDown(PortIndex port) const {
        return std::ranges::any_of(m_epochs[port],
                                   [](const LinkEpoch& epoch) { return !epoch.state.isUp; });
    }

    void Examine(const scenario::Flow& flow, const Itinerary& itinerary, FlowBound& bound) const {
        const std::vector<Hop> hops = HopsToReceiver(m_scenario, flow, itinerary);
        if (hops.empty()) {
            bound.cut = "is not brought to its receiver by the rules";
            return;
        }
        if (m_scenario.control && !flow.isControl) {
            ExaminePolicies(flow, hops.size() < itinerary.hops.size(), bound);
        }
        const Duration end =
            flow.stop +
            std::min(FromSeconds(bound.best.seconds.value_or(0) + bound.ingress.shaperSeconds),
                     MAX_DURATION);
        if (!bound.lossCause && bound.ingress.mayDrop) {
            bound.lossCause = "its shaper may drop packets";
        }
        ExamineLink(hops.front().input, flow.start, end, bound);
        for (const Hop& hop : hops) {
            ExamineSwitch(hop, flow, bound);
            ExamineLink(hop.output, flow.start, end, bound);
        }
    }

  private:
    void ExaminePolicies(const scenario::Flow& flow, bool hasDeadEnd, FlowBound& bound) const {
        const scenario::Control& control = *m_scenario.control;
        const scenario::NodeIndex last =
            m_scenario.ports[m_scenario.hosts[flow.receiver].port].node;
        const openflow::Key key(HeaderOf(m_scenario, flow), 0);
        const auto endsShort = [&](const policy::Step& step) {
            return !step.next && step.at != last &&
                   (hasDeadEnd || step.at == FirstSwitch(m_scenario, flow) ||
                    std::ranges::any_of(flow.route, [&](auto arc) {
                        return m_scenario.topology.To(arc) == step.at;
                    }));
        };
        for (const scenario::TimedRequest& timed : control.requests) {
            const auto* install = std::get_if<controller::Install>(&timed.request);
            if (install == nullptr || !install->policy.match.Matches(key)) {
                continue;
            }
            if (std::ranges::any_of(install->policy.steps, endsShort)) {
                bound.cut =
                    fmt::format("may be cut off by the policy {}, which ends short of its receiver",
                                Quote(install->policy.name));
                return;
            }
            if (hasDeadEnd || (!CarriesTag(control.update) && !control.update.kind->instant)) {
                bound.lossCause = "an update may leave a switch on its path without a rule";
            }
        }
    }

    void ExamineLink(PortIndex port, Duration start, Duration end, FlowBound& bound) const {
        const std::string& name = m_scenario.ports[port].name;
        for (const auto& [from, until, state] : m_epochs[port]) {
            if (std::max(from, start) >= std::min(until, end)) {
                continue;
            }
            if (!bound.cut && (!state.isUp || state.loss.probability == 1)) {
                bound.cut = fmt::format("is cut off from {}{}, while the link {} {}", Format(from),
                                        until == NEVER ? " on" : " to " + Format(until),
                                        Quote(name), state.isUp ? "loses every packet" : "is down");
            }
            if (!bound.lossCause && state.loss.probability > 0) {
                bound.lossCause = fmt::format("the link {} loses packets", Quote(name));
            }
        }
    }

    void ExamineSwitch(const Hop& hop, const scenario::Flow& flow, FlowBound& bound) const {
        const scenario::Port& port = m_scenario.ports[hop.output];
        const Buffer atOutput{.output = hop.output, .queue = hop.queue};
        if (!bound.cut && !port.queues->queues[hop.queue].capacity.HasRoom(
                              {}, WireSize(SizesOf(flow).min, hop.tags))) {
            bound.cut = fmt::format("has no packet that fits the buffer of {}",
                                    Quote(BufferName(m_scenario, atOutput)));
        }
        for (const Buffer& buffer :
             {Buffer{.input = hop.input}, Buffer{hop.output, hop.input, hop.queue}, atOutput}) {
            if (const auto queue = m_overflowing.find(buffer);
                !bound.lossCause && queue != m_overflowing.end()) {
                bound.lossCause =
                    fmt::format("the buffer of {} may overflow", Quote(queue->second));
            }
        }
        if (!bound.lossCause && !m_pipelines.empty() && !m_pipelines[port.node].Meters().empty()) {
            bound.lossCause = fmt::format("a meter at {} may drop packets",
                                          Quote(m_scenario.topology.nodes[port.node].name));
        }
    }

    const scenario::Scenario& m_scenario;
    /// By port, in order of time.
    std::vector<std::vector<LinkEpoch>> m_epochs;
    std::map<Buffer, std::string> m_overflowing;
    /// Empty if the scenario has no rules of its own, and so no meters.
    std::vector<openflow::Pipeline> m_pipelines;
};

} // namespace

void FindLosses(const scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
                std::span<const size_t> flows, Bounds& bounds) {
    const LossFinder finder(scenario, bounds.queues);
    for (size_t i = 0; i < flows.size(); ++i) {
        const scenario::Flow& flow = scenario.flows[flows[i]];
        const Itinerary& itinerary = itineraries[flows[i]];
        if (itinerary.trouble) {
            bounds.flows[i].lossCause = itinerary.trouble;
        } else if (flow.start < flow.stop) {
            finder.Examine(flow, itinerary, bounds.flows[i]);
        }
        // TCP sends nothing new without its acknowledgements.
        if (const size_t back = flows[i] + 1; IsTcp(flow) && !flow.isAck &&
                                              flow.start < flow.stop && !bounds.flows[i].cut &&
                                              !itineraries[back].trouble) {
            FlowBound ofAcks;
            finder.Examine(scenario.flows[back], itineraries[back], ofAcks);
            if (ofAcks.cut) {
                bounds.flows[i].cut = "has a way back that " + *ofAcks.cut;
            }
        }
    }
    for (QueueBound& queue : bounds.queues) {
        if (queue.isLossless && queue.output && !queue.input && finder.GoesDown(*queue.output)) {
            queue.isLossless = false;
            queue.losesOnlyToFaults = true;
        }
    }
}

} // namespace sdnsim::study
