#include "core/network/units.h"

#include <initializer_list>
#include <string>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {

namespace {

using Units = std::initializer_list<std::pair<std::string_view, double>>;

// Ignores letter case, spaces, full stops and a plural.
std::optional<double> LookUp(std::string_view unit, Units units) {
  std::string key = Lower(unit);
  std::erase_if(key, [](char c) { return c == ' ' || c == '.' || c == '_'; });
  for (const auto& [name, size] : units) {
    if (key == name || (name.size() > 1 && key == std::string(name) + 's')) {
      return size;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<double> SecondsIn(std::string_view unit) {
  return LookUp(unit, {{"", 1},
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
}

std::optional<double> MetresIn(std::string_view unit) {
  return LookUp(unit, {{"m", 1},
                       {"metre", 1},
                       {"meter", 1},
                       {"km", 1000},
                       {"kilometre", 1000},
                       {"kilometer", 1000},
                       {"mi", 1609.344},
                       {"mile", 1609.344},
                       {"ft", 0.3048},
                       {"foot", 0.3048},
                       {"feet", 0.3048},
                       {"yd", 0.9144},
                       {"yard", 0.9144}});
}

std::optional<double> MetresPerSecondIn(std::string_view unit) {
  if (const size_t slash = unit.find('/'); slash != std::string_view::npos) {
    const std::optional<double> metres = MetresIn(unit.substr(0, slash));
    const std::optional<double> seconds = SecondsIn(unit.substr(slash + 1));
    if (metres && seconds) return *metres / *seconds;
  }
  return LookUp(unit, {{"kmh", 1 / 3.6},
                       {"kph", 1 / 3.6},
                       {"kmph", 1 / 3.6},
                       {"mph", 0.44704},
                       {"mps", 1},
                       {"knot", 1852 / 3600.0},
                       {"kn", 1852 / 3600.0}});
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
