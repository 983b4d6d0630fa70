#include "sdnsim/adversary/moves.h"

#include "sdnsim/base/wire.h"

#include <algorithm>
#include <bit>

namespace sdnsim::adversary {
namespace {

constexpr size_t MAX_BURSTS = 24;
/// All extras together are varied at most as often as this many other members.
constexpr double FEW_EXTRAS = 6;

void DropLast(std::vector<Burst>& bursts, int64_t count) {
    for (; !bursts.empty() && bursts.back().count <= count; bursts.pop_back()) {
        count -= bursts.back().count;
    }
    if (!bursts.empty()) {
        bursts.back().count -= count;
    }
}

class Mover {
  public:
    Mover(const Trial& trial, const Evaluator& evaluator, RandomStream& random)
        : m_trial(trial), m_evaluator(evaluator), m_members(evaluator.GetCrossTraffic().members),
          m_random(random), m_plan(trial.plan) {}

    Plan Move() && {
        do {
            MoveOne(DrawMember());
        } while (m_random.Chance(0.3));
        return std::move(m_plan);
    }

  private:
    /// Those that never meet the victim may be many, and each has little effect.
    size_t DrawMember() {
        while (true) {
            const size_t member = m_random.Below(m_members.size());
            const std::optional<Entrance>& entrance = m_members[member].entrance;
            if (member == VICTIM || (entrance && !entrance->isAtInput) ||
                m_random.Chance(entrance ? 0.3
                                         : FEW_EXTRAS / static_cast<double>(m_members.size()))) {
                return member;
            }
        }
    }

    void MoveOne(size_t member) {
        const double kind = m_random.Uniform();
        if (member != VICTIM && (m_plan[member].IsSilent() || kind < 0.03)) {
            Rewrite(member);
        } else if (kind < 0.25) {
            Shift(CompanyOf(member), DrawSign() * DrawSpan(member));
        } else if (kind < 0.4 && member != VICTIM) {
            Retarget(member);
        } else if (kind < 0.5 && m_members[member].entrance) {
            Interject(member);
        } else {
            Edit(member);
            for (const size_t other :
                 member == VICTIM ? std::vector<size_t>() : CompanyOf(member)) {
                m_plan[other].before = m_plan[member].before;
                m_plan[other].after = m_plan[member].after;
            }
        }
    }

    int64_t DrawSign() { return m_random.Chance(0.5) ? 1 : -1; }

    /// From 1 to `most`, each power of two about as likely as the next.
    int64_t DrawAmount(int64_t most) {
        const auto top = static_cast<uint64_t>(std::max<int64_t>(most, 1));
        const uint64_t range = top >> m_random.Below(std::bit_width(top));
        return 1 + static_cast<int64_t>(m_random.Below(range));
    }

    /// A packet's time, or a fraction of the bursts'.
    Duration DrawSpan(size_t member) {
        if (m_random.Chance(0.25)) {
            const size_t whose = m_random.Chance(0.5) ? member : m_random.Below(m_members.size());
            return WithinReach(
                m_evaluator.GetCrossTraffic().slowest.PicosecondsFor(WireSize(DrawSize(whose))));
        }
        const Duration range = m_evaluator.BurstTime() / (int64_t{1} << m_random.Below(10));
        return WithinReach(m_random.Uniform() * static_cast<double>(range.count()));
    }

    Bytes DrawSize(size_t member) {
        const auto [least, most] = m_members[member].allowance.sizes;
        if (m_random.Chance(0.75)) {
            return m_random.Chance(0.5) ? least : most;
        }
        const auto choices = static_cast<uint64_t>((most - least).count + 1);
        return least + Bytes{static_cast<int64_t>(m_random.Below(choices))};
    }

    /// The member alone, with those that join by its link, or with all that join at its stage.
    std::vector<size_t> CompanyOf(size_t member) {
        const std::optional<Entrance>& own = m_members[member].entrance;
        if (!own || m_random.Chance(0.6)) {
            return {member};
        }
        const bool isWholeStage = m_random.Chance(0.4);
        std::vector<size_t> company;
        for (size_t other = 0; other < m_members.size(); ++other) {
            const std::optional<Entrance>& entrance = m_members[other].entrance;
            if (entrance && entrance->stage == own->stage &&
                entrance->isAtInput == own->isAtInput &&
                (isWholeStage || entrance->input == own->input)) {
                company.push_back(other);
            }
        }
        return company;
    }

    void Shift(const std::vector<size_t>& members, Duration by) {
        for (const size_t member : members) {
            m_plan[member].pivot = std::clamp(m_plan[member].pivot + by, -MAX_REACH, MAX_REACH);
        }
    }

    /// Its pivot or its first, more often than any other.
    size_t DrawPacket(size_t member) {
        const Timetable& timetable = m_trial.timetables[member];
        if (m_random.Chance(0.5) || timetable.packets.empty()) {
            return member == VICTIM ? m_trial.witness : timetable.pivot;
        }
        return m_random.Chance(0.3) ? 0 : m_random.Below(timetable.packets.size());
    }

    /// A switch where the member competes, and when a packet of the other flow came there.
    std::pair<model::NodeIndex, std::optional<Duration>> DrawCue(size_t member) {
        const std::vector<Meeting>& meetings = m_members[member].meetings;
        const Meeting meeting =
            meetings[m_random.Chance(0.5) ? 0 : m_random.Below(meetings.size())];
        const size_t target =
            m_random.Chance(0.8) ? meeting.target : m_random.Below(m_members.size());
        return {meeting.node, m_trial.Arrival(target, DrawPacket(target), meeting.node)};
    }

    /// Brings one of its packets to a switch just ahead of another flow's, or just behind.
    void Retarget(size_t member) {
        const auto [node, cue] = DrawCue(member);
        const std::optional<Duration> own = m_trial.Arrival(member, DrawPacket(member), node);
        if (cue && own) {
            const Duration nose(m_random.Chance(0.75) ? DrawAmount(8) : -1);
            Shift(CompanyOf(member), *cue - *own - nose);
        }
    }

    /// Saves up for a large packet that comes shortly before the victim enters or leaves the switch
    /// where they meet. Right ahead of the victim, it holds it up again at every later switch.
    void Interject(size_t member) {
        const Entrance& entrance = *m_members[member].entrance;
        const std::vector<model::NodeIndex>& stages = m_evaluator.GetCrossTraffic().stages;
        const size_t stage = std::min(entrance.stage + m_random.Below(2), stages.size() - 1);
        const std::optional<Duration> cue = m_trial.Arrival(VICTIM, m_trial.witness, stages[stage]);
        Script& script = m_plan[member];
        if (!cue || script.after.size() >= MAX_BURSTS) {
            return;
        }
        const TrafficLimits& limits = m_members[member].allowance;
        const Burst large{limits.sizes.max};
        const double packetPs =
            m_evaluator.GetCrossTraffic().slowest.PicosecondsFor(WireSize(large.size));
        const Duration due =
            *cue - entrance.transit - WithinReach(m_random.Uniform(0, 3 * packetPs));
        const std::vector<Release> packets =
            LayOut(script, limits, m_evaluator.PacketLimit()).packets;
        const Duration saving =
            WithinReach(m_evaluator.MainBucket(member).rate.PicosecondsFor(WireSize(large.size)));
        DropLast(script.after, std::ranges::count_if(packets, [&](Release packet) {
                     return packet.time > due - saving;
                 }));
        script.pivot = script.IsSilent() ? due : script.pivot;
        script.after.push_back(large);
        const Timetable now = LayOut(script, limits, m_evaluator.PacketLimit());
        if (!now.packets.empty()) {
            script.after.back().pause = std::clamp(due - now.packets.back().time, {}, MAX_REACH);
        }
    }

    /// Starts afresh, with a burst near a packet that it competes with.
    void Rewrite(size_t member) {
        const Bytes size = DrawSize(member);
        const int64_t count =
            DrawAmount(2 * m_evaluator.MainBucket(member).burst.count / WireSize(size).count);
        Script& script = m_plan[member];
        script = {DrawCue(member).second.value_or(script.pivot) - Duration(1)};
        if (const std::optional<Entrance>& entrance = m_members[member].entrance) {
            Shift({member}, -entrance->transit);
        } else if (m_random.Chance(0.5)) {
            Shift({member}, -DrawSpan(member));
        }
        (m_random.Chance(0.5) ? script.before : script.after).push_back({size, count});
    }

    void Edit(size_t member) {
        Script& script = m_plan[member];
        const size_t total = script.before.size() + script.after.size();
        const size_t pick = m_random.Below(total);
        const bool isBefore = pick < script.before.size();
        std::vector<Burst>& bursts = isBefore ? script.before : script.after;
        const auto burst = bursts.begin() + static_cast<std::ptrdiff_t>(
                                                isBefore ? pick : pick - script.before.size());
        const double kind = m_random.Uniform();
        if (kind < 0.3) {
            Recount(*burst, burst->count + DrawSign() * DrawAmount(burst->count));
        } else if (kind < 0.5) {
            Resize(member, *burst);
        } else if (kind < 0.6) {
            const Duration pause = burst->pause + DrawSign() * DrawSpan(member);
            burst->pause = std::clamp(pause, Duration(), MAX_REACH);
        } else if (kind < 0.72 && total > 1) {
            bursts.erase(burst);
        } else if (total < MAX_BURSTS && kind < 0.85 && burst->count > 1) {
            Split(member, bursts, burst);
        } else if (total < MAX_BURSTS) {
            std::vector<Burst>& side = m_random.Chance(0.5) ? script.before : script.after;
            const auto place = static_cast<std::ptrdiff_t>(m_random.Below(side.size() + 1));
            side.insert(side.begin() + place, {DrawSize(member), DrawAmount(16)});
        }
    }

    void Recount(Burst& burst, int64_t count) const {
        burst.count = std::clamp<int64_t>(count, 1, m_evaluator.PacketLimit());
    }

    /// A little, or to any size with about the same bytes in all.
    void Resize(size_t member, Burst& burst) {
        const auto [least, most] = m_members[member].allowance.sizes;
        const Bytes old = std::clamp(burst.size, least, most);
        if (m_random.Chance(0.5)) {
            const int64_t change = DrawSign() * DrawAmount((most - least).count / 2);
            burst.size = std::clamp(old + Bytes{change}, least, most);
        } else {
            burst.size = DrawSize(member);
            Recount(burst, burst.count * WireSize(old).count / WireSize(burst.size).count);
        }
    }

    /// Gives one end of a burst another size, or puts a packet of another size into it.
    void Split(size_t member, std::vector<Burst>& bursts, std::vector<Burst>::iterator burst) {
        const int64_t few = DrawAmount(burst->count - 1);
        Burst rest{burst->size, m_random.Chance(0.5) ? few : burst->count - few};
        burst->count -= rest.count;
        if (m_random.Chance(0.3)) {
            bursts.insert(burst + 1, {Burst{DrawSize(member)}, rest});
            return;
        }
        Resize(member, m_random.Chance(0.5) ? rest : *burst);
        bursts.insert(burst + 1, rest);
    }

    const Trial& m_trial;
    const Evaluator& m_evaluator;
    const std::vector<Member>& m_members;
    RandomStream& m_random;
    Plan m_plan;
};

} // namespace

Plan Vary(const Trial& trial, const Evaluator& evaluator, RandomStream& random) {
    return Mover(trial, evaluator, random).Move();
}

std::optional<Plan> FollowVictim(const Trial& before, const Trial& now,
                                 const CrossTraffic& crossTraffic) {
    std::vector<std::optional<Duration>> lags(crossTraffic.stages.size());
    Plan plan = now.plan;
    bool isLater = false;
    for (size_t member = 0; member < plan.size(); ++member) {
        const std::optional<Entrance>& entrance = crossTraffic.members[member].entrance;
        if (!entrance || entrance->stage == 0) {
            continue;
        }
        std::optional<Duration>& lag = lags[entrance->stage];
        if (!lag) {
            const std::optional<Duration> old =
                before.VictimAt(crossTraffic.stages[entrance->stage]);
            const std::optional<Duration> time = now.VictimAt(crossTraffic.stages[entrance->stage]);
            lag = old && time ? *time - *old : Duration();
        }
        plan[member].pivot = std::clamp(plan[member].pivot + *lag, -MAX_REACH, MAX_REACH);
        isLater = isLater || *lag > Duration();
    }
    return isLater ? std::optional(std::move(plan)) : std::nullopt;
}

} // namespace sdnsim::adversary
