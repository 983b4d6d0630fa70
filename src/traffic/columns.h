// Tables of numbers whose units stand in their titles or in a key, not in each cell.
#pragma once

#include "sdnsim/base/titles.h"

namespace sdnsim::traffic {

/// How many rows at the top hold titles. A row with a number or a spreadsheet's error does not.
size_t CountTitleRows(std::span<const Value> rows);

/// A unit such as "ms", or a quantity such as "1460B", in picoseconds or bytes.
double ReadUnit(const Value& unit, Dimension dimension);

/// The unit of a column likewise, from a key or else from its title. Either may be null. It is an
/// error if they disagree.
std::optional<double> UnitOfColumn(const Value* title, const Value* key, Dimension dimension);

} // namespace sdnsim::traffic
