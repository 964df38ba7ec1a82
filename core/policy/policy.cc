#include "core/policy/policy.h"

#include <array>
#include <cmath>

namespace recourse {

std::string_view NameOf(Action action) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"go", "wait", "arrived", "give_up", "no_route"});
  return kNames.at(static_cast<size_t>(action) - 1);
}

bool Estimate::exact() const {
  if (bounds_on_time)
    return upper_bound - lower_bound <= kExactness * upper_bound;
  const auto meets_lower = [&](double cost) {
    if (std::isinf(cost)) return cost == lower_bound;
    return std::abs(cost - lower_bound) <= kExactness * std::abs(cost);
  };
  return !must_drive && !standard_error && meets_lower(upper_bound) &&
         meets_lower(expected_cost);
}

}  // namespace recourse
