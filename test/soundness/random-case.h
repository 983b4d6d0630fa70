// Small random scenarios that press on the bounds: any topology, architecture and scheduler, with
// greedy traffic or bursts timed to collide.
#pragma once

#include "sdnsim/scenario/scenario.h"

#include <string>

namespace sdnsim::test {

constexpr uint64_t USUAL_CASES = 900;

/// From SDNSIM_SOUNDNESS_SEED and SDNSIM_SOUNDNESS_CASES; by default 1 and USUAL_CASES.
uint64_t FirstSeed();
uint64_t CaseCount();

/// The text of a scenario. `speed` multiplies every rate and divides every time; at 1, links run
/// at about 100 Mbit/s. The seed alone decides everything else.
std::string DrawScenario(uint64_t seed, int64_t speed = 1);

scenario::Scenario ScenarioFromText(const std::string& text);

} // namespace sdnsim::test
