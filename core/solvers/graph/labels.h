// Label-setting passes from the destination. Costs must not be negative. A
// vertex that is not reached keeps the label Infinity.
#pragma once

#include <cstdint>
#include <vector>

#include "core/solvers/graph/expectation.h"
#include "core/solvers/graph/layout.h"
#include "core/solvers/graph/vertex_heap.h"

namespace recourse {

struct Labels {
  Values values;
  std::vector<VertexId> order;  // As settled, from the destination outwards.
};

// Dijkstra's algorithm, with `length(predecessor)` for each arc. It ignores
// the give-up cost.
template <typename Length>
Labels ShortestLabels(const Target& target, const Length& length) {
  const OptionGraph& graph = target.layout->graph();
  Labels labels = {.values = Values(graph.size(), kInfinity)};
  VertexHeap heap(graph.size());
  for (const VertexId place :
       target.layout->places().AllAt(target.destination)) {
    labels.values[place] = 0;
    heap.Offer(place, 0);
  }
  while (!heap.empty()) {
    const auto [label, vertex] = heap.Pop();
    labels.order.push_back(vertex);
    for (const Predecessor& before : graph.predecessors(vertex)) {
      const double through = length(before) + label;
      if (through >= labels.values[before.tail]) continue;
      labels.values[before.tail] = through;
      heap.Offer(before.tail, through);
    }
  }
  return labels;
}

// Shortest on each arc's cheapest outcome.
Labels CheapestLabels(const Target& target);
// Shortest on mean costs, and so only over arcs that never close.
Labels MeanLabels(const Target& target);
double MeanLength(const Layout& layout, const Predecessor& before);
// Shortest on each arc's mean when it is open, or zero where that is negative.
Labels OpenMeanLabels(const Target& target);

// Lowers every value to the give-up cost, except at gates.
void CapValues(const Target& target, Values& values);

// For each node, a bound below the value of every policy, whether costs stay
// or not: the node's own arcs as drawn, and all later ones at their cheapest.
// Costs may be negative.
std::vector<double> OptimisticBounds(const Target& target);

}  // namespace recourse
