// Procedure RECOURSE of Provan (2002). It raises all values from zero, as
// Dijkstra's algorithm does, and admits one outcome of one arc at each step.
//
// Values rise at different rates, so an outcome can come to beat one that was
// admitted before it. The paper has no step for that, and its result is then
// too high. Here they change places.
#pragma once

#include <functional>

#include "core/solvers/redraw/redraw.h"

namespace recourse {

// Gets each step's Δ, and the values after it.
using PrimalDualTrace = std::function<void(double, const Values&)>;

// Each step is a linear solve, so it refuses a network of over 3,000 outcomes.
// It refuses negative costs too.
absl::StatusOr<RedrawTables> SolvePrimalDual(const Target& target,
                                             const Progress& progress,
                                             const PrimalDualTrace& trace = {});

}  // namespace recourse
