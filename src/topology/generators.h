// Regular and random graphs, made from a few parameters.
#pragma once

#include "sdnsim/base/value.h"
#include "sdnsim/topology/graph.h"

namespace sdnsim::topology {

/// The graph of `{kind: NAME, ...}`.
Graph Generate(const Value& parameters, uint64_t seed);

} // namespace sdnsim::topology
