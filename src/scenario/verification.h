// What is verified in a run: a scenario's section `verify`. docs/verify-in-a-run.md explains it.
#pragma once

#include "sdnsim/verify/temporal/review.h"

namespace sdnsim::scenario {

struct Verification {
    verify::temporal::Demands demands;
    /// Whether the controllers nack a policy that would break a property.
    bool guards = false;
    /// When the tables are written out.
    std::set<Duration> snapshots;

    // What the demands were read from.
    Value checks = Value::List();
    std::optional<std::string> specification;
    /// As messages call it.
    std::string specificationFile;
};

} // namespace sdnsim::scenario
