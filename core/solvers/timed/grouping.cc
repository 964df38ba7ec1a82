#include "core/solvers/timed/grouping.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

namespace recourse {

Grouping::Grouping(std::span<const Steady> periods, int32_t steps) {
  const size_t size = periods[0].graph.size();
  std::vector<std::pair<uint32_t, uint32_t>> quick;
  for (const VertexId tail : Ids<VertexId>(0, size)) {
    if (periods[0].policy->target().IsEnd(tail)) continue;
    for (const Steady& period : periods) {
      for (const Way& way : period.graph.ways(tail)) {
        if (period.graph.fares(way)[0].steps < steps)
          quick.emplace_back(Index(tail), Index(way.head));
      }
    }
  }
  const boost::compressed_sparse_row_graph<> graph(
      boost::edges_are_sorted, quick.begin(), quick.end(), size);
  // Tarjan's algorithm numbers a component after all those that it leads to.
  std::vector<size_t> components(size);
  const size_t count = boost::strong_components(
      graph, boost::make_iterator_property_map(
                 components.begin(), get(boost::vertex_index, graph)));
  for (const size_t component : components)
    groups_.push_back(IdAt<GroupId>(component));
  members_ = IdLists<GroupId, VertexId>::Group(count, [&](const auto& add) {
    for (const VertexId vertex : groups_.ids()) add(groups_[vertex], vertex);
  });
  is_cycle_.resize(count);
  for (const auto& [tail, head] : quick) {
    if (components[tail] == components[head])
      is_cycle_[IdAt<GroupId>(components[tail])] = 1;
  }
}

}  // namespace recourse
