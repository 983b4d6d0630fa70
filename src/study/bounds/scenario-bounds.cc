// Bounds for a scenario: the survey's own, and those of the server networks made from it.
#include "sdnsim/base/strings.h"
#include "sdnsim/calculus/switched/trains.h"
#include "sdnsim/study/bounds/ingress.h"
#include "sdnsim/study/bounds/losses.h"
#include "sdnsim/study/bounds/methods.h"
#include "sdnsim/study/bounds/survey.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sdnsim::study {
namespace {

using calculus::UNBOUNDED;
using calculus::switched::Grain;

/// For each server network. The linear programs then take a few tenths of a second in all.
constexpr double SCENARIO_WORK_BUDGET = 2e6;
constexpr size_t MAX_VISITS_ANALYSED_TWICE = 100'000;

/// The visits from a flow's first up to this one.
std::vector<size_t> WayTo(const Survey& survey, std::optional<size_t> visit) {
    std::vector<size_t> way;
    for (; visit; visit = survey.layout.network.visits[*visit].previous) {
        way.push_back(*visit);
    }
    std::ranges::reverse(way);
    return way;
}

/// The packet-level bound up to each visit's far end, constant delays included.
std::vector<double> PacketBounds(const Survey& survey) {
    const auto& network = survey.layout.network;
    std::vector<double> seconds = BoundJourneys(survey.layout, survey.hops);
    std::vector<double> constants(seconds.size());
    for (size_t visit = 0; visit < seconds.size(); ++visit) {
        const std::optional<size_t> previous = network.visits[visit].previous;
        constants[visit] = (previous ? constants[*previous] : 0) +
                           network.stations[survey.layout.StationOf(visit)].constantDelaySeconds;
        seconds[visit] += constants[visit];
    }
    return seconds;
}

double SecondsOf(const calculus::Bound& bound) {
    return bound.seconds.value_or(UNBOUNDED);
}

/// What the methods of the calculus say of one flow: of its worst copy, if it has several.
struct Verdict {
    std::vector<calculus::Bound> methods;
    /// Under blind multiplexing, if the flow is not copied.
    std::optional<FlowBound> explanation;
};

/// By flow. Those that are not wanted or not delivered have no methods.
std::vector<Verdict> AskServers(const Survey& survey, Grain grain, calculus::Options options,
                                const std::vector<size_t>& flows,
                                const std::vector<double>& packetSeconds) {
    const auto& visits = survey.layout.network.visits;
    const calculus::switched::Servers servers = survey.Servers(grain);
    std::vector<bool> isWanted(visits.size());
    for (const size_t flow : flows) {
        for (const size_t visit : survey.origins.deliveries[flow]) {
            isWanted[visit] = true;
        }
    }
    options.flows.emplace();
    for (size_t strand = 0; strand < servers.strands.size(); ++strand) {
        if (isWanted[servers.strands[strand].back()]) {
            options.flows->push_back(strand);
        }
    }
    std::vector<Verdict> verdicts(survey.scenario.flows.size());
    for (calculus::FlowBounds& found : Analyze(servers.network, options).flows) {
        const auto& start = visits[servers.strands[found.flow].front()];
        Verdict& verdict = verdicts[start.flow];
        for (size_t i = 0; i < found.methods.size(); ++i) {
            calculus::Bound& bound = found.methods[i];
            if (start.previous && bound.seconds) {
                bound.seconds = IfFinite(*bound.seconds + packetSeconds[*start.previous]);
            }
            if (i == verdict.methods.size()) {
                verdict.methods.push_back(bound);
            } else if (SecondsOf(bound) > SecondsOf(verdict.methods[i])) {
                verdict.methods[i] = bound;
            }
        }
        if (!survey.layout.network.isFifo && !start.previous &&
            survey.origins.deliveries[start.flow].size() == 1) {
            ExplainPath(servers.network, found.paths.front(), verdict.explanation.emplace());
        }
    }
    return verdicts;
}

/// Servers for single queues lose what the queues of a port have in common, so the blind bound can
/// be the lower one.
void LowerToBlind(const Survey& survey, const std::vector<Itinerary>& itineraries,
                  calculus::Options options, const std::vector<size_t>& flows,
                  const std::vector<double>& packetSeconds, std::vector<Verdict>& verdicts) {
    // Only a crossbar's service depends on what is known of the schedulers.
    std::optional<Survey> blindSurvey;
    if (std::ranges::any_of(survey.layout.network.stations,
                            [](const auto& station) { return station.lane.has_value(); })) {
        blindSurvey.emplace(SurveyScenario(
            survey.scenario, itineraries,
            {.multiplexing = scenario::Multiplexing::Blind, .lineShaping = options.lineShaping}));
    }
    options.multiplexing = calculus::Multiplexing::Blind;
    const std::vector<Verdict> blind = AskServers(blindSurvey ? *blindSurvey : survey,
                                                  Grain::Stations, options, flows, packetSeconds);
    for (const size_t flow : flows) {
        for (size_t i = 0; i < verdicts[flow].methods.size(); ++i) {
            calculus::Bound& bound = verdicts[flow].methods[i];
            bound.seconds = IfFinite(std::min(SecondsOf(bound), SecondsOf(blind[flow].methods[i])));
            if (bound.seconds) {
                bound.obstacle.reset();
            }
        }
    }
}

/// The hops of one way, by the survey.
FlowBound ExplainWay(const Survey& survey, const std::vector<size_t>& way) {
    const auto& layout = survey.layout;
    const auto queueOf = [&](size_t visit) -> const calculus::switched::QueueBounds& {
        return survey.hops.queues[layout.network.visits[visit].queue];
    };
    FlowBound bound;
    bound.hops.reserve(way.size());
    for (const size_t visit : way) {
        const calculus::switched::Station& station =
            layout.network.stations[layout.StationOf(visit)];
        bound.hops.push_back(
            {station.name, IfFinite(queueOf(visit).acceptedSeconds), station.constantDelaySeconds});
    }
    const auto slowest = std::ranges::max_element(
        way, {}, [&](size_t visit) { return queueOf(visit).acceptedSeconds; });
    bound.bottleneck = static_cast<size_t>(slowest - way.begin());
    bound.arrival = queueOf(*slowest).arrival;
    bound.service = queueOf(*slowest).guarantee.strict;
    return bound;
}

/// The reason of the first queue on the way that has no bound; empty if all have one.
std::string ReasonOnWay(const Survey& survey, const std::vector<size_t>& way) {
    for (const size_t visit : way) {
        const std::string& reason = survey.reasons[survey.layout.network.visits[visit].queue];
        if (!reason.empty()) {
            return reason;
        }
    }
    return {};
}

/// A reason in the scenario's terms says more than one about servers.
MethodBound InScenarioTerms(const Survey& survey, const calculus::Bound& found,
                            const std::string& reasonOnWay) {
    MethodBound bound = ToMethodBound(found);
    if (found.seconds) {
        return bound;
    }
    if (!reasonOnWay.empty()) {
        bound.reason = reasonOnWay;
    } else if (found.obstacle && found.obstacle->server &&
               !survey.reasons[*found.obstacle->server].empty()) {
        bound.reason = survey.reasons[*found.obstacle->server];
    }
    return bound;
}

FlowBound WithoutBound(const std::vector<MethodChoice>& methods, const std::string& reason) {
    FlowBound bound;
    for (const MethodChoice& method : methods) {
        bound.methods.push_back({.method = std::string(method.name), .reason = reason});
    }
    return bound;
}

FlowBound BoundDeliveredFlow(const Survey& survey, size_t flow,
                             const std::vector<MethodChoice>& methods, const Verdict& verdict,
                             const std::vector<double>& packetSeconds) {
    const size_t last = std::ranges::max(survey.origins.deliveries[flow], {},
                                         [&](size_t visit) { return packetSeconds[visit]; });
    const std::vector<size_t> way = WayTo(survey, last);
    const std::string reason = ReasonOnWay(survey, way);
    FlowBound bound = verdict.explanation ? *verdict.explanation : ExplainWay(survey, way);
    auto found = verdict.methods.begin();
    for (const MethodChoice& method : methods) {
        MethodBound& made = bound.methods.emplace_back(MethodBound{std::string(method.name)});
        if (method.value) {
            made = InScenarioTerms(survey, *found++, reason);
        } else if (survey.layout.network.isFifo) {
            made.seconds = IfFinite(packetSeconds[last]);
            made.reason = made.seconds ? "" : reason;
        } else {
            made.reason = "needs FIFO multiplexing";
        }
    }
    return bound;
}

/// Whether a flow that has a bound may lose packets between its first queue and its last.
bool LosesOnTheWay(const Survey& survey) {
    const auto& visits = survey.layout.network.visits;
    return std::ranges::any_of(visits, [&](const calculus::switched::Visit& visit) {
        return visit.previous && visits[*visit.previous].previous &&
               survey.mayLose[*visit.previous] &&
               std::isfinite(survey.hops.jitterSeconds[*visit.previous]);
    });
}

std::string WhyNotDelivered(const scenario::Flow& flow, const Itinerary& itinerary) {
    if (flow.start >= flow.stop) {
        return "the flow never starts";
    }
    return itinerary.trouble.value_or("the rules deliver none of its packets");
}

} // namespace

Bounds BoundScenario(const scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
                     const BoundRequest& request) {
    const std::vector<MethodChoice> methods = ChooseMethods(request.settings, true);
    std::vector<size_t> flows(scenario.flows.size());
    std::iota(flows.begin(), flows.end(), 0);
    flows = request.flows.value_or(flows);

    Survey survey = SurveyScenario(scenario, itineraries, request.settings);
    const std::vector<double> packetSeconds = PacketBounds(survey);
    Bounds bounds{.queues = std::move(survey.backlogs)};
    std::vector<Verdict> verdicts(scenario.flows.size());
    const calculus::Options options = OptionsFor(methods, request.settings, SCENARIO_WORK_BUDGET);
    if (!options.methods.empty()) {
        verdicts = AskServers(survey, Grain::Queues, options, flows, packetSeconds);
    }
    if (!options.methods.empty() && survey.layout.network.isFifo) {
        if (request.settings.methods.empty() && packetSeconds.size() > MAX_VISITS_ANALYSED_TWICE) {
            bounds.notes.emplace_back("the blind bounds, which can be lower, were left out to save "
                                      "time; name the methods to have them");
        } else {
            LowerToBlind(survey, itineraries, options, flows, packetSeconds, verdicts);
        }
    }

    std::vector<calculus::Method> leftOut;
    for (const size_t flow : flows) {
        const bool isDelivered = !survey.origins.deliveries[flow].empty();
        FlowBound bound =
            isDelivered && !itineraries[flow].trouble
                ? BoundDeliveredFlow(survey, flow, methods, verdicts[flow], packetSeconds)
                : WithoutBound(methods, WhyNotDelivered(scenario.flows[flow], itineraries[flow]));
        bound.name = scenario.flows[flow].name;
        bound.ingress = BoundIngress(scenario, scenario.flows[flow]);
        bound.best = std::ranges::min(bound.methods, {}, [](const MethodBound& method) {
            return method.seconds.value_or(UNBOUNDED);
        });
        RoundUpToPicoseconds(bound);
        bounds.flows.push_back(std::move(bound));
        NoteLeftOut(verdicts[flow].methods, leftOut);
    }
    FindLosses(scenario, itineraries, flows, bounds);
    std::ranges::move(LeftOutNotes(leftOut, flows.size()), std::back_inserter(bounds.notes));
    const auto hasSeveralWays = [](const std::vector<size_t>& ends) { return ends.size() > 1; };
    if (scenario.control && std::ranges::any_of(survey.origins.deliveries, hasSeveralWays)) {
        bounds.notes.emplace_back("bounds and loads count a flow in full on each way that the "
                                  "policies can send it");
    }
    if (request.settings.lineShaping && LosesOnTheWay(survey)) {
        bounds.notes.emplace_back("where packets may have been lost, only the packet method counts "
                                  "on the links' rates to smooth traffic");
    }
    return bounds;
}

calculus::NetworkFile ExportServers(const scenario::Scenario& scenario,
                                    const std::vector<Itinerary>& itineraries,
                                    const scenario::BoundSettings& settings) {
    const Survey survey = SurveyScenario(scenario, itineraries, settings);
    const calculus::Options options = OptionsFor({}, settings, 0);
    calculus::NetworkFile file{survey.Servers(Grain::Queues).network, options.multiplexing,
                               options.lineShaping};
    file.network.name = "scenario";
    for (size_t queue = 0; queue < file.network.servers.size(); ++queue) {
        const calculus::Server& server = file.network.servers[queue];
        if (server.service.Pieces().empty()) {
            const size_t visit = survey.layout.queues[queue].visits.front();
            throw InputError(scenario.flows[survey.layout.network.visits[visit].flow].where,
                             fmt::format("{} is sure of no service, so it cannot be exported: {}",
                                         Quote(server.name), survey.reasons[queue]));
        }
        // The format takes a missing capacity to be the service rate, which would be unsound.
        file.lineShaping = file.lineShaping && server.capacityBps;
    }
    return file;
}

} // namespace sdnsim::study
