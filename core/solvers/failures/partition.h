// The heuristics of Fajardo and Waller (2012), with weights where the paper
// counts scenarios. The belief must be a ScenarioBelief.
#pragma once

#include <cstdint>

#include "core/solvers/belief/strategy.h"

namespace recourse {

// Splits the scenarios at random into groups that share a route, orders the
// routes, and skips those whose group has been ruled out. It keeps the best of
// R² tries for R scenarios, or of as many as the work allows.
Strategy Partitioning(uint64_t seed);

// The best policy that turns to Partitioning after `depth` uncertain arcs. If
// the work runs out, it is that of the greatest depth that was finished.
Strategy Hybrid(int depth, uint64_t seed);

}  // namespace recourse
