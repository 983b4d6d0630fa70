// Tries candidates out: lays out their scripts, simulates them on an excerpt of the scenario, keeps
// the accounts of the budget, and remembers the best.
#pragma once

#include "sdnsim/adversary/excerpt.h"
#include "sdnsim/adversary/search.h"

namespace sdnsim::adversary {

/// A script for each member of the cross traffic.
using Plan = std::vector<Script>;

/// What came of a plan. All times are the scripts'.
struct Trial {
    Plan plan;
    std::vector<Timetable> timetables;
    /// Their flows are members of the cross traffic, and their switches those of the whole
    /// scenario.
    std::vector<Sighting> sightings;
    /// The victim's longest, and its last packet with that delay. Zero if none arrived.
    Duration delay{};
    size_t witness = 0;

    /// When a member's packet reached a switch, if it did.
    std::optional<Duration> Arrival(size_t member, size_t packet, model::NodeIndex node) const;
    /// The same for one packet of each member.
    std::vector<std::optional<Duration>> Arrivals(std::span<const size_t> packets,
                                                  model::NodeIndex node) const;
    /// When the victim's pivot reached a switch; if that was dropped, its witness.
    std::optional<Duration> VictimAt(model::NodeIndex node) const;
    /// A longer delay, or the same with less traffic.
    bool Beats(const Trial& other) const;
};

class Evaluator {
  public:
    Evaluator(const scenario::Scenario& scenario, const Query& query, Simulator simulate,
              std::function<void(double)> progress);

    const CrossTraffic& GetCrossTraffic() const { return m_crossTraffic; }
    [[deprecated]] const CrossTraffic& GetCast() const { return m_crossTraffic; }
    /// The time that the slowest of the victim's ports takes for the bursts that it may meet.
    Duration BurstTime() const { return m_burstTime; }
    /// The bucket that limits a member over a few such times.
    BucketSpec MainBucket(size_t member) const;
    /// The most packets that each member sends in a trial.
    int64_t PacketLimit() const { return m_packetLimit; }

    Trial Try(Plan plan);

    /// The share of the budget that is gone.
    double Spent() const;
    /// Whether the budget is gone, the bound is reached, or there has long been no gain.
    bool IsOver() const;

    /// The best trial for the whole scenario, less what was released after its witness arrived.
    Traffic BestTraffic() const;

  private:
    /// What the members' hosts send, and the scripts' time at which the first of them starts.
    std::pair<std::vector<std::vector<traffic::Emission>>, Duration>
    EmissionsOf(const Trial& trial) const;
    void Account(const Trial& trial);

    CrossTraffic m_crossTraffic;
    size_t m_flowCount;
    Excerpt m_excerpt;
    /// By the excerpt's flow.
    std::vector<std::optional<size_t>> m_memberOf;
    Simulator m_simulate;
    std::function<void(double)> m_progress;
    Duration m_longSpan{};
    Duration m_burstTime{};
    int64_t m_packetLimit = 1;
    Duration m_goal = NEVER;
    int64_t m_budget;
    int64_t m_spent = 0;
    int64_t m_spentAtGain = 0;
    Duration m_delayAtGain{};
    Trial m_best;
};

} // namespace sdnsim::adversary
