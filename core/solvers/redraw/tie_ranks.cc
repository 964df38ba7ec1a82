#include "core/solvers/redraw/tie_ranks.h"

#include <algorithm>
#include <vector>

namespace recourse {
namespace {

// For each vertex, the least total that it is sure of.
Values Ceilings(const Target& target, const Values& values) {
  const OptionGraph& graph = target.layout->graph();
  Values ceilings(graph.size(), kInfinity);
  for (const VertexId vertex : graph.vertices()) {
    if (graph.is_chance(vertex)) continue;
    const auto total = [&](const Option& option) {
      return option.cost + values[option.head];
    };
    ceilings[vertex] =
        std::min(target.give_up_cost, graph.Ceiling(vertex, total));
  }
  return ceilings;
}

double LargestTerm(const OptionGraph& graph, const Values& values) {
  double largest = 0;
  for (const VertexId vertex : graph.vertices()) {
    if (values[vertex] < kInfinity)
      largest = std::max(largest, std::abs(values[vertex]));
    for (const Option& option : graph.options(vertex))
      largest = std::max(largest, -option.cost);
  }
  return largest;
}

// Returns whether every vertex with a finite value got a rank.
bool Rank(const Target& target, const Values& ceilings, Table& table) {
  const OptionGraph& graph = target.layout->graph();
  table.ranks.assign(graph.size(), kUnranked);
  std::vector<VertexId> queue;
  queue.reserve(graph.size());
  const auto add = [&](VertexId vertex) {
    if (table.ranks[vertex] != kUnranked) return;
    if (table.values[vertex] == kInfinity) return;
    table.ranks[vertex] = static_cast<uint32_t>(queue.size());
    queue.push_back(vertex);
  };
  constexpr size_t kAhead = 8;
  size_t next = 0;
  const auto spread = [&] {
    for (; next < queue.size(); ++next) {
      if (next + kAhead < queue.size()) {
        graph.PrefetchPredecessors(queue[next + kAhead]);
      }
      const double value = table.values[queue[next]];
      for (const Predecessor& before : graph.predecessors(queue[next])) {
        if (table.Ties(before.cheapest + value, ceilings[before.tail])) {
          add(before.tail);
        }
      }
    }
  };
  std::ranges::for_each(target.layout->places().AllAt(target.destination), add);
  spread();
  if (target.give_up_cost < kInfinity) {
    for (const VertexId vertex : graph.vertices()) {
      if (!graph.is_chance(vertex) &&
          table.Ties(target.give_up_cost, ceilings[vertex])) {
        add(vertex);
      }
    }
    spread();
  }
  return std::ranges::all_of(graph.vertices(), [&](VertexId vertex) {
    return table.ranks[vertex] != kUnranked ||
           table.values[vertex] == kInfinity;
  });
}

}  // namespace

Table RankTies(const Target& target, Values values) {
  Table table = {.values = std::move(values),
                 .give_up_cost = target.give_up_cost,
                 .tie = 1e-14};
  if (target.layout->has_negative_costs())
    table.cancelled = LargestTerm(target.layout->graph(), table.values);
  const Values ceilings = Ceilings(target, table.values);
  // Rounding may have parted totals that are equal. The narrowest tie that
  // mends this costs the least.
  while (!Rank(target, ceilings, table) && table.tie < 1e-7) table.tie *= 100;
  return table;
}

}  // namespace recourse
