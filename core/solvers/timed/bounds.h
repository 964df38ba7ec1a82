// Bounds on the best policy, where the tables do not prove their own.
#pragma once

#include "absl/status/statusor.h"
#include "core/solvers/timed/outlook.h"

namespace recourse {

// A chance of meeting the deadline that no policy exceeds. Under `redraw`
// without periods, it is the optimum with costs rounded down. Otherwise the
// origin's own arcs are as drawn, and all later ones at their cheapest.
absl::StatusOr<double> ChanceCeiling(const Outlook& start, NodeId origin,
                                     const Progress& progress);

// On the least expected cost with penalties. The lower one takes each arc at
// its cheapest, and the upper one keeps to a route on each arc's dearest mean.
absl::StatusOr<Estimate> CostBounds(const TimedModel& model, NodeId origin,
                                    const Progress& progress);

}  // namespace recourse
