// The best route that is chosen in advance, where arcs depend on the arc
// before.
//
// A route's cost then depends on how it is entered, so the best way on from a
// node need not be part of the best way to it. Each way into a node keeps the
// routes on that no other beats at every outcome. That is exact up to 16 of
// them; beyond, a route may be missed, but its stated cost is still its own.
#pragma once

#include <memory>

#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// A vehicle that is put off its route goes on by the shortest on mean costs.
absl::StatusOr<std::shared_ptr<const Policy>> SolveSpatialFixedRoute(
    const PolicySpec& spec, const Target& target, const Progress& progress);

}  // namespace recourse
