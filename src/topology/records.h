// What the file formats have in common: nodes and edges as maps of attributes. Each format's
// reader only finds these, so an attribute means the same in all of them.
#pragma once

#include "sdnsim/base/source-text.h"
#include "sdnsim/base/value.h"
#include "sdnsim/topology/graph.h"

#include <string_view>
#include <vector>

namespace sdnsim::topology {

/// The message for a scenario, in YAML or JSON, that is given where a topology file belongs.
constexpr std::string_view SCENARIO_FOR_TOPOLOGY =
    "this is a scenario, not a topology file; give a GraphML, GML or node-link JSON file, such as "
    "a scenario's topology.file";

struct Records {
    /// Maps with an `id`. Where a key other than `pos` is repeated, the first counts.
    std::vector<Value> nodes;
    /// Maps with a `source` and a `target`.
    std::vector<Value> edges;
    /// For edges without a `directed` of their own.
    bool isDirected = false;
};

Records ReadGraphMlRecords(const SourceText& source);
Records ReadGmlRecords(const SourceText& source);
Records ReadNodeLinkRecords(const SourceText& source);

/// Whether Interpret() has a use for an attribute of this name.
bool IsKnownAttribute(std::string_view name);

Graph Interpret(const Records& records, const Position& file);

} // namespace sdnsim::topology
