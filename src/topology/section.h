// The `topology:` section of a scenario, read and written.
#pragma once

#include "sdnsim/base/value.h"
#include "sdnsim/topology/file.h"
#include "sdnsim/topology/topology.h"

#include <optional>
#include <string>

namespace sdnsim::topology {

struct SectionContext {
    SearchPath search;
    /// The scenario's seed, for random generators that are given none of their own.
    uint64_t seed = 1;
};

struct Section {
    Topology topology;
    /// The rate of the links between hosts and their switches.
    Rate accessRate;
    /// Everything that was assumed, on one line that starts with the position.
    std::optional<std::string> warning;
    /// The same without the position; empty if there is none.
    std::string assumptions;
};

Section ReadSection(const Value& section, const SectionContext& context);

/// The section in its inline form, which reads back as exactly these values with no warning.
Value Describe(const Topology& topology, Rate accessRate);

} // namespace sdnsim::topology
