#include "sdnsim/base/titles.h"

#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace sdnsim {
namespace {

/// The last belongs to the units of rates.
constexpr std::string_view SEPARATORS = " \t_-.,:;()[]{}%#<=/";

/// Titles are often all in lower case, so the case of these says nothing.
struct DoubtfulUnit {
    Dimension dimension;
    std::string_view word;
    std::string_view inBits;
    std::string_view inBytes;
};

constexpr auto DOUBTFUL_UNITS =
    std::to_array<DoubtfulUnit>({{Dimension::Size, "b", "bit", "B"},
                                 {Dimension::Size, "kb", "kbit", "kB"},
                                 {Dimension::Size, "mb", "Mbit", "MB"},
                                 {Dimension::Size, "gb", "Gbit", "GB"},
                                 {Dimension::Rate, "mbps", "Mbps", "MB/s"}});

double AmountOf(std::string_view unit, Dimension dimension, const Position& where) {
    return ParseQuantity(QuantityOfUnit(unit), dimension, where);
}

} // namespace

bool StartsWithNumber(std::string_view text) {
    const size_t first = text.find_first_not_of("+-.");
    return first <= 2 && text[first] >= '0' && text[first] <= '9';
}

std::string QuantityOfUnit(std::string_view unit) {
    return fmt::format("{}{}", StartsWithNumber(unit) ? "" : "1", unit);
}

std::vector<std::string> WordsOfTitle(std::string_view title) {
    std::vector<std::string> words;
    for (const std::string_view word : Split(title, SEPARATORS)) {
        words.push_back(ToLower(word));
    }
    return words;
}

std::string UnitNamedIn(const Value& title, Dimension dimension, std::string_view stated) {
    const std::string_view text = title.AsText();
    const size_t separators = SEPARATORS.size() - (dimension == Dimension::Rate ? 1 : 0);
    for (const std::string_view word : Split(text, SEPARATORS.substr(0, separators))) {
        const auto* doubtful = std::ranges::find_if(DOUBTFUL_UNITS, [&](const DoubtfulUnit& unit) {
            return unit.dimension == dimension && unit.word == word;
        });
        if (doubtful != DOUBTFUL_UNITS.end()) {
            if (stated.empty()) {
                title.Fail(
                    fmt::format("{} could mean bits or bytes; write {} or {}, or state the unit",
                                Quote(word), doubtful->inBits, doubtful->inBytes));
            }
            return std::string(AmountOf(stated, dimension, title.Where()) ==
                                       AmountOf(doubtful->inBytes, dimension, title.Where())
                                   ? doubtful->inBytes
                                   : doubtful->inBits);
        }
        const auto offset = static_cast<size_t>(std::to_address(word.begin()) - text.data());
        const bool isInBrackets =
            offset > 0 && (text[offset - 1] == '(' || text[offset - 1] == '[');
        // "min_delay" is not in minutes.
        if (ToNumber(word.substr(0, 1)) || (!isInBrackets && EqualIgnoringCase(word, "min"))) {
            continue;
        }
        try {
            AmountOf(word, dimension, title.Where());
            return std::string(word);
        } catch (const InputError&) {
            if (isInBrackets) {
                throw;
            }
        }
    }
    return {};
}

std::string AgreeWithTitle(const Value& title, Dimension dimension, std::string_view stated,
                           const Position& where) {
    std::string named = UnitNamedIn(title, dimension, stated);
    if (stated.empty()) {
        return named;
    }
    if (!named.empty() && AmountOf(named, dimension, where) != AmountOf(stated, dimension, where)) {
        throw InputError(
            where, fmt::format("the file's {} names another unit than {}; correct one of the two",
                               Quote(title.AsText()), Quote(stated)));
    }
    return std::string(stated);
}

} // namespace sdnsim
