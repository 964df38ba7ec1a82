#include "core/solvers/graph/labels.h"

#include <algorithm>

#include "core/solvers/graph/corrected_labels.h"

namespace recourse {

Labels CheapestLabels(const Target& target) {
  return ShortestLabels(
      target, [](const Predecessor& before) { return before.cheapest; });
}

double MeanLength(const Layout& layout, const Predecessor& before) {
  return before.arc == kNo<ArcId> ? 0 : layout.mean(before.arc);
}

Labels MeanLabels(const Target& target) {
  return ShortestLabels(target, [&](const Predecessor& before) {
    return MeanLength(*target.layout, before);
  });
}

Labels OpenMeanLabels(const Target& target) {
  return ShortestLabels(target, [&](const Predecessor& before) {
    return before.arc == kNo<ArcId>
               ? 0
               : std::max(0.0, target.layout->open_mean(before.arc));
  });
}

void CapValues(const Target& target, Values& values) {
  if (target.give_up_cost == kInfinity) return;
  for (const VertexId vertex : values.ids()) {
    if (target.layout->places().IsGate(vertex)) continue;
    values[vertex] = std::min(values[vertex], target.give_up_cost);
  }
}

std::vector<double> OptimisticBounds(const Target& target) {
  std::optional<Labels> labels =
      target.layout->has_negative_costs()
          ? CorrectedLabels(target, &Predecessor::cheapest)
          : CheapestLabels(target);
  if (!labels) {
    std::vector<double> none(target.layout->network().node_count(), -kInfinity);
    none[Index(target.destination)] = 0;
    return none;
  }
  Values& cheapest = labels->values;
  CapValues(target, cheapest);
  Expectation expectation(target.layout->graph(), target.give_up_cost);
  std::vector<double> bounds;
  for (const NodeId node : target.layout->network().nodes()) {
    bounds.push_back(
        node == target.destination
            ? 0
            : expectation.Evaluate(Places::Start(node), cheapest).value);
  }
  return bounds;
}

}  // namespace recourse
