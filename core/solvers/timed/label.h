#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace recourse {

// What a vertex is worth at one time.
struct TimeLabel {
  double on_time = 0;
  // Expected, with the penalties, and a high price for being stranded.
  double cost = 0;
  // Whether that price has a part in the cost, which is then truly Infinity.
  bool strands = false;

  bool operator==(const TimeLabel&) const = default;

  void Add(const TimeLabel& other, double probability) {
    on_time += probability * other.on_time;
    cost += probability * other.cost;
    strands |= other.strands;
  }
};

// What a table optimises.
enum class Aim : uint8_t { kCost, kChance, kChanceThenCost };

// Chances within this share of each other are equal, and so are costs where a
// tie matters. It is far above the rounding of a sum, and far below kExactness.
inline constexpr double kLabelTie = 1e-12;

// A cost counts as less only by more than the share `margin`.
inline bool IsBetter(Aim aim, const TimeLabel& a, const TimeLabel& b,
                     double margin = 0) {
  if (aim != Aim::kCost && std::abs(a.on_time - b.on_time) >
                               kLabelTie * std::max(a.on_time, b.on_time))
    return a.on_time > b.on_time;
  return aim != Aim::kChance && a.cost < b.cost * (1 - margin);
}

}  // namespace recourse
