// Small helpers for text that comes from users or goes to them.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace recourse {

// The length of the longest prefix that is well-formed UTF-8.
size_t ValidUtf8Prefix(std::string_view text);

// `text` with control characters and stray bytes escaped, so that it can
// neither forge a log line nor steer a terminal.
std::string Printable(std::string_view text);

// Printable `text` in double quotes, cut short where it is long.
std::string Quote(std::string_view text);

// "; did you mean "x"?" for the name nearest to `typed`, or, where none is
// near, "; expected one of a, b, c".
std::string Suggestion(std::string_view typed,
                       std::span<const std::string_view> names);

std::string_view Trim(std::string_view text);
std::string Lower(std::string_view text);

// Splits at every separator, keeps empty fields, and trims each.
std::vector<std::string_view> Split(std::string_view text, char separator);

// Splits at runs of spaces and tabs.
std::vector<std::string_view> WordsOf(std::string_view line);

// A decimal number or an infinity, in any locale. NaN is not a number.
std::optional<double> ParseNumber(std::string_view text);

// The shortest text that reads back as `value`; "Infinity" where it is.
std::string FormatNumber(double value);

// To this many significant digits, so that it is written short.
double RoundDigits(double value, int digits);

// "1 arc", "2 arcs".
std::string Count(size_t count, std::string_view noun);

}  // namespace recourse
