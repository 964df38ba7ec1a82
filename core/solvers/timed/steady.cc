#include "core/solvers/timed/steady.h"

#include "core/base/status.h"
#include "core/solvers/forward/forward.h"
#include "core/solvers/redraw/redraw.h"

namespace recourse {
namespace {

// Above any sum of costs on a route, and below the price of being stranded.
double LengthWithRisk(const Layout& layout, ArcId arc, double stranding) {
  if (arc == kNo<ArcId>) return 0;
  return layout.open_mean(arc) +
         (layout.mean(arc) == kInfinity ? 1e-3 * stranding : 0);
}

// The policy's table where nobody gives up, and being stranded has a price. Its
// values are finite and its places ranked, wherever a route leads on.
absl::StatusOr<Table> PricedTable(const TablePolicy& policy, double stranding,
                                  const Progress& progress) {
  const Target target = policy.target().GivingUpAt(stranding);
  const bool gives_up = policy.target().give_up_cost < kInfinity;
  const bool closures = target.layout->graph().has_closures();
  if (policy.spec().method == Method::kExact) {
    if (gives_up || !closures) return policy.table();
    RECOURSE_ASSIGN_OR_RETURN(RedrawTables tables,
                              SolveRedraw(target, progress));
    return std::move(tables.sure);
  }
  if (!gives_up && !closures) return policy.table();
  if (policy.spec().method == Method::kForward) {
    RECOURSE_ASSIGN_OR_RETURN(Labels labels, ForwardLabels(target, progress));
    return Table::Of(std::move(labels), stranding);
  }
  return Table::Of(ShortestLabels(target,
                                  [&](const Predecessor& before) {
                                    return LengthWithRisk(
                                        *target.layout, before.arc, stranding);
                                  }),
                   stranding);
}

IdLists<VertexId, ArcId> DescendingArcs(const TablePolicy& policy,
                                        const Table& table, double stranding) {
  const Layout& layout = *policy.target().layout;
  const Places& places = layout.places();
  const bool fixed = policy.spec().method == Method::kFixedRoute;
  IdLists<VertexId, ArcId> arcs;
  for (const VertexId place : Ids<VertexId>(0, places.size())) {
    ArcId best = kNo<ArcId>;
    double least = kInfinity;
    for (const Link& link : layout.network().links(places.node(place))) {
      const VertexId head = places.Head(link);
      if (table.ranks[head] >= table.ranks[place] ||
          layout.network().IsForbidden(places.came_by(place), link.arc))
        continue;
      const double total =
          LengthWithRisk(layout, link.arc, stranding) + table.values[head];
      if (!fixed) {
        arcs.Add(link.arc);
      } else if (total < least) {
        least = total;
        best = link.arc;
      }
    }
    if (best != kNo<ArcId> && least <= policy.target().give_up_cost)
      arcs.Add(best);
    arcs.EndList();
  }
  return arcs;
}

}  // namespace

absl::StatusOr<Steady> Steady::Make(std::shared_ptr<const TablePolicy> policy,
                                    const TimeGrid& grid, double stranding,
                                    const Progress& progress) {
  const Layout& layout = *policy->target().layout;
  RECOURSE_ASSIGN_OR_RETURN(const Table priced,
                            PricedTable(*policy, stranding, progress));
  Steady steady = {.graph = WayGraph(layout, grid)};
  steady.labels.reserve(layout.graph().size());
  for (const VertexId vertex : layout.graph().vertices()) {
    const double value = policy->table().values[vertex];
    TimeLabel& label = steady.labels.emplace_back(TimeLabel{.cost = value});
    if (value < kInfinity || layout.places().IsGate(vertex)) continue;
    label = {.cost = std::min(priced.values[vertex], stranding),
             .strands = true};
  }
  if (policy->spec().method != Method::kExact)
    steady.arcs = DescendingArcs(*policy, priced, stranding);
  steady.policy = std::move(policy);
  return steady;
}

}  // namespace recourse
