// Small operations on UTF-8 text that readers and messages share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sdnsim {

/// Without leading and trailing white space, no-break spaces included.
std::string_view Trim(std::string_view text);

/// Changes ASCII letters only.
std::string ToLower(std::string_view text);
bool EqualIgnoringCase(std::string_view a, std::string_view b);

/// The pieces between any of the `separators`, without empty ones. They point into `text`.
std::vector<std::string_view> Split(std::string_view text, std::string_view separators);

/// The whole text as a finite decimal number, or as a decimal integer.
std::optional<double> ToNumber(std::string_view text);
std::optional<int64_t> ToInteger(std::string_view text);

size_t CountCharacters(std::string_view text);

/// With control characters spelled out, so that a user's text cannot drive the terminal.
std::string Printable(std::string_view text);

/// Printable, shortened if long, and in single quotes: how messages show a user's text. Characters
/// that come with pasted text and cannot be seen are named.
std::string Quote(std::string_view text);

/// "1 packet", "2 packets"
std::string Counted(int64_t count, std::string_view noun);
/// " (likewise 2 more flows)", to follow what is said of the first; empty for no more.
std::string Likewise(size_t more, std::string_view noun);

/// A file's name as one word of a command that we print for the user to paste into a shell.
std::string ShellWord(std::string_view file);

} // namespace sdnsim
