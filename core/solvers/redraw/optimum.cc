#include "core/solvers/redraw/optimum.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/solvers/graph/corrected_labels.h"
#include "core/solvers/redraw/policy_iteration.h"
#include "core/solvers/redraw/tie_ranks.h"

namespace recourse {
namespace {

absl::StatusOr<RedrawTables> SolveReduced(const Target& target,
                                          Values potentials,
                                          const Progress& progress,
                                          std::optional<double> tolerance) {
  // Nothing leads on from a gate, or from within the destination.
  std::ranges::replace(potentials, kInfinity, 0.0);
  const Target reduced = {
      target.layout->Repriced([&](VertexId tail, const Option& option, ArcId) {
        return std::max(
            0.0, option.cost + potentials[option.head] - potentials[tail]);
      }),
      target.destination};
  // A value near zero is the difference of two that are not.
  if (!tolerance && potentials.size() > kSmallGraph) tolerance = 1e-10;
  RECOURSE_ASSIGN_OR_RETURN(RedrawTables tables,
                            SolveRedraw(reduced, progress, tolerance));
  const auto restore = [&](Table& table) {
    for (const VertexId vertex : potentials.ids())
      table.values[vertex] += potentials[vertex];
    table = RankTies(target.GivingUpAt(table.give_up_cost),
                     std::move(table.values));
  };
  restore(tables.sure);
  if (tables.risky) restore(*tables.risky);
  tables.floor = std::ranges::min(potentials);
  return tables;
}

}  // namespace

absl::StatusOr<RedrawTables> SolveOptimum(const Target& target,
                                          const Progress& progress,
                                          std::optional<double> tolerance) {
  if (!target.layout->has_negative_costs())
    return SolveRedraw(target, progress, tolerance);
  if (target.give_up_cost == kInfinity) {
    std::optional<Labels> potentials =
        CorrectedLabels(target.GivingUpAt(0), &Predecessor::cheapest);
    if (potentials)
      return SolveReduced(target, std::move(potentials->values), progress,
                          tolerance);
  }
  return IteratePolicies(target, progress);
}

}  // namespace recourse
