// Mends the optimum after some options have changed.
//
// Old values need no longer be upper bounds, so it moves them both ways, from
// the changed vertices outwards, until
//
//   −δ c(i) ≤ v(i) − Tv(i) ≤ ε c(i)   at every vertex.
//
// As in descent.h, the optimum is then at least (1 − ε) v. And w = v / (1 − δ)
// has Tw ≤ w, so where no cycle is free the optimum is at most w. Each repair
// restores the same condition, so errors do not add up.
#pragma once

#include <optional>
#include <span>

#include "core/solvers/redraw/redraw.h"

namespace recourse {

// `old` must be proved. Nothing where a fresh solve is needed or quicker: where
// the change reaches far or touches a free cycle, where costs are negative, and
// where arcs can close and there is no give-up cost.
std::optional<RedrawTables> RepairRedraw(const Target& target, const Table& old,
                                         std::span<const VertexId> changed);

}  // namespace recourse
