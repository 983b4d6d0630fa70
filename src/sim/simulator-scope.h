// Sets ns-3 up for one run, and leaves it ready for the next, however this one ends.
#pragma once

#include "sdnsim/base/units.h"

namespace sdnsim::sim {

class SimulatorScope {
  public:
    SimulatorScope();
    ~SimulatorScope();
    SimulatorScope(const SimulatorScope&) = delete;
    SimulatorScope& operator=(const SimulatorScope&) = delete;

    /// Ends sooner if the events run out, or if one stops the simulator or throws.
    void RunFor(Duration longest) const;
};

} // namespace sdnsim::sim
