#include "core/solvers/table/unfold.h"

#include <algorithm>

#include "core/solvers/graph/ranking.h"

namespace recourse {
namespace {

using Kind = Transition::Kind;

class Unfolder {
 public:
  Unfolder(const Target& target, const Table& table,
           const Preference& preference)
      : target_(target),
        layout_(*target.layout),
        graph_(layout_.graph()),
        table_(table),
        preference_(preference),
        ranking_(graph_),
        states_(graph_.size(), PolicyChain::kEnd) {}

  PolicyChain Run(std::span<const VertexId> starts) && {
    for (const VertexId start : starts) chain_.starts.push_back(StateOf(start));
    while (chain_.states.size() < vertices_.size()) {
      const VertexId vertex = vertices_[chain_.states.size()];
      chain_.states.emplace_back();
      Expand(vertex);
    }
    return std::move(chain_);
  }

 private:
  uint32_t StateOf(VertexId vertex) {
    if (states_[vertex] == PolicyChain::kEnd && !target_.IsEnd(vertex)) {
      states_[vertex] = static_cast<uint32_t>(vertices_.size());
      vertices_.push_back(vertex);
    }
    return states_[vertex];
  }

  // Only a table with ties breaks them by rank, as its decisions do.
  void Rank(VertexId vertex) {
    const std::span<const Option> options = graph_.options(vertex);
    const std::span<const ArcId> arcs = layout_.ArcsOf(vertex);
    const auto rank = [&](uint32_t i) { return table_.rank(options[i].head); };
    const double price = table_.give_up_cost;
    ranking_.Rank(
        vertex,
        [&](uint32_t i) {
          const double total = preference_(vertex, options[i], arcs[i]);
          const bool ties = table_.tie > 0 && table_.Ties(price, total);
          const bool goes = table_.Ties(total, price) &&
                            (!ties || rank(i) < table_.give_up_rank(vertex));
          return goes ? total : kInfinity;
        },
        [&](const Ranking::Pick& a, const Ranking::Pick& b) {
          return table_.tie > 0 && a.total < kInfinity &&
                 table_.Ties(a.total, b.total) &&
                 rank(a.option) < rank(b.option);
        });
  }

  void Expand(VertexId vertex) {
    Rank(vertex);
    const Network& network = layout_.network();
    const VertexId place = graph_.place_of(vertex);
    const NodeId node = layout_.places().node(place);
    for (const Ranking::Pick& pick : ranking_.taken()) {
      const Option& option = graph_.options(vertex)[pick.option];
      const ArcId arc = layout_.ArcsOf(vertex)[pick.option];
      if (arc == kNo<ArcId>) {
        Add({graph_.is_chance(vertex) ? Kind::kDraw : Kind::kWait,
             StateOf(option.head),
             pick.probability,
             option.cost,
             {arc, node}});
        continue;
      }
      const Link link = {
          arc, network.from(arc) == node ? network.to(arc) : network.from(arc)};
      if (layout_.drawing() != Drawing::kGivenUnseen) {
        Add({Kind::kGo, StateOf(option.head), pick.probability, option.cost,
             link});
        continue;
      }
      const std::span<const double> odds =
          OddsAt(network, layout_.places(), place, arc);
      for (uint32_t k = 0; k < odds.size(); ++k) {
        if (odds[k] == 0) continue;
        Add({Kind::kGo, StateOf(layout_.places().Head(link, k)),
             pick.probability * odds[k], network.costs(arc)[k], link});
      }
    }
    if (ranking_.undecided() == 0) return;
    Add({Kind::kGiveUp,
         PolicyChain::kEnd,
         ranking_.undecided(),
         table_.give_up_cost,
         {kNo<ArcId>, node}});
  }

  void Add(const Transition& transition) {
    chain_.states.back().push_back(transition);
  }

  const Target& target_;
  const Layout& layout_;
  const OptionGraph& graph_;
  const Table& table_;
  const Preference& preference_;
  Ranking ranking_;
  IdVector<VertexId, uint32_t> states_;
  std::vector<VertexId> vertices_;
  PolicyChain chain_;
};

}  // namespace

Preference ByValue(const Table& table) {
  return [&table](VertexId, const Option& option, ArcId) {
    return option.cost + table.values[option.head];
  };
}

PolicyChain UnfoldTable(const Target& target, const Table& table,
                        const Preference& preference,
                        std::span<const VertexId> starts) {
  return Unfolder(target, table, preference).Run(starts);
}

}  // namespace recourse
