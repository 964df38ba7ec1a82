// The policies that one label-setting pass gives, under `persistent` or
// `redraw`. Costs must not be negative. Neither is optimal in general.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// Takes the best of the arcs to places settled earlier, as they are seen. It
// never returns to a place, so its labels hold whether costs stay or not.
absl::StatusOr<std::shared_ptr<const Policy>> SolveForward(
    PolicySpec spec, const Target& target, const Progress& progress);

// Keeps to the route of least mean cost, until it finds an arc of it closed.
std::shared_ptr<const Policy> SolveFixedRoute(PolicySpec spec,
                                              const Target& target);

}  // namespace recourse
