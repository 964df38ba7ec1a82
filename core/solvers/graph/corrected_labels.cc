#include "core/solvers/graph/corrected_labels.h"

#include <cmath>
#include <deque>

namespace recourse {
namespace {

// The labelled vertices, each after the one that it leads to. Those on a cycle,
// or behind one, are left out.
std::vector<VertexId> TreeOrder(
    const Target& target, const Values& values,
    const IdVector<VertexId, VertexId>& successors) {
  const auto children =
      IdLists<VertexId, VertexId>::Group(values.size(), [&](const auto& add) {
        for (const VertexId vertex : values.ids()) {
          if (successors[vertex] != kNo<VertexId>)
            add(successors[vertex], vertex);
        }
      });
  std::vector<VertexId> order =
      target.layout->places().AllAt(target.destination);
  for (const VertexId vertex : values.ids()) {
    if (successors[vertex] == kNo<VertexId> && values[vertex] < kInfinity &&
        !target.IsEnd(vertex)) {
      order.push_back(vertex);
    }
  }
  for (size_t i = 0; i < order.size(); ++i) {
    for (const VertexId child : children[order[i]]) order.push_back(child);
  }
  return order;
}

}  // namespace

std::optional<Labels> CorrectedLabels(
    const Target& target,
    const std::function<double(const Predecessor&)>& length) {
  const OptionGraph& graph = target.layout->graph();
  Values values(graph.size(), kInfinity);
  for (const VertexId vertex : graph.vertices()) {
    if (!target.layout->places().IsGate(vertex) && !target.IsEnd(vertex)) {
      values[vertex] = target.give_up_cost;
    }
  }
  for (const VertexId end : target.layout->places().AllAt(target.destination))
    values[end] = 0;
  IdVector<VertexId, VertexId> successors(graph.size(), kNo<VertexId>);
  IdVector<VertexId, bool> queued(graph.size());
  std::deque<VertexId> queue;
  for (const VertexId vertex : graph.vertices()) {
    queued[vertex] = values[vertex] < kInfinity;
    if (queued[vertex]) queue.push_back(vertex);
  }
  const auto has_cycle = [&] {
    const auto unlabelled =
        static_cast<size_t>(std::ranges::count(values, kInfinity));
    return TreeOrder(target, values, successors).size() + unlabelled <
           values.size();
  };
  for (size_t scans = 1; !queue.empty(); ++scans) {
    const VertexId head = queue.front();
    queue.pop_front();
    queued[head] = false;
    for (const Predecessor& before : graph.predecessors(head)) {
      const double step = length(before);
      // Costs that sum to zero as typed may sum to a little less as doubles.
      const double rounding = 1e-13 * (std::abs(step) + std::abs(values[head]));
      if (step + values[head] + rounding >= values[before.tail] ||
          target.IsEnd(before.tail)) {
        continue;
      }
      values[before.tail] = step + values[head];
      successors[before.tail] = head;
      if (!queued[before.tail]) queue.push_back(before.tail);
      queued[before.tail] = true;
    }
    if (scans % graph.size() == 0 && has_cycle()) return std::nullopt;
  }
  std::vector<VertexId> order = TreeOrder(target, values, successors);
  return Labels{std::move(values), std::move(order)};
}

}  // namespace recourse
