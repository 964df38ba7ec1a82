// Units of time, length and speed.
#pragma once

#include <optional>
#include <string_view>

#include "absl/status/statusor.h"

namespace recourse {

// The seconds in a unit of time, in any usual spelling. An absent unit is a
// second. Nothing for any other label.
std::optional<double> SecondsIn(std::string_view unit);

// The same for lengths and speeds, which have no default.
std::optional<double> MetresIn(std::string_view unit);
std::optional<double> MetresPerSecondIn(std::string_view unit);

// A cost as it is typed: "90", "1.5min" or "Infinity".
struct TypedCost {
  double number = 0;
  std::optional<double> unit_seconds;  // Nothing for a bare number.

  // The cost in a network's unit, which a bare number already is.
  absl::StatusOr<double> In(std::string_view cost_unit) const;
};

absl::StatusOr<TypedCost> ParseCost(std::string_view text);

}  // namespace recourse
