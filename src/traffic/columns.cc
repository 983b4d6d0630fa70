#include "sdnsim/traffic/columns.h"

#include "sdnsim/base/strings.h"

#include <algorithm>

namespace sdnsim::traffic {
namespace {

double ParseUnit(std::string_view text, Dimension dimension, const Position& where) {
    const std::string quantity = QuantityOfUnit(text);
    return dimension == Dimension::Time
               ? static_cast<double>(ParseDuration(quantity, where).count())
               : ParseQuantity(quantity, dimension, where) / 8;
}

} // namespace

size_t CountTitleRows(std::span<const Value> rows) {
    const auto isData = [](const Value& row) {
        return std::ranges::any_of(row.AsList(), [](const Value& cell) {
            const std::string& text = cell.AsText();
            return StartsWithNumber(text) || (text.starts_with('#') && text.size() > 1);
        });
    };
    return static_cast<size_t>(std::ranges::find_if(rows, isData) - rows.begin());
}

double ReadUnit(const Value& unit, Dimension dimension) {
    const double amount = ParseUnit(Trim(unit.AsText()), dimension, unit.Where());
    if (amount == 0) {
        unit.Fail("a unit cannot be zero");
    }
    return amount;
}

std::optional<double> UnitOfColumn(const Value* title, const Value* key, Dimension dimension) {
    if (key != nullptr) {
        const double unit = ReadUnit(*key, dimension);
        if (title != nullptr) {
            AgreeWithTitle(*title, dimension, Trim(key->AsText()), key->Where());
        }
        return unit;
    }
    const std::string named = title != nullptr ? UnitNamedIn(*title, dimension) : "";
    return named.empty() ? std::nullopt
                         : std::optional(ParseUnit(named, dimension, title->Where()));
}

} // namespace sdnsim::traffic
