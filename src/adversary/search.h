// Searches for conforming traffic that delays one flow most. It knows no simulator: it hands each
// candidate to a callback. docs/worst-case.md describes the method.
#pragma once

#include "sdnsim/adversary/cross-traffic.h"
#include "sdnsim/adversary/replay.h"

#include <functional>

namespace sdnsim::adversary {

/// A packet's last bit has arrived somewhere.
struct Sighting {
    model::FlowIndex flow = 0;
    /// Counts the flow's packets from 0.
    size_t sequence = 0;
    /// A switch; otherwise it is the flow's receiver.
    std::optional<model::NodeIndex> node;
    Duration time{};
    /// At the receiver: when its network delay began, if that was not as its script says. A shared
    /// NIC may hold a packet back, and may bunch packets so that their shaper does.
    std::optional<Duration> released;
};

/// Runs a scenario until no packet is left, and returns the sightings in order of time.
using Simulator = std::function<std::vector<Sighting>(const scenario::Scenario&)>;

/// In packet-hops. Building the network for a candidate is charged as hops too.
constexpr int64_t DEFAULT_BUDGET = 40'000'000;

struct Query {
    model::FlowIndex victim = 0;
    /// Of the flows that may take part.
    std::vector<FlowPaths> ways;
    /// The search ends once it is within rounding of this delay.
    std::optional<double> boundSeconds;
    int64_t budget = DEFAULT_BUDGET;
};

/// The result depends on nothing but the scenario, its seed and the query. `progress` is told the
/// share of the budget that has been spent.
Traffic FindWorstTraffic(const scenario::Scenario& scenario, const Query& query,
                         const Simulator& simulate,
                         const std::function<void(double)>& progress = {});

/// How sdnsim hands a query to the engine of the same build. It is no file format.
Value Describe(const Query& query);
Query ReadQuery(const Value& value);

} // namespace sdnsim::adversary
