// Random histories of requests that take effect atomically, for the tests and the benchmark.
#pragma once

#include "histories.h"
#include "sdnsim/base/random-stream.h"
#include "sdnsim/check/recorder.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace sdnsim::check {

using Configuration = std::set<size_t>;

struct Workload {
    size_t requests = 0;
    /// A power of two.
    uint64_t flows = 0;
    size_t switches = 4;
    uint64_t priorities = 2;
    /// In picoseconds, which makes ties common: the time over which requests are made, and the
    /// longest that one waits for its effect, and then for its answer.
    uint64_t span = 0;
    uint64_t wait = 0;
    /// The shares of policies that match several flows, and of requests that get no answer.
    double wide = 0;
    double open = 0;
    double removals = 0.5;
    size_t packetsPerRequest = 1;
    /// The chance that a packet or an answer is made from a wrong configuration.
    double mistakes = 0;
    /// If given, nothing takes effect in the first tenth of each such period.
    uint64_t stallPeriod = 0;
};

/// Executes requests atomically, each at an instant between its making and its answer.
class World {
  public:
    World(const Workload& load, uint64_t seed) : m_load(load), m_random(seed, "world") {
        history.controllers = 1;
        history.reactive = m_random.Chance(0.3);
        history.switches.assign(load.switches, "s");
        for (uint64_t flow = 0; flow < load.flows; ++flow) {
            history.flows.push_back({"f" + std::to_string(flow), {{7, flow}}, 0, 3, {}, {}});
            if (!history.reactive) {
                history.flows.back().route = {0, 1, 3};
            }
        }
        PlanRequests();
        Execute();
        RecordAll();
    }

    bool Matches(size_t policy, size_t flow) const {
        return m_ranges[policy].first <= flow && flow < m_ranges[policy].second;
    }

    std::optional<size_t> Rival(size_t policy, const Configuration& live) const {
        for (const size_t other : live) {
            if (other != policy && m_ranges[policy].first < m_ranges[other].second &&
                m_ranges[other].first < m_ranges[policy].second &&
                history.policies[policy].priority == history.policies[other].priority &&
                (m_switchSets[policy] & m_switchSets[other]) != 0) {
                return other;
            }
        }
        return std::nullopt;
    }

    Trace Forward(size_t flow, const Configuration& live) const {
        Trace trace{{0}, Fate::Looped};
        while (std::ranges::count(trace.switches, trace.switches.back()) == 1) {
            const std::optional<PolicyStep> step = StepAt(trace.switches.back(), flow, live);
            if (!step) {
                return {trace.switches,
                        trace.switches.size() == 1 ? Fate::ToControllers : Fate::Dropped};
            }
            if (!step->next) {
                return {trace.switches, step->at == 3 ? Fate::Delivered : Fate::Dropped};
            }
            trace.switches.push_back(*step->next);
        }
        return trace;
    }

    bool Follows(const PacketRecord& packet, const Configuration& live) const {
        Trace expected = Forward(packet.flow, live);
        if (packet.trace.fate == Fate::Lost) {
            expected.switches.resize(
                std::min(expected.switches.size(), packet.trace.switches.size()));
            expected.fate = Fate::Lost;
        }
        return expected == packet.trace;
    }

    History history;
    /// All of them, in order of time.
    std::vector<PacketRecord> packets;

  private:
    std::optional<PolicyStep> StepAt(size_t at, size_t flow, const Configuration& live) const {
        std::optional<PolicyStep> best;
        if (!history.reactive && (at < 2 || at == 3)) {
            best = {at, at == 3 ? std::nullopt : std::optional(2 * at + 1)};
        }
        int priority = -1;
        for (const size_t policy : live) {
            if (Matches(policy, flow) && history.policies[policy].priority > priority &&
                (m_switchSets[policy] >> at & 1) != 0) {
                best = *std::ranges::find(history.policies[policy].steps, at, &PolicyStep::at);
                priority = history.policies[policy].priority;
            }
        }
        return best;
    }

    size_t AddPolicy() {
        const uint64_t width =
            m_random.Chance(m_load.wide) ? std::min(m_load.flows, 2UL << m_random.Below(9)) : 1;
        const uint64_t low = m_random.Below(m_load.flows / width) * width;
        std::vector<size_t> path{m_random.Chance(0.7) ? 0 : m_random.Below(m_load.switches)};
        uint64_t visited = 1UL << path[0];
        while (path.back() != 3 && !m_random.Chance(0.1)) {
            if (const size_t next = m_random.Below(m_load.switches); (visited >> next & 1) == 0) {
                path.push_back(next);
                visited |= 1UL << next;
            }
        }
        const size_t index = history.policies.size();
        PolicyRecord policy = PolicyAlong("p" + std::to_string(index),
                                          static_cast<int>(m_random.Below(m_load.priorities)),
                                          {{7, low, ~(width - 1)}}, path);
        // A path that stops short and hands on is what lets policies form loops.
        if (path.size() > 1 && m_random.Chance(0.2)) {
            policy.steps.pop_back();
            visited &= ~(1UL << path.back());
        }
        history.policies.push_back(policy);
        m_ranges.emplace_back(low, low + width);
        m_switchSets.push_back(visited);
        return index;
    }

    Duration Draw(uint64_t most) { return Duration(m_random.Below(most + 1)); }

    /// Old policies are removed first, so the number in force stays near that of the flows.
    size_t PickVictim() {
        const size_t count = history.policies.size();
        if (m_random.Chance(0.05) || m_nextVictim == count) {
            return count - 1 - m_random.Below(std::min(count, 3UL));
        }
        return m_nextVictim++;
    }

    void PlanRequests() {
        std::multiset<Duration> times;
        while (times.size() < m_load.requests) {
            times.insert(Draw(m_load.span));
        }
        for (const Duration made : times) {
            const bool spare = history.policies.size() > m_nextVictim + m_load.flows / 4;
            const bool removal = !history.policies.empty() && m_random.Chance(m_load.removals) &&
                                 (spare || m_load.flows < 4);
            const size_t policy = removal ? PickVictim() : AddPolicy();
            Duration effect = made + Draw(m_load.wait);
            if (const Duration period(m_load.stallPeriod);
                period.count() > 0 && effect % period < period / 10) {
                effect += period / 10 - effect % period + Draw(m_load.wait);
            }
            const Duration answered = effect + Draw(m_load.wait);
            const bool open = m_random.Chance(m_load.open);
            if (!open || m_random.Chance(0.5)) {
                m_plan.emplace_back(effect, m_random.Bits(), false, m_requests.size());
            }
            m_requests.push_back({0, removal ? RequestKind::Remove : RequestKind::Install, policy,
                                  made, open ? std::nullopt : std::optional(Answer{answered, {}})});
            for (size_t i = 0; i < m_load.packetsPerRequest; ++i) {
                const auto [low, high] = m_ranges[policy];
                m_plan.emplace_back(made + Draw((answered - made).count() + m_load.wait),
                                    m_random.Bits(), true, low + m_random.Below(high - low));
            }
        }
        std::ranges::sort(m_plan);
    }

    void Execute() {
        Configuration live;
        std::vector<int64_t> sequences(m_load.flows);
        for (const auto& [time, tie, isPacket, index] : m_plan) {
            Configuration wrong;
            const bool mistaken = m_random.Chance(m_load.mistakes);
            for (size_t policy = 0; mistaken && policy < history.policies.size(); ++policy) {
                if (live.contains(policy) != m_random.Chance(0.4)) {
                    wrong.insert(policy);
                }
            }
            const Configuration& seen = mistaken ? wrong : live;
            if (isPacket) {
                Trace trace = Forward(index, seen);
                if (m_random.Chance(0.2)) {
                    trace.switches.resize(1 + m_random.Below(trace.switches.size()));
                    trace.fate = Fate::Lost;
                }
                packets.push_back({index, sequences[index]++, time, trace});
            } else if (RequestRecord& request = m_requests[index];
                       request.kind == RequestKind::Remove) {
                live.erase(request.policy);
            } else if (const std::optional<size_t> rival = Rival(request.policy, seen); !rival) {
                live.insert(request.policy);
            } else if (request.answer) {
                request.answer->conflict = rival;
            }
        }
    }

    /// Packets are reported in a random order.
    void RecordAll() {
        Recorder recorder(history);
        for (const RequestRecord& request : m_requests) {
            const size_t index = recorder.AddRequest(0, request.kind, request.policy, request.made);
            if (request.answer) {
                recorder.AddAnswer(index, *request.answer);
            }
        }
        std::vector<PacketRecord> waiting = packets;
        for (; !waiting.empty(); waiting.pop_back()) {
            std::swap(waiting.back(), waiting[m_random.Below(waiting.size())]);
            recorder.AddPacket(waiting.back());
        }
        recorder.Finish();
    }

    Workload m_load;
    RandomStream m_random;
    /// For each policy, the flows that it matches and the switches where it has a step.
    std::vector<std::pair<uint64_t, uint64_t>> m_ranges;
    std::vector<uint64_t> m_switchSets;
    size_t m_nextVictim = 0;
    std::vector<RequestRecord> m_requests;
    /// A time, a tie-breaker, and either a packet's flow or a request.
    std::vector<std::tuple<Duration, uint64_t, bool, size_t>> m_plan;
};

/// About ten requests are open at once, and a hundred at the end of each stall.
inline Workload LongWorkload(size_t requests, uint64_t flows) {
    return {.requests = requests,
            .flows = flows,
            .switches = 8,
            .priorities = 8,
            .span = 1000 * requests,
            .wait = 10'000,
            .wide = 0.02,
            .open = 0.002,
            .packetsPerRequest = 6,
            .stallPeriod = 1'000'000};
}

} // namespace sdnsim::check
