#include "sdnsim/adversary/construction.h"

#include "sdnsim/base/wire.h"

#include <algorithm>
#include <array>
#include <map>

namespace sdnsim::adversary {
namespace {

/// A peer shares the victim's order of arrival; a rival is served from another queue. After these
/// choices comes a Tactic for the peers of each stage that has any.
enum Choice : size_t {
    /// The victim's packet at the pivot, and the rest of its burst: a Filling each.
    VictimPacket,
    VictimBurst,
    /// Into SPANS: how long the victim and its peers keep their sustained rates before they burst.
    LeadIn,
    /// Into SPANS, from 1: how long the rivals go on after the victim has come.
    RivalSpan,
    RivalBurst,
    /// Whether the rivals start with the first packet of the victim's burst, or with its pivot.
    RivalCue,
    /// Into ADVANCES: how long before that.
    RivalAdvance,
    PeerBurst,
    /// Into TRICKLES: the packets that the victim and its peers send at their sustained rates.
    Trickle,
    /// Whether the members take part that share only a crossbar's input with the victim.
    Neighbours,
    /// An Obstruction: what the members do that never meet the victim.
    Extras,
    FirstTactic,
};

/// Small packets are slow in a round that counts packets, and so hoard the large ones behind them.
enum Filling : size_t { Large, Small, LargeThenSmall, SmallThenLarge };

enum Tactic : size_t {
    /// The burst ends just ahead of the victim.
    Strike,
    /// It comes earlier, and what the buckets gain meanwhile keeps the link full until then.
    StrikeEarly,
    /// It comes as the lead-in starts. A port at full load never works it off.
    Flood,
    /// It starts with the victim, for MOQ and crossbars, where peers take turns by input.
    Compete,
};

enum Obstruction : size_t {
    Silent,
    /// They fill the ports that other members come by, and so bunch those members' packets.
    Upstream,
    /// They keep the other inputs and outputs of the victim's crossbars busy, so that packets pile
    /// up at the victim's own: from well before it comes, or just as it comes.
    CrossbarEarly,
    CrossbarLate,
};

/// In units of Evaluator::BurstTime().
constexpr auto SPANS = std::to_array<double>({0, 1, 2, 4, 8, 32, 128, 512, 2048, 8192});
constexpr auto ADVANCES = std::to_array<double>({0, 0.25, 0.5, 1, 2});
/// Shares of the largest packet. Small ones cross idle switches fast, but fill a queue that counts
/// packets.
constexpr auto TRICKLES = std::to_array<double>({0.3, 0.12, 0, 1});
constexpr std::array<size_t, FirstTactic> OPTIONS = {
    2, 3, SPANS.size(), SPANS.size() - 1, 4, 2, ADVANCES.size(), 2, TRICKLES.size(), 2, 4};
constexpr size_t TACTICS = 4;
/// The third option of VictimBurst.
constexpr size_t NO_BURST = 2;

/// Enough to keep two packets in order, whichever way their times are rounded.
constexpr Duration NOSE{2};

double WireBytes(Bytes ipSize) {
    return static_cast<double>(WireSize(ipSize).count);
}

bool IsPeer(const Member& member) {
    return member.entrance && member.entrance->lead == 0;
}

bool IsExtra(const Member& member) {
    return !member.entrance && !member.meetings.empty();
}

bool IsNeighbour(const Member& member) {
    return member.entrance && member.entrance->isAtInput;
}

bool IsRival(const Member& member) {
    return member.entrance && member.entrance->lead > 0;
}

/// The stages at which peers join, each with its place in a recipe.
std::map<size_t, size_t> TacticChoices(const CrossTraffic& crossTraffic) {
    std::map<size_t, size_t> choices;
    for (const Member& member : crossTraffic.members) {
        if (IsPeer(member)) {
            choices.try_emplace(member.entrance->stage, FirstTactic + choices.size());
        }
    }
    return choices;
}

/// Members that reach a stage by one link, and so are moved together.
using Convoys = std::map<model::PortIndex, std::vector<size_t>>;

class Builder {
  public:
    Builder(const Recipe& recipe, Evaluator& evaluator)
        : m_recipe(recipe), m_evaluator(evaluator), m_crossTraffic(evaluator.GetCrossTraffic()),
          m_tactics(TacticChoices(m_crossTraffic)), m_plan(m_crossTraffic.members.size()),
          m_opening(-Span(SPANS[recipe[LeadIn]])) {}

    Trial Build() && {
        m_plan[VICTIM] = VictimScript();
        Try();
        for (size_t stage = 0; stage < m_crossTraffic.stages.size() && !m_evaluator.IsOver();
             ++stage) {
            const auto choice = m_tactics.find(stage);
            const size_t tactic = choice != m_tactics.end() ? m_recipe[choice->second] : Compete;
            Convoys peers;
            Convoys rivals;
            for (size_t member = 0; member < m_crossTraffic.members.size(); ++member) {
                const std::optional<Entrance>& entrance = m_crossTraffic.members[member].entrance;
                if (entrance && entrance->stage == stage &&
                    (!entrance->isAtInput || m_recipe[Neighbours] == 1)) {
                    const bool isPeer = IsPeer(m_crossTraffic.members[member]) && tactic != Compete;
                    (isPeer ? peers : rivals)[entrance->input].push_back(member);
                }
            }
            if (const std::optional<Duration> victim =
                    m_last.VictimAt(m_crossTraffic.stages[stage])) {
                AddPeers(peers, m_crossTraffic.stages[stage], *victim, tactic);
                AddRivals(rivals, m_crossTraffic.stages[stage], *victim);
            }
        }
        if (m_recipe[Extras] != Silent && !m_evaluator.IsOver()) {
            AddExtras();
        }
        return std::move(m_best);
    }

  private:
    Duration Span(double units) const {
        return WithinReach(units * static_cast<double>(m_evaluator.BurstTime().count()));
    }

    Bytes SizeOf(size_t member, size_t filling) const {
        const traffic::PacketSizes sizes = m_crossTraffic.members[member].allowance.sizes;
        return filling == Large ? sizes.max : sizes.min;
    }

    Bytes TrickleOf(size_t member) const {
        const traffic::PacketSizes sizes = m_crossTraffic.members[member].allowance.sizes;
        const double bytes = TRICKLES[m_recipe[Trickle]] * static_cast<double>(sizes.max.count);
        return std::max(sizes.min, Bytes{std::llround(bytes)});
    }

    /// As many whole packets as fit in `bytes`, which is left with the rest.
    void Add(std::vector<Burst>& bursts, Bytes size, double& bytes) const {
        const double each = WireBytes(size);
        const double count = std::floor(bytes / each);
        if (count >= 1) {
            bursts.push_back({size, std::llround(std::min(
                                        count, static_cast<double>(m_evaluator.PacketLimit())))});
            bytes -= count * each;
        }
    }

    double BytesWithin(size_t member, Duration span) const {
        return m_crossTraffic.members[member].allowance.BytesWithin(std::max(span, Duration()));
    }

    /// All that a member can send at the rate of its host's link, starting with a packet this size.
    double BurstBytes(size_t member, Bytes size) const {
        const BucketSpec bucket = m_evaluator.MainBucket(member);
        const double share = bucket.rate.bitsPerSecond /
                             m_crossTraffic.members[member].allowance.access.bitsPerSecond;
        const double first = WireBytes(size);
        const double rest = static_cast<double>(bucket.burst.count) - first;
        return first + (share < 1 ? rest / (1 - share) : 0);
    }

    /// Extends a burst of `sent` bytes back to the opening. The very first packet is a large one:
    /// it is the slowest through idle switches, so the busy period starts late.
    void AddLeadIn(size_t member, double sent, Script& script) const {
        const Bytes opener = SizeOf(member, Large);
        double bytes = BytesWithin(member, script.pivot - m_opening) - sent - WireBytes(opener);
        if (m_opening < Duration() && bytes >= 0) {
            Add(script.before, TrickleOf(member), bytes);
            Add(script.before, SizeOf(member, Small), bytes);
            script.before.push_back({opener});
        }
    }

    Script VictimScript() const {
        Script script{.before = {{SizeOf(VICTIM, m_recipe[VictimPacket])}}};
        if (m_recipe[VictimBurst] != NO_BURST) {
            const Bytes size = SizeOf(VICTIM, m_recipe[VictimBurst]);
            const double burst = BurstBytes(VICTIM, size);
            double left = burst - WireBytes(script.before[0].size);
            Add(script.before, size, left);
            AddLeadIn(VICTIM, burst - left, script);
        }
        return script;
    }

    /// The whole burst, then a trickle until `end`.
    Script Greedy(size_t member, Duration pivot, Duration end, size_t burst, Bytes rest) const {
        Script script{pivot};
        double bytes = BurstBytes(member, SizeOf(member, burst));
        const double later = BytesWithin(member, end - pivot) - bytes;
        Add(script.after, SizeOf(member, burst), bytes);
        bytes += later;
        Add(script.after, rest, bytes);
        return script;
    }

    Script PeerScript(size_t member, Duration pivot, Duration victim, size_t tactic) const {
        if (tactic == Flood) {
            return Greedy(member, m_opening, victim, m_recipe[PeerBurst], TrickleOf(member));
        }
        Script script{pivot};
        const Bytes size = SizeOf(member, m_recipe[PeerBurst]);
        const double burst = BurstBytes(member, size);
        double left = burst;
        Add(script.before, size, left);
        Add(script.before, SizeOf(member, Small), left);
        AddLeadIn(member, burst - left, script);
        if (tactic == StrikeEarly) {
            double bytes =
                m_evaluator.MainBucket(member).rate.bitsPerSecond * ToSeconds(victim - pivot) / 8;
            Add(script.after, TrickleOf(member), bytes);
        }
        return script;
    }

    Script RivalScript(size_t member, Duration pivot, Duration victim) const {
        const Duration end = victim + Span(SPANS[m_recipe[RivalSpan] + 1]);
        const size_t filling = m_recipe[RivalBurst];
        const bool startsLarge = filling == Large || filling == LargeThenSmall;
        const bool endsLarge = filling == Large || filling == SmallThenLarge;
        Script script = Greedy(member, pivot, end, startsLarge ? Large : Small,
                               SizeOf(member, endsLarge ? Large : Small));
        if (filling == SmallThenLarge) {
            script.after.front().count *= 2;
        }
        return script;
    }

    /// How much longer a convoy's burst keeps its link full, if its members go on sending.
    Duration Afterglow(const std::vector<size_t>& convoy) const {
        const Entrance& entrance = *m_crossTraffic.members[convoy.front()].entrance;
        double bits = 0;
        double rateBps = 0;
        for (const size_t member : convoy) {
            bits += m_evaluator.MainBucket(member).burst.Bits();
            rateBps += m_evaluator.MainBucket(member).rate.bitsPerSecond;
        }
        const double linkBps = entrance.inputRate.bitsPerSecond;
        if (convoy.size() == 1 || rateBps >= linkBps) {
            return {};
        }
        return WithinReach(PICOSECONDS_PER_SECOND * bits / linkBps * rateBps / (linkBps - rateBps));
    }

    /// Gives each member the script for its pivot, such that the last pivot of each convoy, or the
    /// first, reaches the switch at `dueOf` its member. A trial shows how far off a guess is.
    void Aim(const Convoys& convoys, model::NodeIndex node, bool byLast,
             const std::function<Duration(size_t)>& dueOf,
             const std::function<Script(size_t, Duration)>& scriptOf) {
        for (const auto& [input, convoy] : convoys) {
            for (const size_t member : convoy) {
                m_plan[member] = scriptOf(
                    member, dueOf(member) - m_crossTraffic.members[member].entrance->transit);
            }
        }
        Try();
        const auto arrivals = m_last.Arrivals(PacketsOf(m_last, false), node);
        bool hasMoved = false;
        for (const auto& [input, convoy] : convoys) {
            std::vector<Duration> errors;
            for (const size_t member : convoy) {
                if (arrivals[member]) {
                    errors.push_back(*arrivals[member] - dueOf(member));
                }
            }
            std::ranges::sort(errors);
            const Duration error = errors.empty() ? Duration() : byLast ? errors.back() : errors[0];
            for (const size_t member : convoy) {
                m_plan[member] = scriptOf(member, m_plan[member].pivot - error);
            }
            hasMoved = hasMoved || error != Duration();
        }
        if (hasMoved) {
            Try();
        }
    }

    void AddPeers(const Convoys& convoys, model::NodeIndex node, Duration victim, size_t tactic) {
        if (convoys.empty()) {
            return;
        }
        std::map<size_t, Duration> due;
        for (const auto& [input, convoy] : convoys) {
            const Duration early = tactic == StrikeEarly ? Afterglow(convoy) : Duration();
            for (const size_t member : convoy) {
                due[member] = victim - early - NOSE;
                m_plan[member] = PeerScript(member, {}, victim, tactic);
            }
        }
        if (tactic == Flood) {
            Try();
            return;
        }
        Aim(
            convoys, node, true, [&](size_t member) { return due.at(member); },
            [&](size_t member, Duration pivot) {
                return PeerScript(member, pivot, victim, tactic);
            });
    }

    void AddRivals(const Convoys& convoys, model::NodeIndex node, Duration victim) {
        if (convoys.empty()) {
            return;
        }
        Duration cue = victim;
        if (m_recipe[RivalCue] == 0) {
            const auto fronts = m_last.Arrivals(PacketsOf(m_last, true), node);
            for (size_t member = 0; member < fronts.size(); ++member) {
                if (fronts[member] && !m_plan[member].before.empty()) {
                    cue = std::min(cue, *fronts[member]);
                }
            }
        }
        cue -= Span(ADVANCES[m_recipe[RivalAdvance]]);
        Aim(
            convoys, node, false,
            [&](size_t member) {
                return cue - (m_crossTraffic.members[member].entrance->lead + 1) * NOSE;
            },
            [&](size_t member, Duration pivot) { return RivalScript(member, pivot, victim); });
    }

    /// Where an extra is to hold up a member that meets the victim, if it can.
    std::optional<Meeting> SiteOf(const Member& extra) const {
        const auto found = std::ranges::find_if(extra.meetings, [&](const Meeting& meeting) {
            const bool isOnPath = std::ranges::count(m_crossTraffic.stages, meeting.node) > 0;
            return m_crossTraffic.members[meeting.target].entrance &&
                   isOnPath == (m_recipe[Extras] != Upstream);
        });
        return found != extra.meetings.end() ? std::optional(*found) : std::nullopt;
    }

    /// The extras that have one target burst together, so early that they are worked off as the
    /// target's own burst comes.
    void AddExtras() {
        std::map<size_t, Meeting> sites;
        std::map<size_t, Bytes> burstsAtTarget;
        for (size_t member = VICTIM + 1; member < m_plan.size(); ++member) {
            const Member& extra = m_crossTraffic.members[member];
            if (const auto site = IsExtra(extra) ? SiteOf(extra) : std::nullopt) {
                sites.emplace(member, *site);
                burstsAtTarget[site->target] += m_evaluator.MainBucket(member).burst;
            }
        }
        const std::vector<size_t> fronts = PacketsOf(m_last, true);
        const double earliness = m_recipe[Extras] == Upstream        ? 1
                                 : m_recipe[Extras] == CrossbarEarly ? 0.5
                                                                     : 0;
        for (const auto& [member, site] : sites) {
            if (const auto cue = m_last.Arrival(site.target, fronts[site.target], site.node)) {
                const double workPs =
                    m_crossTraffic.slowest.PicosecondsFor(burstsAtTarget[site.target]);
                const Duration pivot = *cue - WithinReach(earliness * workPs) - NOSE;
                m_plan[member] = PeerScript(member, pivot, pivot, Strike);
            }
        }
        Try();
    }

    /// Each member's pivot, or the first packet of the burst that ends with it.
    std::vector<size_t> PacketsOf(const Trial& trial, bool isFront) const {
        std::vector<size_t> packets;
        for (size_t member = 0; member < trial.timetables.size(); ++member) {
            const Timetable& timetable = trial.timetables[member];
            size_t packet = timetable.pivot;
            double bytes = isFront && packet > 0
                               ? BurstBytes(member, timetable.packets[packet - 1].ipSize)
                               : 0;
            for (; packet > 0; --packet) {
                bytes -= WireBytes(timetable.packets[packet].ipSize);
                if (bytes < WireBytes(timetable.packets[packet - 1].ipSize)) {
                    break;
                }
            }
            packets.push_back(packet);
        }
        return packets;
    }

    void Try() {
        m_last = m_evaluator.Try(m_plan);
        if (m_best.plan.empty() || m_last.delay >= m_best.delay) {
            m_best = m_last;
        }
    }

    const Recipe& m_recipe;
    Evaluator& m_evaluator;
    const CrossTraffic& m_crossTraffic;
    std::map<size_t, size_t> m_tactics;
    Plan m_plan;
    /// When the lead-in starts. The victim's pivot is at 0.
    Duration m_opening;
    Trial m_last;
    Trial m_best;
};

} // namespace

std::vector<size_t> RecipeOptions(const CrossTraffic& crossTraffic) {
    std::vector<size_t> options(OPTIONS.begin(), OPTIONS.end());
    options.resize(options.size() + TacticChoices(crossTraffic).size(), TACTICS);
    if (options.size() == FirstTactic) {
        options[PeerBurst] = 1;
    }
    if (std::ranges::none_of(crossTraffic.members, IsRival)) {
        options[RivalBurst] = options[RivalAdvance] = 1;
    }
    if (std::ranges::none_of(crossTraffic.members, IsNeighbour)) {
        options[Neighbours] = 1;
    }
    if (std::none_of(crossTraffic.members.begin() + 1, crossTraffic.members.end(), IsExtra)) {
        options[Extras] = 1;
    }
    return options;
}

std::vector<Recipe> KnownRecipes(const CrossTraffic& crossTraffic) {
    const std::vector<size_t> options = RecipeOptions(crossTraffic);
    const Recipe plain(options.size());
    std::vector<Recipe> recipes{plain};
    if (plain.size() > FirstTactic) {
        // Flows that join last fill the queue early, and the others keep it from draining.
        for (const Tactic tactic : {Strike, StrikeEarly}) {
            Recipe& recipe = recipes.emplace_back(plain);
            recipe[LeadIn] = 2;
            std::fill(recipe.begin() + FirstTactic, recipe.end(), tactic);
            recipe.back() = Flood;
        }
    }
    if (std::ranges::any_of(crossTraffic.members, IsRival)) {
        // The victim's own small packets use up its turns.
        for (const Filling filling : {Large, SmallThenLarge}) {
            Recipe& recipe = recipes.emplace_back(plain);
            recipe[VictimPacket] = recipe[VictimBurst] = recipe[PeerBurst] = Small;
            recipe[RivalBurst] = filling;
            recipe[RivalAdvance] = filling == Large ? 0 : 2;
        }
    }
    if (options[Extras] > 1) {
        for (const Obstruction obstruction : {Upstream, CrossbarEarly}) {
            Recipe& recipe = recipes.emplace_back(plain);
            recipe[LeadIn] = 2;
            recipe[Trickle] = TRICKLES.size() - 1;
            recipe[Extras] = obstruction;
            recipe[Neighbours] = options[Neighbours] - 1;
        }
    }
    return recipes;
}

Recipe DrawRecipe(const CrossTraffic& crossTraffic, RandomStream& random) {
    Recipe recipe = RecipeOptions(crossTraffic);
    for (size_t& choice : recipe) {
        choice = random.Below(std::min(choice, TACTICS));
    }
    return recipe;
}

Trial Construct(const Recipe& recipe, Evaluator& evaluator) {
    return Builder(recipe, evaluator).Build();
}

} // namespace sdnsim::adversary
