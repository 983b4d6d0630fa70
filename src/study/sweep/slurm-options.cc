#include "sdnsim/study/sweep/slurm-options.h"

#include "sdnsim/base/quantity.h"
#include "sdnsim/base/strings.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace sdnsim::study {
namespace {

/// MINUTES[:SECONDS], HOURS:MINUTES:SECONDS or DAYS-HOURS[:MINUTES[:SECONDS]], or no limit.
bool IsSlurmTime(std::string_view text) {
    if (text == "-1" || EqualIgnoringCase(text, "unlimited") ||
        EqualIgnoringCase(text, "infinite")) {
        return true;
    }
    std::string separators(text);
    std::erase_if(separators, [](char c) { return c >= '0' && c <= '9'; });
    return (std::string_view("::").starts_with(separators) ||
            std::string_view("-::").starts_with(separators)) &&
           Split(text, "-:").size() == separators.size() + 1;
}

std::string SlurmTime(const Value& value) {
    const std::string& text = value.AsText();
    if (IsSlurmTime(text)) {
        return text;
    }
    constexpr double MAX_MINUTES = 365 * 24 * 60;
    double minutes = 0;
    try {
        // Slurm counts whole minutes. The margin keeps a rounding error from adding one.
        minutes = std::ceil(ParseQuantity(text, Dimension::Time, value.Where()) / 60 * (1 - 1e-12));
    } catch (const InputError&) {
        value.Fail(fmt::format("{} is not a time limit; write it as 2h or 90min, or as Slurm does: "
                               "90 (minutes), 1:30:00 or 1-12 (days and hours)",
                               Quote(text)));
    }
    if (minutes < 1 || minutes > MAX_MINUTES) {
        value.Fail("a time limit is above zero and at most a year; 'unlimited' asks for none");
    }
    return fmt::format("{:.0f}", minutes);
}

/// Slurm reads 4G and 4GB as 4,096 MiB. So that 4.5GB is more than those by an eighth, the prefixes
/// are powers of 1,024 in every spelling.
std::string SlurmMemory(const Value& value) {
    const std::string text = ToLower(Trim(value.AsText()));
    const size_t unitStart = std::min(text.find_first_not_of("+0123456789."), text.size());
    const std::optional<double> number = ToNumber(text.substr(0, unitStart));
    const std::string_view unit = Trim(std::string_view(text).substr(unitStart));
    const size_t prefix = std::string_view("kmgt").find(unit.empty() ? 'm' : unit.front());
    const std::string_view bytes = unit.substr(unit.empty() ? 0 : 1);
    if (!number || prefix == std::string_view::npos ||
        (!bytes.empty() && bytes != "b" && bytes != "ib")) {
        value.Fail(fmt::format("{} is not an amount of memory; write it as 500M, 4G or 1.5GiB",
                               Quote(value.AsText())));
    }
    return fmt::format("{:.0f}M",
                       std::ceil(std::ldexp(*number, 10 * (static_cast<int>(prefix) - 1))));
}

} // namespace

std::string SbatchOption(std::string_view key, const Value& value) {
    return fmt::format("--{}={}", key,
                       key == "time"  ? SlurmTime(value)
                       : key == "mem" ? SlurmMemory(value)
                                      : value.AsText());
}

} // namespace sdnsim::study
