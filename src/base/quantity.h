// Quantities as people write them ("100 Mbit/s", "1.5e3us", "150kB"), read and printed. k is 1000.
#pragma once

#include "sdnsim/base/error.h"
#include "sdnsim/base/units.h"

#include <string>
#include <string_view>

namespace sdnsim {

enum class Dimension { Time, Size, Rate };

/// A non-negative quantity in seconds, bits or bit/s. Only zero may go without a unit.
double ParseQuantity(std::string_view text, Dimension dimension, const Position& where);

/// From zero to MAX_DURATION, rounded to the picosecond.
Duration ParseDuration(std::string_view text, const Position& where);
/// From 1 bit/s to 100 Tbit/s.
Rate ParseRate(std::string_view text, const Position& where);
/// Whole bytes, from zero to 1 TB.
Bytes ParseBytes(std::string_view text, const Position& where);

/// Events a second, such as "100/s": zero, or from 1e-6 to 1e12. The unit may be left out.
double ParseFrequency(std::string_view text, const Position& where);

/// Exact: parsing the text gives the value back.
std::string Format(Duration duration);
std::string Format(Rate rate);
std::string Format(Bytes size);

/// Rounded to four digits for people to read: "4.615 ms", "95.2 kbit/s", "1.538 kB".
std::string ReadableSeconds(double seconds);
std::string ReadableRate(double bitsPerSecond);
std::string ReadableBytes(double bytes);

} // namespace sdnsim
