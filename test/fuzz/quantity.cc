// The decoder of text, and quantities: what is read is printed so that it reads back.
#include "sdnsim/base/quantity.h"

#include "text-fuzz.h"

namespace sdnsim::fuzz {

std::vector<std::string_view> Samples() {
    return {"t1.5e3us", "t10 µs", "r100 Mbit/s", "r2.5GB/s",
            "f100/s",   "s150kB", "s12 KiB",     "\xEF\xBB\xBFt1h"};
}

void Read(const SourceText& source) {
    if (source.Text().empty()) {
        return;
    }
    const auto check = [&](auto parse) {
        const auto value = parse(std::string_view(source.Text()).substr(1), source.Origin());
        Require(parse(Format(value), {}) == value, "a quantity reads back");
    };
    if (source.Text().front() == 't') {
        check(ParseDuration);
    } else if (source.Text().front() == 'r') {
        check(ParseRate);
    } else if (source.Text().front() == 'f') {
        Require(ParseFrequency(source.Text().substr(1), source.Origin()) >= 0, "none is negative");
    } else {
        check(ParseBytes);
    }
}

} // namespace sdnsim::fuzz
