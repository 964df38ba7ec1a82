// The labels of the method `forward`. Costs must not be negative.
#pragma once

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/table/table.h"

namespace recourse {

// A place's label is the expected minimum over its arcs to places settled
// before it, and over giving up. O(m log n + m k log k) for m arcs and at most
// k options at a place.
absl::StatusOr<Labels> ForwardLabels(const Target& target,
                                     const Progress& progress);

// The table that ForwardLabels would give, from the one it gave before the
// options of the `changed` vertices did. It evaluates only the places near
// those whose labels move. Nothing where the graph has states or splits.
std::optional<Table> RepairForward(const Target& target, const Table& old,
                                   std::span<const VertexId> changed);

}  // namespace recourse
