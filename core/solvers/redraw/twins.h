// A quicker descent for `spatial-lookahead`.
//
// The places at a node mostly have the same options, and differ only in their
// shares. Such *twins* rank their options alike, so their totals are gathered
// and sorted once for all of them.
#pragma once

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/graph/labels.h"

namespace recourse {

struct TwinResult {
  Labels labels;  // Upper bounds, from which Descend can go on.
  bool proved;    // As Descend proves them.
};

// For a graph with shares and no closures. It leaves slow cycles to Descend.
absl::StatusOr<TwinResult> DescendByTwins(const Target& target,
                                          double tolerance,
                                          const Progress& progress);

}  // namespace recourse
