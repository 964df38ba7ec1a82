// The label-correcting algorithms of Waller and Ziliaskopoulos (2002): TD-OSP
// for `redraw`, SD-OSP for `spatial` and TSD-OSP for `spatial-lookahead`.
#pragma once

#include "core/solvers/redraw/redraw.h"

namespace recourse {

// It stops after the passes of their corollary 2, or sooner once no label can
// fall by a share of its cheapest arc, which bounds the error as in descent.h.
// With arcs that cost nothing, neither is a proof. It refuses closures,
// negative costs, node states and waiting.
absl::StatusOr<RedrawTables> CorrectLabels(const Target& target,
                                           const Progress& progress);

}  // namespace recourse
