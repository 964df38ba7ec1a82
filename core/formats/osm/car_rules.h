// What OpenStreetMap's tags mean for a car.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace recourse {

// A tag's value, or "".
using Tags = std::function<std::string_view(const std::string& key)>;

struct WayRules {
  // In km/h. Zero where a car may not go that way.
  double forward = 0;
  double backward = 0;
  bool speed_assumed = false;
  std::string_view why_not;  // Where it is a road, and closed both ways.
};
WayRules RulesOfWay(const Tags& tags);

bool BlocksCars(const Tags& node);

// A value of `maxspeed` in km/h, if it says.
std::optional<double> ParseMaxspeed(std::string_view value);

// A relation's "no_left_turn" or the like, or "" where it does not bind cars at
// all times.
std::string_view RestrictionOf(const Tags& relation);

}  // namespace recourse
