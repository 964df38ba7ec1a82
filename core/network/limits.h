// The most that a network may hold while it is read. A server lowers these by
// its flags.
#pragma once

#include <cstddef>

namespace recourse {

// Keeps every index, with room for the solvers' additions, within 32 bits.
inline constexpr size_t kMostOutcomes = size_t{1} << 30;

struct NetworkLimits {
  size_t nodes = kMostOutcomes;
  // Bounds the forbidden turns too.
  size_t arcs = kMostOutcomes;
  // Of all arcs together. It may not pass kMostOutcomes.
  size_t outcomes = kMostOutcomes;
  size_t scenarios = kMostOutcomes;
  // The depth of a JSON or SUMO file.
  size_t nesting = 16;
};

}  // namespace recourse
