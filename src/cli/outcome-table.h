// How `sdnsim run` prints a run's flows and verdicts.
#pragma once

#include "sdnsim/study/outcome.h"

namespace sdnsim::cli {

void PrintOutcome(const scenario::Scenario& scenario, const study::Outcome& outcome);

} // namespace sdnsim::cli
