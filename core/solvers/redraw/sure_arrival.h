#pragma once

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// The vertices from which some policy arrives with probability one, without
// giving up. It takes a few linear passes in practice, and one for each vertex
// at worst.
absl::StatusOr<IdVector<VertexId, bool>> SureToArrive(const Target& target,
                                                      const Progress& progress);

// The same, where giving up also ends a trip.
absl::StatusOr<IdVector<VertexId, bool>> SureToEnd(const Target& target,
                                                   const Progress& progress);

}  // namespace recourse
