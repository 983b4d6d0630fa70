// A run's measurements beside its bounds, and what the checks make of them.
#pragma once

#include "sdnsim/check/checks.h"
#include "sdnsim/study/bounds.h"
#include "sdnsim/study/voiding.h"

namespace sdnsim::study {

/// The run replayed the traffic that a search found to hurt one flow most.
struct WorstCase {
    scenario::FlowIndex flow = 0;
    /// What was simulated. The bounds are those of the scenario that it was made from.
    scenario::Scenario replay;
    /// The flow's longest delay in the search's replay, and in a plain run of the scenario. If the
    /// second is longer, the outcome is that run's, and `replay` is the scenario itself.
    std::optional<double> searchSeconds;
    std::optional<double> plainSeconds;
};

struct Outcome {
    Bounds bounds;
    check::Record record;
    /// Only those that took effect while there were packets in the network.
    Voidings voidings;
    /// For each of the record's queues, its bound unless it has none or that is void.
    std::vector<std::optional<QueueBound>> queueBounds;
    std::vector<check::Verdict> verdicts;
    /// Beside those of the scenario and of the record.
    std::vector<std::string> warnings;
    std::optional<WorstCase> worstCase;
    /// By flow, to follow "the flow": why its delays say nothing of the service that it got.
    std::vector<std::optional<std::string>> outages;
    /// Whether the packets were those of a worst-case search, and not the sources' own.
    bool isReplay = false;

    /// Whether no check failed.
    bool Passed() const;
    /// The flow's best bound, unless it has none or that is void.
    std::optional<double> BoundSeconds(scenario::FlowIndex flow) const;
    /// Why not, if not.
    std::optional<std::string> NoBoundReason(scenario::FlowIndex flow) const;
    /// The same two for the total delay, which includes the time in the host and the shaper.
    std::optional<double> TotalBoundSeconds(scenario::FlowIndex flow) const;
    std::optional<std::string> NoTotalBoundReason(scenario::FlowIndex flow) const;
    /// The flow's longest delay, unless it delivered nothing.
    std::optional<double> LongestSeconds(scenario::FlowIndex flow) const;
    /// That over its bound, if it has both.
    std::optional<double> ShareOfBound(scenario::FlowIndex flow) const;
    /// The same with propagation and lookup taken off both, since every packet pays those.
    std::optional<double> ShareWithoutPropagation(scenario::FlowIndex flow) const;
};

/// `bounds` must cover every flow.
Outcome Judge(const scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
              Bounds bounds, Voidings voidings, check::Record record, bool isReplay = false);

/// For bounds that no run goes with: those that a fault voids become missing, with that reason.
void EraseVoidBounds(const Voidings& voidings, const BoundRequest& request, Bounds& bounds);

/// "met" if the bound proves that no packet can be late, else "not provable".
std::string_view DeadlineStatus(Duration deadline, std::optional<double> boundSeconds);
/// The same for a flow that has a deadline and has run, or "missed" if a packet was late. It is
/// never "met" if the flow delivered nothing, or lost a packet to a dead link or a rule.
std::string_view DeadlineStatus(const scenario::Flow& flow, const check::FlowRecord& record,
                                std::optional<double> boundSeconds);

} // namespace sdnsim::study
