#include "core/network/units.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {

std::optional<double> SecondsIn(std::string_view unit) {
  constexpr auto kUnits = std::to_array<std::pair<std::string_view, double>>(
      {{"", 1},
       {"ms", 0.001},
       {"millisecond", 0.001},
       {"s", 1},
       {"sec", 1},
       {"second", 1},
       {"min", 60},
       {"minute", 60},
       {"h", 3600},
       {"hr", 3600},
       {"hour", 3600},
       {"d", 86400},
       {"day", 86400}});
  const std::string lower = Lower(Trim(unit));
  for (const auto& [name, seconds] : kUnits) {
    if (lower == name ||
        (name.size() > 1 && lower == std::string(name) + 's')) {
      return seconds;
    }
  }
  return std::nullopt;
}

absl::StatusOr<double> TypedCost::In(std::string_view cost_unit) const {
  if (!unit_seconds) return number;
  if (const std::optional<double> seconds = SecondsIn(cost_unit)) {
    return *unit_seconds == *seconds ? number
                                     : number * *unit_seconds / *seconds;
  }
  return Invalid(
      "the network's costs are in {}, which is not a time; give a "
      "bare number",
      Quote(cost_unit));
}

absl::StatusOr<TypedCost> ParseCost(std::string_view text) {
  text = Trim(text);
  if (const std::optional<double> bare = ParseNumber(text)) {
    return TypedCost{*bare};
  }
  const size_t digits = text.find_last_of("0123456789.") + 1;
  const std::optional<double> number = ParseNumber(text.substr(0, digits));
  const std::optional<double> unit = SecondsIn(text.substr(digits));
  if (number && unit) return TypedCost{*number, unit};
  return Invalid("expected a cost such as 90, 10s, 1.5min or 2h, found {}",
                 Quote(text));
}

}  // namespace recourse
