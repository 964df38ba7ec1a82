// The optimum of the models that draw anew, with proved bounds.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/graph/layout.h"
#include "core/solvers/table/table.h"

namespace recourse {

inline constexpr size_t kSmallGraph = 256;

struct RedrawTables {
  // The least expected costs, or Infinity where no policy is sure to arrive.
  Table sure;
  // The optimum is at least (1 − gap) times these values. Absent where the
  // budget of work ran out first.
  std::optional<double> gap;
  // Only where some vehicle may arrive but cannot be sure to: the least costs
  // when being stranded has a price so high that the chance of it comes first.
  std::optional<Table> risky;
  // The gap is a share of what a value is above this.
  double floor = 0;
  // The optimum is at most (1 + excess) times the values.
  double excess = 0;
};

// Costs must not be negative. Without a `tolerance`, small graphs are solved to
// the last digits and others well within kExactness. In practice it takes a
// small multiple of a Dijkstra's time and memory.
absl::StatusOr<RedrawTables> SolveRedraw(
    const Target& target, const Progress& progress,
    std::optional<double> tolerance = std::nullopt);

}  // namespace recourse
