#include "sdnsim/cli/scenario-input.h"

#include "sdnsim/scenario/overrides.h"
#include "sdnsim/study/read-scenario.h"

#include <fmt/core.h>

#include <algorithm>

namespace sdnsim::cli {

Option SetOption() {
    return {"--set", "KEY.PATH=VALUE", "Changes the scenario; may be repeated", true};
}

Option SeedOption() {
    return {"--seed", "N", "Replaces the scenario's seed"};
}

scenario::Reading ResolveScenario(Value document, const Arguments& arguments) {
    std::vector<std::string> idleOverrides;
    for (const Value& assignment : arguments.All("--set")) {
        if (const auto warning = scenario::ApplyOverride(document, assignment.AsText())) {
            Warn(*warning);
            idleOverrides.push_back(*warning);
        }
    }
    if (const auto seed = arguments.Find("--seed")) {
        scenario::ApplyOverride(document, fmt::format("seed={}", seed->AsInteger(0, INT64_MAX)));
    }
    scenario::Reading reading = study::ReadScenario(document, arguments.operand);
    std::ranges::for_each(reading.warnings, Warn);
    for (auto* texts : {&reading.warnings, &reading.scenario.assumptions}) {
        texts->insert(texts->end(), idleOverrides.begin(), idleOverrides.end());
    }
    return reading;
}

} // namespace sdnsim::cli
