#include "sdnsim/study/run.h"

#include "sdnsim/base/quantity.h"
#include "sdnsim/base/strings.h"
#include "sdnsim/study/engine.h"
#include "sdnsim/study/external-run.h"
#include "sdnsim/study/results-folder.h"
#include "sdnsim/study/summary.h"
#include "sdnsim/study/tables.h"
#include "sdnsim/study/warnings.h"
#include "sdnsim/study/worst-case.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::study {
namespace {

/// Old rules can go once every packet that may need them has left. Returns a warning if the
/// bounds do not say when that is.
std::optional<std::string> SetCollectionTime(scenario::Scenario& scenario, const Bounds& bounds,
                                             const Voidings& voidings) {
    scenario::Control& control = *scenario.control;
    control.isCollectionStated = true;
    double longestSeconds = 0;
    for (scenario::FlowIndex flow = 0; flow < scenario.flows.size(); ++flow) {
        const std::optional<double> seconds = bounds.flows[flow].best.seconds;
        if (scenario.flows[flow].isControl) {
            continue;
        }
        if (!seconds || voidings.flows[flow].from != NEVER) {
            return fmt::format("the flow {} has no lasting bound, so old rules are collected after "
                               "{}; 'control.collect_after' sets that",
                               Quote(scenario.flows[flow].name),
                               Format(control.update.collectAfter));
        }
        longestSeconds = std::max(longestSeconds, *seconds);
    }
    // The next whole microsecond also covers the simulator's rounding.
    control.update.collectAfter = std::min<Duration>(
        MAX_DURATION, std::chrono::ceil<std::chrono::microseconds>(FromSeconds(longestSeconds) +
                                                                   std::chrono::nanoseconds(1)));
    return std::nullopt;
}

Outcome RunSources(scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
                   const std::filesystem::path& folder) {
    Voidings voidings = FindVoidings(scenario, itineraries);
    // The bounds are computed while the engine runs, unless it needs them.
    Bounds bounds;
    std::function<void()> bound = [&] {
        bounds = BoundScenario(scenario, itineraries, {scenario.bounds});
    };
    std::optional<std::string> warning;
    if (const auto& control = scenario.control;
        control && CarriesTag(control->update) && !control->isCollectionStated) {
        std::exchange(bound, nullptr)();
        warning = SetCollectionTime(scenario, bounds, voidings);
    }
    check::Record record = Simulate(scenario, voidings, folder, bound);
    Outcome outcome =
        Judge(scenario, itineraries, std::move(bounds), std::move(voidings), std::move(record));
    if (warning) {
        outcome.warnings.push_back(*warning);
    }
    return outcome;
}

/// The warnings that were known before the run come first.
Outcome WithEarlyWarnings(const scenario::Scenario& scenario, Outcome outcome) {
    const std::vector<std::string> early = WarnBeforeRun(scenario);
    outcome.warnings.insert(outcome.warnings.begin(), early.begin(), early.end());
    return outcome;
}

Outcome RunJudged(const scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
                  Bounds bounds, Voidings voidings, bool isReplay,
                  const std::filesystem::path& folder) {
    create_directory(folder);
    check::Record record = Simulate(scenario, voidings, folder);
    return Judge(scenario, itineraries, std::move(bounds), std::move(voidings), std::move(record),
                 isReplay);
}

/// A replay has none of the scenario's faults, and must not hide what they did.
void KeepFindingsOfPlainRun(const Outcome& plain, Outcome& replay) {
    for (size_t index = 0; index < plain.verdicts.size(); ++index) {
        if (plain.verdicts[index].Passed() || !replay.verdicts.at(index).Passed()) {
            continue;
        }
        check::Verdict& verdict = replay.verdicts[index] = plain.verdicts[index];
        verdict.breaches.reset(); // they refer to the other run's configurations
        for (std::string& violation : verdict.violations) {
            violation.insert(0, "in a plain run: ");
        }
    }
    for (size_t flow = 0; flow < plain.outages.size(); ++flow) {
        if (const Voiding& voiding = plain.voidings.flows[flow]; voiding.from != NEVER) {
            replay.outages[flow] = "has a bound that in a plain run is " + voiding.Describe();
        }
    }
}

/// The search is a heuristic, so the scenario's own traffic runs too, and the worse one counts.
Outcome RunWorstCase(const scenario::Scenario& scenario, const std::vector<Itinerary>& itineraries,
                     const RunRequest& request, const std::filesystem::path& folder) {
    const Bounds bounds = BoundScenario(scenario, itineraries, {scenario.bounds});
    const scenario::FlowIndex victim = *request.victim;
    Bounds replayBounds = bounds;
    adversary::Query query = PoseWorstCase(scenario, itineraries, victim, replayBounds.notes);
    query.boundSeconds = bounds.flows[victim].best.seconds;
    query.budget = request.searchBudget;
    scenario::Scenario replay = ReplayOf(scenario, SearchWorstCase(scenario, query, folder));
    Outcome found = RunJudged(replay, itineraries, std::move(replayBounds),
                              FindVoidings(adversary::Undisturbed(scenario), itineraries), true,
                              folder / "replay");
    Outcome plain = RunJudged(scenario, itineraries, bounds, FindVoidings(scenario, itineraries),
                              false, folder / "plain");

    WorstCase worst{victim, std::move(replay), found.LongestSeconds(victim),
                    plain.LongestSeconds(victim)};
    if (worst.plainSeconds > worst.searchSeconds) {
        worst.replay = scenario;
        found = WithEarlyWarnings(scenario, std::move(plain));
        // The search stops within a millionth of the bound, which a plain run may reach exactly.
        if (worst.searchSeconds.value_or(0) < *worst.plainSeconds * (1 - 1e-5)) {
            found.warnings.push_back(fmt::format(
                "the search delayed the flow {} less than its own traffic{} did, so these are the "
                "results of a plain run; the worst case may be much longer, and --effort searches "
                "more",
                Quote(scenario.flows[victim].name),
                scenario.faults.empty() ? "" : " and the faults"));
        }
    } else {
        KeepFindingsOfPlainRun(plain, found);
    }
    found.worstCase = std::move(worst);
    using Entries = std::vector<std::filesystem::path>;
    for (const auto& entry : Entries(
             std::filesystem::directory_iterator(folder / (found.isReplay ? "replay" : "plain")),
             {})) {
        rename(entry, folder / entry.filename());
    }
    remove_all(folder / "replay");
    remove_all(folder / "plain");
    return found;
}

} // namespace

Outcome Run(scenario::Scenario& scenario, const RunRequest& request) {
    const ResultsFolder folder(request.folder);
    const std::vector<Itinerary> itineraries = TraceFlows(scenario);
    Outcome outcome =
        request.victim && !scenario.external
            ? RunWorstCase(scenario, itineraries, request, folder.Staging())
            : WithEarlyWarnings(scenario,
                                scenario.external
                                    ? RunExternal(scenario, folder.Staging())
                                    : RunSources(scenario, itineraries, folder.Staging()));

    const scenario::Scenario& simulated = outcome.worstCase ? outcome.worstCase->replay : scenario;
    WriteTables(simulated, outcome, folder.Staging());
    std::vector<std::string> warnings = request.warnings;
    warnings.insert(warnings.end(), outcome.warnings.begin(), outcome.warnings.end());
    folder.Finish(Summarise(simulated, outcome), request.command, warnings);
    return outcome;
}

} // namespace sdnsim::study
