#include "sdnsim/adversary/evaluator.h"

#include <algorithm>

namespace sdnsim::adversary {
namespace {

/// Building a port, host or switch takes about as long as this many packet-hops.
constexpr int64_t HOPS_PER_DEVICE = 30;
/// One trial takes no more than this share of the budget, nor more than this many packet-hops.
constexpr int64_t MIN_TRIALS = 30;
constexpr int64_t MAX_HOPS_PER_TRIAL = 1'000'000;
/// The search gives up after this share of the budget without a gain of one part in so many.
constexpr double PATIENCE = 0.3;
constexpr int64_t LEAST_GAIN = 10'000;

std::vector<model::FlowIndex> FlowsOf(const CrossTraffic& crossTraffic) {
    std::vector<model::FlowIndex> flows;
    flows.reserve(crossTraffic.members.size());
    for (const Member& member : crossTraffic.members) {
        flows.push_back(member.way.flow);
    }
    return flows;
}

/// For the bursts, as `burstOf` gives them, of the victim and the flows that it meets.
Duration TimeForBursts(const CrossTraffic& crossTraffic,
                       const std::function<Bytes(size_t)>& burstOf) {
    Bytes total;
    for (size_t member = 0; member < crossTraffic.members.size(); ++member) {
        total +=
            member == VICTIM || crossTraffic.members[member].entrance ? burstOf(member) : Bytes();
    }
    return WithinReach(crossTraffic.slowest.PicosecondsFor(total));
}

} // namespace

std::optional<Duration> Trial::Arrival(size_t member, size_t packet, model::NodeIndex node) const {
    const auto found = std::ranges::find_if(sightings, [&](const Sighting& sighting) {
        return sighting.flow == member && sighting.sequence == packet && sighting.node == node;
    });
    return found != sightings.end() ? std::optional(found->time) : std::nullopt;
}

std::vector<std::optional<Duration>> Trial::Arrivals(std::span<const size_t> packets,
                                                     model::NodeIndex node) const {
    std::vector<std::optional<Duration>> arrivals(packets.size());
    for (const Sighting& sighting : sightings) {
        if (sighting.node == node && sighting.sequence == packets[sighting.flow]) {
            arrivals[sighting.flow] = sighting.time;
        }
    }
    return arrivals;
}

std::optional<Duration> Trial::VictimAt(model::NodeIndex node) const {
    const std::optional<Duration> pivot = Arrival(VICTIM, timetables[VICTIM].pivot, node);
    return pivot ? pivot : Arrival(VICTIM, witness, node);
}

bool Trial::Beats(const Trial& other) const {
    return delay > other.delay || (delay == other.delay && delay > Duration() &&
                                   sightings.size() < other.sightings.size());
}

Evaluator::Evaluator(const scenario::Scenario& scenario, const Query& query, Simulator simulate,
                     std::function<void(double)> progress)
    : m_crossTraffic(ChooseCrossTraffic(scenario, query.victim, query.ways)),
      m_flowCount(scenario.flows.size()),
      m_excerpt(CutDown(ReplayOf(scenario, {.end = MAX_DURATION}), FlowsOf(m_crossTraffic))),
      m_memberOf(m_excerpt.flows.size()), m_simulate(std::move(simulate)),
      m_progress(std::move(progress)), m_budget(query.budget) {
    int64_t hops = 0;
    for (size_t member = 0; member < m_crossTraffic.members.size(); ++member) {
        const FlowPaths& paths = m_crossTraffic.members[member].way;
        const auto place = std::ranges::lower_bound(m_excerpt.flows, paths.flow);
        m_memberOf[static_cast<size_t>(place - m_excerpt.flows.begin())] = member;
        hops += std::ssize(paths.steps) + 1;
    }
    m_packetLimit =
        std::max<int64_t>(std::min(m_budget / MIN_TRIALS, MAX_HOPS_PER_TRIAL) / hops, 1);
    m_longSpan = 8 * TimeForBursts(m_crossTraffic, [&](size_t member) {
                     return m_crossTraffic.members[member].allowance.BindingAt(MAX_DURATION).burst;
                 });
    m_burstTime =
        TimeForBursts(m_crossTraffic, [&](size_t member) { return MainBucket(member).burst; });
    if (query.boundSeconds) {
        // Packets are timed some picoseconds apart at each switch, to be sure of their order.
        m_goal = FromSeconds(*query.boundSeconds * (1 - 1e-6)) -
                 std::ssize(m_crossTraffic.stages) * Duration(10);
    }
}

BucketSpec Evaluator::MainBucket(size_t member) const {
    return m_crossTraffic.members[member].allowance.BindingAt(m_longSpan);
}

std::pair<std::vector<std::vector<traffic::Emission>>, Duration>
Evaluator::EmissionsOf(const Trial& trial) const {
    std::vector<std::vector<traffic::Emission>> emissions(m_crossTraffic.members.size());
    Duration origin = NEVER;
    for (size_t member = 0; member < emissions.size(); ++member) {
        for (const Release packet : trial.timetables[member].packets) {
            const Duration time =
                SendingTime(packet, m_crossTraffic.members[member].allowance.access);
            emissions[member].push_back({time, packet.ipSize});
            origin = std::min(origin, time);
        }
    }
    for (std::vector<traffic::Emission>& packets : emissions) {
        for (traffic::Emission& packet : packets) {
            packet.time -= origin;
        }
    }
    return {std::move(emissions), origin};
}

Trial Evaluator::Try(Plan plan) {
    Trial trial{std::move(plan)};
    for (size_t member = 0; member < trial.plan.size(); ++member) {
        trial.timetables.push_back(
            LayOut(trial.plan[member], m_crossTraffic.members[member].allowance, m_packetLimit));
    }
    auto [emissions, origin] = EmissionsOf(trial);
    for (size_t flow = 0; flow < m_memberOf.size(); ++flow) {
        if (const std::optional<size_t> member = m_memberOf[flow]) {
            m_excerpt.scenario.flows[flow].source = MakeReplaySource(std::move(emissions[*member]));
        }
    }
    trial.sightings = m_simulate(m_excerpt.scenario);
    for (Sighting& sighting : trial.sightings) {
        sighting.flow = *m_memberOf[sighting.flow];
        sighting.time += origin;
        if (sighting.node) {
            sighting.node = m_excerpt.nodes[*sighting.node];
        } else if (sighting.flow == VICTIM) {
            const Duration delay =
                sighting.time - (sighting.released
                                     ? *sighting.released + origin
                                     : trial.timetables[VICTIM].packets[sighting.sequence].time);
            trial.witness = delay >= trial.delay ? sighting.sequence : trial.witness;
            trial.delay = std::max(trial.delay, delay);
        }
    }
    Account(trial);
    return trial;
}

void Evaluator::Account(const Trial& trial) {
    const scenario::Scenario& built = m_excerpt.scenario;
    m_spent += std::ssize(trial.sightings) +
               HOPS_PER_DEVICE *
                   (std::ssize(built.ports) + std::ssize(built.hosts) + std::ssize(built.switches));
    for (const model::Flow& flow : built.flows) {
        m_spent += 3 * std::ssize(flow.route); // installing its rules
    }
    if (m_best.plan.empty() || trial.Beats(m_best)) {
        m_best = trial;
    }
    if (trial.delay > m_delayAtGain + m_burstTime / LEAST_GAIN) {
        m_delayAtGain = trial.delay;
        m_spentAtGain = m_spent;
    }
    if (m_progress) {
        m_progress(std::min(Spent(), 1.0));
    }
}

double Evaluator::Spent() const {
    return static_cast<double>(m_spent) / static_cast<double>(m_budget);
}

bool Evaluator::IsOver() const {
    return m_spent >= m_budget || m_best.delay >= m_goal ||
           static_cast<double>(m_spent - m_spentAtGain) > PATIENCE * static_cast<double>(m_budget);
}

Traffic Evaluator::BestTraffic() const {
    auto [emissions, origin] = EmissionsOf(m_best);
    Duration arrival = -MAX_REACH;
    for (const Sighting& sighting : m_best.sightings) {
        if (sighting.flow == VICTIM && sighting.sequence == m_best.witness && !sighting.node) {
            arrival = sighting.time;
        }
    }
    arrival = std::max(arrival, m_best.timetables[VICTIM].packets.at(m_best.witness).time);
    Traffic traffic{std::vector<std::vector<traffic::Emission>>(m_flowCount)};
    for (size_t member = 0; member < emissions.size(); ++member) {
        const std::vector<Release>& packets = m_best.timetables[member].packets;
        const auto late = std::ranges::upper_bound(packets, arrival, {}, &Release::time);
        emissions[member].resize(static_cast<size_t>(late - packets.begin()));
        traffic.flows[m_crossTraffic.members[member].way.flow] = std::move(emissions[member]);
    }
    traffic.end = std::min(m_best.sightings.back().time - origin + Duration(1), MAX_DURATION);
    return traffic;
}

} // namespace sdnsim::adversary
