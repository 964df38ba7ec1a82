// The size of a time step.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "core/policy/spec.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// The spec's own, checked. Or else the largest that loses nothing, where its
// table fits. Or else a round one that is small beside the arcs, as far as the
// table allows. `span` is the longest time that a table covers.
absl::StatusOr<double> ChooseStep(const PolicySpec& spec, const Target& target,
                                  double span);

// Whether every cost and time that matters is a multiple of the step.
bool LosesNothing(const PolicySpec& spec, const Network& network, double step);

// The mean cost of an open arc.
double TypicalCost(const Network& network);

}  // namespace recourse
