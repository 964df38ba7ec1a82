#include "core/solvers/graph/option_graph.h"

namespace recourse {

void OptionGraph::LinkPredecessors(std::span<const ArcId> arcs) {
  const std::span<const Option> all = options_.items();
  least_cost_ = kInfinity;
  for (const Option& option : all)
    least_cost_ =
        std::min(least_cost_, option.cost == 0 ? kInfinity : option.cost);
  predecessors_ =
      IdLists<VertexId, Predecessor>::Group(size(), [&](const auto& add) {
        for (const VertexId tail : vertices()) {
          const size_t end = first_option(tail) + options(tail).size();
          for (size_t first = first_option(tail), last = first; first < end;
               first = ++last) {
            while (last + 1 < end && arcs[first] != kNo<ArcId> &&
                   arcs[last + 1] == arcs[first] &&
                   all[last].coin != CoinId::kSure) {
              ++last;
            }
            double mean = all[last].cost;
            for (size_t i = last; i-- > first;) {
              mean = coin(all[i].coin).available * all[i].cost +
                     coin(all[i].coin).unavailable * mean;
            }
            add(all[first].head,
                {tail, arcs[first], all[first].cost, mean, all[last].cost});
          }
        }
      });
  runs_ = Runs(*this);
  FindFreeVertices();
}

// Peels off the vertices from which no free option leads to one that is left.
void OptionGraph::FindFreeVertices() {
  IdVector<VertexId, uint32_t> free_ways(size());
  for (const Predecessor& way : predecessors_.items()) {
    if (way.cheapest == 0) ++free_ways[way.tail];
  }
  std::vector<VertexId> peeled;
  for (const VertexId vertex : vertices()) {
    if (free_ways[vertex] == 0) peeled.push_back(vertex);
  }
  for (size_t i = 0; i < peeled.size(); ++i) {
    for (const Predecessor& way : predecessors(peeled[i])) {
      if (way.cheapest == 0 && --free_ways[way.tail] == 0)
        peeled.push_back(way.tail);
    }
  }
  free_vertices_.clear();
  for (const VertexId vertex : vertices()) {
    if (free_ways[vertex] > 0) free_vertices_.push_back(vertex);
  }
}

std::vector<VertexId> OptionGraph::ChangedSince(const OptionGraph& old) const {
  const auto same = [&](const Option& ours, const Option& theirs) {
    return ours.cost == theirs.cost && ours.head == theirs.head &&
           coin(ours.coin) == old.coin(theirs.coin);
  };
  std::vector<VertexId> changed;
  for (const VertexId vertex : vertices()) {
    if (!std::ranges::equal(options(vertex), old.options(vertex), same) ||
        !std::ranges::equal(shares(vertex), old.shares(vertex))) {
      changed.push_back(vertex);
    }
  }
  return changed;
}

OptionGraph OptionGraph::Repriced(std::span<const ArcId> arcs,
                                  const Price& price) const {
  OptionGraph graph = *this;
  graph.options_ = {};
  graph.options_.Reserve(option_count());
  const ArcId* arc = arcs.data();
  for (const VertexId tail : vertices()) {
    for (const Option& option : options(tail)) {
      graph.options_.Add(
          {price(tail, option, *arc++), option.head, option.coin});
    }
    graph.options_.EndList();
  }
  graph.LinkPredecessors(arcs);
  return graph;
}

}  // namespace recourse
