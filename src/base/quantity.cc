#include "sdnsim/base/quantity.h"

#include "sdnsim/base/names.h"
#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

namespace sdnsim {
namespace {

constexpr double MAX_RATE_BPS = 1e14;
constexpr double MAX_SIZE_BYTES = 1e12;
constexpr double MIN_FREQUENCY = 1e-6;
constexpr double MAX_FREQUENCY = 1e12;

constexpr std::string_view HAS_COMMA =
    "has a comma, which could mark decimals or thousands; write 1.5 or 1500";

/// A unit is `factor * 10^exponent` base units. The power of ten is applied to the digits as
/// written, so that "0.0335Mbps" is exactly 33500 bit/s.
struct Unit {
    int exponent = 0;
    double factor = 1;
};

constexpr auto TIME_UNITS = std::to_array<Named<Unit>>({{"ps", {-12}},
                                                        {"ns", {-9}},
                                                        {"us", {-6}},
                                                        {"\u00B5s", {-6}},
                                                        {"\u03BCs", {-6}},
                                                        {"usec", {-6}},
                                                        {"ms", {-3}},
                                                        {"msec", {-3}},
                                                        {"s", {}},
                                                        {"sec", {}},
                                                        {"second", {}},
                                                        {"seconds", {}},
                                                        {"min", {0, 60}},
                                                        {"h", {0, 3600}}});

constexpr auto SIZE_PREFIXES = std::to_array<Named<Unit>>({{"", {}},
                                                           {"k", {3}},
                                                           {"m", {6}},
                                                           {"g", {9}},
                                                           {"t", {12}},
                                                           {"ki", {0, 1024.0}},
                                                           {"mi", {0, 1048576.0}},
                                                           {"gi", {0, 1073741824.0}}});

struct Vocabulary {
    std::string_view noun;
    std::string_view example;
    std::string_view units;
};

Vocabulary WordsFor(Dimension dimension) {
    constexpr auto WORDS =
        std::to_array<Vocabulary>({{"time", "10ms", "ps, ns, us, ms, s, min, h"},
                                   {"size", "1500B", "B, kB, MB, GB, bit, kbit"},
                                   {"rate", "100Mbps", "bps, kbps, Mbps, Gbps"}});
    return WORDS.at(static_cast<size_t>(dimension));
}

template <typename Table>
std::optional<Unit> FindUnit(const Table& table, std::string_view name) {
    const auto row = std::ranges::find(table, ToLower(name), &Named<Unit>::name);
    return row == table.end() ? std::nullopt : std::optional(row->value);
}

bool RemoveSuffix(std::string_view& text, std::string_view suffix) {
    const bool found = ToLower(text).ends_with(suffix);
    text.remove_suffix(found ? suffix.size() : 0);
    return found;
}

/// Only a lone b or B is told by its case. Those who write "mb" or "MBPS" evidently do not tell
/// cases apart, so nothing says whether they mean bits or bytes.
std::optional<Unit> FindDataUnit(std::string_view name, bool perSecond, const Position& where) {
    std::string_view rest = name;
    if (perSecond && !RemoveSuffix(rest, "ps") && !RemoveSuffix(rest, "/s") &&
        !RemoveSuffix(rest, "/sec")) {
        return std::nullopt;
    }
    bool isBytes = RemoveSuffix(rest, "bytes") || RemoveSuffix(rest, "byte");
    if (!isBytes && !RemoveSuffix(rest, "bits") && !RemoveSuffix(rest, "bit")) {
        if (rest == "mb" || name.ends_with("BPS")) {
            throw InputError(
                where,
                fmt::format("{} could mean bits or bytes; write {}", Quote(name),
                            perSecond ? "Mbps or Mbit/s for bits, MB/s for bytes" : "Mbit or MB"));
        }
        isBytes = rest.ends_with('B');
        if (!RemoveSuffix(rest, "b")) {
            return std::nullopt;
        }
    }
    auto unit = FindUnit(SIZE_PREFIXES, rest);
    if (unit && isBytes) {
        unit->factor *= 8;
    }
    return unit;
}

/// `digits * 10^exponent`, rounded once. `digits` is a valid number, perhaps with an exponent.
template <typename Float>
Float Scaled(std::string_view digits, int64_t exponent) {
    const size_t mark = std::min(digits.find_first_of("eE"), digits.size());
    if (mark < digits.size()) {
        exponent += std::clamp<int64_t>(ToInteger(digits.substr(mark + 1)).value_or(0), -999, 999);
    }
    const std::string text = fmt::format("{}e{}", digits.substr(0, mark), exponent);
    Float value = exponent < 0 ? 0 : std::numeric_limits<Float>::infinity(); // if out of range
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
}

/// The quantity in units of 10^-`shift` base units.
template <typename Float>
Float Parse(std::string_view text, Dimension dimension, int shift, const Position& where) {
    const Vocabulary words = WordsFor(dimension);
    const auto failure = [&](std::string_view cause) {
        return InputError(where, fmt::format("{} {}", Quote(text), cause));
    };
    std::string_view rest = Trim(text);
    rest.remove_prefix(rest.starts_with('+') ? 1 : 0);
    double number = 0;
    const char* first = std::to_address(rest.begin());
    const auto [end, error] = std::from_chars(first, first + rest.size(), number);
    if (error != std::errc() || !std::isfinite(number)) {
        throw failure(fmt::format("is not a {}; write it like {}", words.noun, words.example));
    }
    const std::string_view digits(first, end);
    const std::string_view name = Trim(rest.substr(digits.size()));
    if (name.starts_with(',')) {
        throw failure(HAS_COMMA);
    }
    if (std::signbit(number)) {
        throw failure(fmt::format("is negative, which a {} cannot be", words.noun));
    }
    if (name.empty() && number != 0) {
        throw failure(
            fmt::format("has no unit; a {} needs one, like {}", words.noun, words.example));
    }
    const auto unit = name.empty() ? Unit{}
                      : dimension == Dimension::Time
                          ? FindUnit(TIME_UNITS, name)
                          : FindDataUnit(name, dimension == Dimension::Rate, where);
    if (!unit) {
        throw failure(fmt::format("is not a {}; the units are {}", words.noun, words.units));
    }
    const Float value = Scaled<Float>(digits, unit->exponent + shift) * unit->factor;
    if (!std::isfinite(value)) {
        throw failure("is too large");
    }
    return value;
}

/// `count` in the largest unit that it reaches, with every digit. Units grow by 1000.
std::string ExactDecimal(int64_t count, std::span<const std::string_view> units) {
    size_t index = 0;
    int64_t scale = 1;
    while (index + 1 < units.size() && (count == 0 || std::abs(count) >= scale * 1000)) {
        scale *= 1000;
        ++index;
    }
    std::string fraction = fmt::format(".{:0{}}", std::abs(count % scale), 3 * index);
    fraction.erase(fraction.find_last_not_of('0') + 1);
    return fmt::format("{}{}{}", count / scale, fraction == "." ? "" : fraction, units[index]);
}

std::string FourDigits(double value, std::span<const std::string_view> units) {
    size_t index = 0;
    while (index + 1 < units.size() && std::abs(value) >= 999.95) {
        value /= 1000;
        ++index;
    }
    return std::abs(value) < 9999.5 ? fmt::format("{:.4g} {}", value, units[index])
                                    : fmt::format("{:.0f} {}", value, units[index]);
}

constexpr auto TIME_NAMES = std::to_array<std::string_view>({"ps", "ns", "us", "ms", "s"});

} // namespace

double ParseQuantity(std::string_view text, Dimension dimension, const Position& where) {
    return Parse<double>(text, dimension, 0, where);
}

Duration ParseDuration(std::string_view text, const Position& where) {
    const auto picoseconds = Parse<long double>(text, Dimension::Time, 12, where);
    if (picoseconds > static_cast<long double>(MAX_DURATION.count())) {
        throw InputError(where, fmt::format("{} is too long; the limit is {}", Quote(text),
                                            Format(MAX_DURATION)));
    }
    return Duration(std::llround(picoseconds));
}

Rate ParseRate(std::string_view text, const Position& where) {
    const double bitsPerSecond = ParseQuantity(text, Dimension::Rate, where);
    if (bitsPerSecond < 1 || bitsPerSecond > MAX_RATE_BPS) {
        throw InputError(where, fmt::format("{} is out of range; a rate runs from 1bps to {}",
                                            Quote(text), Format(Rate{MAX_RATE_BPS})));
    }
    return {bitsPerSecond};
}

Bytes ParseBytes(std::string_view text, const Position& where) {
    const double bytes = ParseQuantity(text, Dimension::Size, where) / 8;
    if (bytes > MAX_SIZE_BYTES) {
        throw InputError(where, fmt::format("{} is too large; the limit is 1TB", Quote(text)));
    }
    if (bytes != std::floor(bytes)) {
        throw InputError(where, fmt::format("{} is {} bytes; give a whole number (b is a bit, B a "
                                            "byte)",
                                            Quote(text), bytes));
    }
    return {static_cast<int64_t>(bytes)};
}

double ParseFrequency(std::string_view text, const Position& where) {
    std::string_view digits = Trim(text);
    if (!RemoveSuffix(digits, "/s")) {
        RemoveSuffix(digits, "/sec");
    }
    const auto number = ToNumber(Trim(digits));
    const auto failure = [&](std::string_view cause) {
        return InputError(where, fmt::format("{} {}", Quote(text), cause));
    };
    if (!number) {
        throw failure(text.find(',') != std::string_view::npos
                          ? HAS_COMMA
                          : "is not a number a second, like 100/s");
    }
    if (*number != 0 && (*number < MIN_FREQUENCY || *number > MAX_FREQUENCY)) {
        throw failure(fmt::format("is out of range, which is {:g}/s to {:g}/s", MIN_FREQUENCY,
                                  MAX_FREQUENCY));
    }
    return std::abs(*number);
}

std::string Format(Duration duration) {
    return ExactDecimal(duration.count(), TIME_NAMES);
}

std::string Format(Rate rate) {
    constexpr auto NAMES = std::to_array<std::string_view>({"bps", "kbps", "Mbps", "Gbps", "Tbps"});
    if (rate.bitsPerSecond != std::floor(rate.bitsPerSecond)) {
        return fmt::format("{}bps", rate.bitsPerSecond);
    }
    return ExactDecimal(static_cast<int64_t>(rate.bitsPerSecond), NAMES);
}

std::string Format(Bytes size) {
    return fmt::format("{}B", size.count);
}

std::string ReadableSeconds(double seconds) {
    return seconds == 0 ? "0 s" : FourDigits(seconds * PICOSECONDS_PER_SECOND, TIME_NAMES);
}

std::string ReadableRate(double bitsPerSecond) {
    return FourDigits(bitsPerSecond, std::to_array<std::string_view>(
                                         {"bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"}));
}

std::string ReadableBytes(double bytes) {
    return FourDigits(bytes, std::to_array<std::string_view>({"B", "kB", "MB", "GB", "TB"}));
}

} // namespace sdnsim
