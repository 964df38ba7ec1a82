#include "core/solvers/timed/way_graph.h"

#include <algorithm>
#include <cmath>

namespace recourse {

int32_t TimeGrid::Steps(double cost) const {
  constexpr double kDivision = 1e-12;  // 0.3 is three steps of 0.1.
  if (cost <= 0) return 0;
  const double steps = std::min<double>(cost / step, kNever);
  switch (rounding) {
    case Rounding::kUp:
      return std::max(1,
                      static_cast<int32_t>(std::ceil(steps * (1 - kDivision))));
    case Rounding::kNearest:
      return std::max(1, static_cast<int32_t>(std::round(steps)));
    default:
      return static_cast<int32_t>(steps * (1 + kDivision));
  }
}

WayGraph::WayGraph(const Layout& layout, const TimeGrid& grid) {
  const OptionGraph& graph = layout.graph();
  fares_.reserve(graph.option_count());
  ways_.Reserve(graph.predecessor_count());
  for (const VertexId vertex : graph.vertices()) {
    const std::span<const Option> options = graph.options(vertex);
    const std::span<const ArcId> arcs = layout.ArcsOf(vertex);
    uint32_t count = 0;
    for (size_t i = 0; i < options.size(); ++i) {
      const Option& option = options[i];
      fares_.push_back(
          {option.cost, graph.coin(option.coin), grid.Steps(option.cost)});
      ++count;
      if (i + 1 < arcs.size() && arcs[i] != kNo<ArcId> &&
          arcs[i + 1] == arcs[i])
        continue;
      ways_.Add({option.head, arcs[i],
                 static_cast<uint32_t>(fares_.size()) - count, count});
      count = 0;
    }
    ways_.EndList();
  }
  ways_in_ = IdLists<VertexId, WayIn>::Group(size(), [&](const auto& add) {
    for (const VertexId tail : graph.vertices()) {
      for (const Way& way : ways(tail))
        add(way.head, {tail, fares(way)[0].steps, fares(way)[0].cost});
    }
  });
}

}  // namespace recourse
