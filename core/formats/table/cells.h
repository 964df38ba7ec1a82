// Numbers and ids as spreadsheets and people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace recourse {

enum class Decimal : uint8_t { kUnknown, kPoint, kComma };

// "point", "comma" or "".
absl::StatusOr<Decimal> ParseDecimal(std::string_view name);

// The decimal mark that a number shows beyond doubt, as "1,5" and "0,125" do
// and "1,234" does not.
Decimal DecimalShownBy(std::string_view cell);

// Empty, "NA", "null" and the like.
bool IsBlank(std::string_view cell);

// Takes thousands separators and a percent sign. Without a known mark, "1.234"
// has a decimal point, and "1,234" is an error that names --decimal.
absl::StatusOr<double> ReadNumber(std::string_view cell, Decimal decimal);

absl::StatusOr<bool> ReadYesOrNo(std::string_view cell);

// "12.0" is the id 12.
std::string_view ReadId(std::string_view cell);

// A field of a CSV file. Text that a spreadsheet would run gets an apostrophe.
std::string CsvText(std::string_view text);

}  // namespace recourse
