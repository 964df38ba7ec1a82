// The naive policy of Psaraftis and Tsitsiklis (1993), section 2.1. On
// arriving, a vehicle commits to one arc, and then waits for that arc alone. It
// can be worse than the optimum by any factor.
#pragma once

#include <memory>

#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// It waits only at nodes with states of their own.
absl::StatusOr<std::shared_ptr<const Policy>> SolveCommit(
    const PolicySpec& spec, const Target& target, const Progress& progress);

}  // namespace recourse
