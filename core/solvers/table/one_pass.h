// The policies that one pass from the destination gives. None is optimal in
// general.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// Takes the best of the arcs to places settled earlier, as they are seen. It
// never returns to a place, so its labels hold whether costs stay or not. It
// refuses negative costs.
absl::StatusOr<std::shared_ptr<const Policy>> SolveForward(
    PolicySpec spec, const Target& target, const Progress& progress);

// Keeps to the route of least mean cost, until it finds an arc of it closed.
absl::StatusOr<std::shared_ptr<const Policy>> SolveFixedRoute(
    PolicySpec spec, const Target& target);

// The same as a last resort: it ignores `given` tables and gains, and so its
// values are only estimates.
std::shared_ptr<const Policy> LeadOnMeans(const PolicySpec& spec,
                                          const Target& target);

}  // namespace recourse
