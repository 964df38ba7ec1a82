#pragma once

#include "core/solvers/redraw/redraw.h"

namespace recourse {

// As SolveRedraw, for any costs. Where the cheapest outcomes have no negative
// cycle, potentials take the negative costs away. Otherwise, and where a
// vehicle may give up, it is IteratePolicies.
absl::StatusOr<RedrawTables> SolveOptimum(
    const Target& target, const Progress& progress,
    std::optional<double> tolerance = std::nullopt);

}  // namespace recourse
