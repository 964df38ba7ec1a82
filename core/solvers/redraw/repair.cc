#include "core/solvers/redraw/repair.h"

#include <queue>

#include "core/policy/policy.h"
#include "core/solvers/redraw/tie_ranks.h"

namespace recourse {
namespace {

constexpr double kGap = kExactness / 2;     // ε.
constexpr double kExcess = kExactness / 4;  // δ.
constexpr double kRounding = 2e-15;

double CheapestWayOn(const Target& target, VertexId vertex,
                     const Values& values) {
  double cheapest = target.give_up_cost;
  for (const Option& option : target.layout->graph().options(vertex)) {
    if (values[option.head] < kInfinity)
      cheapest = std::min(cheapest, option.cost);
  }
  return cheapest;
}

}  // namespace

std::optional<RedrawTables> RepairRedraw(const Target& target, const Table& old,
                                         std::span<const VertexId> changed) {
  const OptionGraph& graph = target.layout->graph();
  if (graph.size() <= kSmallGraph || graph.has_negative_costs() ||
      (graph.has_closures() && target.give_up_cost == kInfinity)) {
    return std::nullopt;
  }
  Values values = old.values;
  Expectation expectation(graph, target.give_up_cost);
  IdVector<VertexId, bool> queued(graph.size());
  // Each round goes outwards by old value. What lies behind waits for the next.
  using Queued = std::pair<double, VertexId>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> round;
  std::vector<Queued> later;
  const auto add = [&](VertexId vertex, double reached) {
    if (queued[vertex] || target.IsEnd(vertex)) return;
    queued[vertex] = true;
    if (old.values[vertex] > reached) {
      round.emplace(old.values[vertex], vertex);
    } else {
      later.emplace_back(old.values[vertex], vertex);
    }
  };
  for (const VertexId vertex : changed) add(vertex, -1);
  for (size_t budget = graph.size(); !round.empty() || !later.empty();
       --budget) {
    if (round.empty()) round = decltype(round)({}, std::exchange(later, {}));
    const auto [reached, vertex] = round.top();
    round.pop();
    queued[vertex] = false;
    const double value = expectation.Evaluate(vertex, values).value;
    if (budget == 0) return std::nullopt;
    const double cheapest = CheapestWayOn(target, vertex, values);
    const double rounding = kRounding * std::min(value, values[vertex]);
    // Such a cycle can hold up a value that is too low, without any residual.
    if (cheapest == 0
            ? std::ranges::binary_search(graph.free_vertices(), vertex)
            : kExcess * cheapest < 4 * rounding && value < kInfinity) {
      return std::nullopt;
    }
    const double fall = values[vertex] - value;
    if (value == values[vertex] ||
        (std::isfinite(fall) && fall <= std::max(kGap * cheapest, rounding) &&
         -fall <= std::max(kExcess * cheapest, rounding))) {
      continue;
    }
    values[vertex] = value;
    for (const Predecessor& before : graph.predecessors(vertex))
      add(before.tail, reached);
  }
  return RedrawTables{.sure = RankTies(target, std::move(values)),
                      .gap = kGap,
                      .excess = kExcess / (1 - kExcess)};
}

}  // namespace recourse
