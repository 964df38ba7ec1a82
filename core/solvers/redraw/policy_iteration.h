// The optimum for any costs, where a cycle may gain.
//
// It starts from a policy that arrives, and changes a choice only where that is
// strictly better. So a cycle that gains nothing is never closed, and if a new
// policy does not arrive, the class that it stays in gains at every round.
#pragma once

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/redraw/redraw.h"

namespace recourse {

// Fails with the nodes of a gaining cycle, where there is one. Each step is a
// sparse elimination, so a network of a million nodes is refused.
absl::StatusOr<RedrawTables> IteratePolicies(const Target& target,
                                             const Progress& progress);

}  // namespace recourse
