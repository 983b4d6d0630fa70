// The titles of columns and the names of attributes, which may hold a unit: "rate (kbps)",
// "delay_ms".
#pragma once

#include "sdnsim/base/quantity.h"
#include "sdnsim/base/value.h"

namespace sdnsim {

bool StartsWithNumber(std::string_view text);

/// "1ms" for "ms". A unit that is a quantity already, such as "1460B", stays as it is.
std::string QuantityOfUnit(std::string_view unit);

/// In lower case, split at all that is no letter: "Size (kB)" and "size_kB" give the same.
std::vector<std::string> WordsOfTitle(std::string_view title);

/// The unit that a title names, as ParseQuantity takes it; empty if it names none. A word in
/// brackets that is no unit is an error. So is one like "kb", which may mean bits or bytes, unless
/// the user has `stated` a unit: then it means bytes if that is what was stated.
std::string UnitNamedIn(const Value& title, Dimension dimension, std::string_view stated = {});

/// The `stated` unit, or else the title's. It is an error, at `where`, if they disagree.
std::string AgreeWithTitle(const Value& title, Dimension dimension, std::string_view stated,
                           const Position& where);

} // namespace sdnsim
