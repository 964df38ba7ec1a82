#include "core/solvers/redraw/redraw.h"

#include <algorithm>
#include <vector>

#include "core/base/status.h"
#include "core/policy/policy.h"
#include "core/solvers/forward/forward.h"
#include "core/solvers/redraw/descent.h"
#include "core/solvers/redraw/sure_arrival.h"
#include "core/solvers/redraw/tie_ranks.h"
#include "core/solvers/redraw/twins.h"

namespace recourse {
namespace {

// Leaves only the vertices whose values are to be found. Those that nothing
// leads to, such as zones, go last, where they are swept only a few times.
void DropFixed(const Target& target, const Values& values,
               std::vector<VertexId>& order) {
  std::erase_if(order, [&](VertexId vertex) {
    return values[vertex] == kInfinity || target.IsEnd(vertex);
  });
  std::ranges::stable_partition(order, [&](VertexId vertex) {
    return !target.layout->graph().predecessors(vertex).empty();
  });
}

// No vehicle asks for the states of the destination, so they are not solved.
void ClearDestinationStates(const Target& target, Values& values) {
  const Layout& layout = *target.layout;
  for (const VertexId place : layout.places().AllAt(target.destination)) {
    for (const VertexId inner : layout.graph().inner(place)) {
      values[inner] = kInfinity;
    }
  }
}

absl::StatusOr<bool> DescendFrom(const Target& target,
                                 std::vector<VertexId> order,
                                 const DescentOptions& options,
                                 const Progress& progress, Values& values) {
  ClearDestinationStates(target, values);
  DropFixed(target, values, order);
  return Descend(target, order, options, progress, values);
}

// A cost above every finite value and every single option.
double Scale(const OptionGraph& graph, const Values& values) {
  double value = 0;
  double cost = 0;
  for (const VertexId vertex : graph.vertices()) {
    if (values[vertex] < kInfinity) value = std::max(value, values[vertex]);
    for (const Option& option : graph.options(vertex)) {
      cost = std::max(cost, option.cost);
    }
  }
  return value + cost > 0 ? value + cost : 1;
}

// Whether some vertex would rather give up at `price`, or is not clear of it.
bool EverGivesUp(const OptionGraph& graph, const Values& values,
                 std::span<const VertexId> order, double price) {
  Expectation expectation(graph, price);
  return std::ranges::any_of(order, [&](VertexId vertex) {
    return !graph.is_chance(vertex) &&
           expectation.Evaluate(vertex, values).ceiling > price / 2;
  });
}

// Where arcs can close, every policy that arrives may have to circle or wait,
// and then one pass finds no finite start. Giving up at a high price is such a
// start; where the optimum never does so, it is the optimum without it too.
absl::StatusOr<bool> DescendThroughClosures(const Target& target,
                                            const Labels& cheapest,
                                            const DescentOptions& options,
                                            const Progress& progress,
                                            Values& values) {
  const OptionGraph& graph = target.layout->graph();
  RECOURSE_ASSIGN_OR_RETURN(const auto sure,
                            SureToArrive(target, progress.Stage(0, 0)));
  const Values start = values;
  for (double price =
           64 * std::max(Scale(graph, cheapest.values), Scale(graph, start));
       price < 1e300; price *= 1e4) {
    for (const VertexId vertex : graph.vertices()) {
      values[vertex] =
          sure[vertex] ? std::min(start[vertex], price) : kInfinity;
    }
    ClearDestinationStates(target, values);
    std::vector<VertexId> order = cheapest.order;
    DropFixed(target, values, order);
    RECOURSE_ASSIGN_OR_RETURN(
        const bool proved,
        Descend(target.GivingUpAt(price), order, options, progress, values));
    if (!EverGivesUp(graph, values, order, price)) return proved;
    if (!proved) break;
  }
  return Exhausted(
      "found no policy that arrives within the budget of work, as its arcs are "
      "open too rarely; a give-up cost would bound the search");
}

absl::StatusOr<std::optional<Table>> SolveRisky(const Target& target,
                                                const Labels& cheapest,
                                                const Values& sure,
                                                const Progress& progress) {
  const OptionGraph& graph = target.layout->graph();
  Values reachable = cheapest.values;
  ClearDestinationStates(target, reachable);
  if (std::ranges::none_of(graph.vertices(), [&](VertexId vertex) {
        return sure[vertex] == kInfinity && reachable[vertex] < kInfinity;
      })) {
    return std::nullopt;
  }
  const Target stranded = target.GivingUpAt(
      1e6 * std::max(Scale(graph, reachable), Scale(graph, sure)));
  Values values = sure;
  CapValues(stranded, values);
  RECOURSE_RETURN_IF_ERROR(
      DescendFrom(stranded, cheapest.order,
                  {.tolerance = 1e-3, .needs_proof = false}, progress, values)
          .status());
  return RankTies(stranded, std::move(values));
}

}  // namespace

absl::StatusOr<RedrawTables> SolveRedraw(const Target& target,
                                         const Progress& progress,
                                         std::optional<double> tolerance) {
  const OptionGraph& graph = target.layout->graph();
  const DescentOptions options = {
      .tolerance =
          tolerance.value_or(graph.size() <= kSmallGraph ? 0 : kExactness / 2)};
  Labels start;
  if (target.layout->drawing() == Drawing::kGivenSeen && graph.has_splits() &&
      !graph.has_closures()) {
    RECOURSE_ASSIGN_OR_RETURN(
        TwinResult twins,
        DescendByTwins(target, options.tolerance, progress.Stage(0, 0.1)));
    if (twins.proved)
      return RedrawTables{RankTies(target, std::move(twins.labels.values)),
                          options.tolerance};
    start = std::move(twins.labels);
  } else {
    RECOURSE_ASSIGN_OR_RETURN(start, ForwardLabels(target.GivingUpAt(kInfinity),
                                                   progress.Stage(0, 0.1)));
  }
  Values& values = start.values;
  CapValues(target, values);

  RedrawTables tables;
  bool proved = false;
  if (!graph.has_closures()) {
    RECOURSE_ASSIGN_OR_RETURN(
        proved, DescendFrom(target, std::move(start.order), options,
                            progress.Stage(0.1, 1), values));
  } else if (target.give_up_cost < kInfinity) {
    RECOURSE_ASSIGN_OR_RETURN(
        proved, DescendFrom(target, CheapestLabels(target).order, options,
                            progress.Stage(0.1, 1), values));
  } else {
    const Labels cheapest = CheapestLabels(target);
    RECOURSE_ASSIGN_OR_RETURN(
        proved, DescendThroughClosures(target, cheapest, options,
                                       progress.Stage(0.1, 0.7), values));
    RECOURSE_ASSIGN_OR_RETURN(tables.risky, SolveRisky(target, cheapest, values,
                                                       progress.Stage(0.7, 1)));
  }
  if (proved) tables.gap = options.tolerance;
  tables.sure = RankTies(target, std::move(values));
  return tables;
}

}  // namespace recourse
