#include "core/solvers/redraw/tie_ranks.h"

#include <algorithm>
#include <vector>

namespace recourse {
namespace {

// For each of the vertices, the least total that it is sure of.
Values Ceilings(const Target& target, const Values& values,
                std::span<const VertexId> vertices) {
  const OptionGraph& graph = target.layout->graph();
  Values ceilings(graph.size(), kInfinity);
  for (const VertexId vertex : vertices) {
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

// Ranks these vertices, and gives all others the rank zero. Returns whether
// each that has a finite value got a rank.
bool Rank(const Target& target, std::span<const VertexId> vertices,
          const Values& ceilings, Table& table) {
  const OptionGraph& graph = target.layout->graph();
  table.ranks.assign(graph.size(), 0);
  for (const VertexId vertex : vertices)
    table.ranks[vertex] = target.IsEnd(vertex) ? 0 : kUnranked;
  std::vector<VertexId> queue;
  const auto add = [&](VertexId vertex) {
    if (table.ranks[vertex] != kUnranked || table.values[vertex] == kInfinity)
      return;
    queue.push_back(vertex);
    table.ranks[vertex] = static_cast<uint32_t>(queue.size());
  };
  size_t next = 0;
  const auto spread = [&] {
    for (; next < queue.size(); ++next) {
      const double value = table.values[queue[next]];
      for (const Predecessor& before : graph.predecessors(queue[next])) {
        if (table.Ties(before.cheapest + value, ceilings[before.tail]))
          add(before.tail);
      }
    }
  };
  for (const VertexId vertex : vertices) {
    for (const Option& option : graph.options(vertex)) {
      const double total = option.cost + table.values[option.head];
      if (table.ranks[option.head] == 0 && total < kInfinity &&
          table.Ties(total, ceilings[vertex]))
        add(vertex);
    }
  }
  spread();
  if (target.give_up_cost < kInfinity) {
    for (const VertexId vertex : vertices) {
      if (!graph.is_chance(vertex) &&
          table.Ties(target.give_up_cost, ceilings[vertex]))
        add(vertex);
    }
    spread();
  }
  return std::ranges::all_of(vertices, [&](VertexId vertex) {
    return table.ranks[vertex] != kUnranked ||
           table.values[vertex] == kInfinity;
  });
}

}  // namespace

Table RankTies(const Target& target, Values values) {
  const OptionGraph& graph = target.layout->graph();
  Table table = {.values = std::move(values),
                 .give_up_cost = target.give_up_cost,
                 .tie = 1e-14};
  if (graph.has_negative_costs())
    table.cancelled = LargestTerm(graph, table.values);
  std::vector<VertexId> vertices(graph.free_vertices().begin(),
                                 graph.free_vertices().end());
  // A cost that is lost beside some value is as good as free.
  const double lost_beside = 1e7 * graph.least_cost();
  if (graph.has_negative_costs() ||
      std::ranges::any_of(table.values, [&](double value) {
        return value > lost_beside && value < kInfinity;
      })) {
    vertices.clear();
    std::ranges::copy(graph.vertices(), std::back_inserter(vertices));
  }
  if (vertices.empty()) return table;
  const Values ceilings = Ceilings(target, table.values, vertices);
  // Rounding may have parted totals that are equal. The narrowest tie that
  // mends this costs the least.
  while (!Rank(target, vertices, ceilings, table) && table.tie < 1e-7)
    table.tie *= 100;
  return table;
}

}  // namespace recourse
