#include "core/solvers/graph/option_graph.h"

namespace recourse {

void OptionGraph::LinkPredecessors(std::span<const ArcId> arcs) {
  const std::span<const Option> all = options_.items();
  has_negative_costs_ = std::ranges::any_of(
      all, [](const Option& option) { return option.cost < 0; });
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
