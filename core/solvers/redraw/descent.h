// Brings upper bounds down to the solution of the `redraw` equations, and
// proves how near they are.
//
// Write T for the right-hand side of the equations, and c(i) for the cheapest
// cost among the options of vertex i. The descent starts from the cost of a
// policy that arrives, and only ever lowers v(i) to the cost of some way of
// choosing at i, which is at least Tv(i), or to the cost of a better policy. So
// v stays above the optimum, and zero-cost cycles, which give T lower fixed
// points too, cannot pull it down. It stops when
//
//   v(i) − Tv(i) ≤ ε c(i)   at every vertex.
//
// Then u = (1 − ε) v has Tu ≥ (1 − ε) Tv + ε c ≥ u, and any u with u ≤ Tu is
// below the cost of every policy that arrives. The optimum thus lies between
// (1 − ε) v and v, however slowly the sweeps were converging.
//
// Where ε c(i) is too small to tell from rounding, as on arcs that cost
// nothing, the vertices are finished by policy iteration instead. So are the
// cycles on which sweeps creep.
#pragma once

#include <span>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/graph/expectation.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

struct DescentOptions {
  double tolerance = 0;  // ε.
  bool needs_proof = true;
};

// Lowers `values` at the vertices in `order`, where they must be finite and no
// less than their right-hand sides. It is fastest where vertices come after
// those that they lead to.
//
// Returns whether the bound was proved within a budget of work that is linear
// in the size of the graph. If not, the values are still upper bounds.
absl::StatusOr<bool> Descend(const Target& target,
                             std::span<const VertexId> order,
                             const DescentOptions& options,
                             const Progress& progress, Values& values);

}  // namespace recourse
