#include "core/solvers/redraw/rows.h"

namespace recourse {

Rows::Rows(const Target& target, std::span<const VertexId> order,
           const Values& values)
    : graph_(target.layout->graph()),
      give_up_cost_(target.give_up_cost),
      order_(order),
      positions_(graph_.size(), kNone),
      costs_(order.size()),
      giving_up_(order.size()),
      cheapest_(order.size()),
      race_(graph_, give_up_cost_),
      ranking_(graph_) {
  values_.reserve(graph_.size() + 1);
  const auto add = [&](VertexId vertex) {
    positions_[vertex] = static_cast<uint32_t>(values_.size());
    values_.push_back(values[vertex]);
  };
  std::ranges::for_each(order, add);
  for (const VertexId vertex : graph_.vertices()) {
    if (positions_[vertex] == kNone && values[vertex] < kInfinity) add(vertex);
  }
  padding_ = static_cast<uint32_t>(values_.size());
  values_.push_back(0);
  for (uint32_t& position : positions_) position = std::min(position, padding_);

  firsts_.resize(size() + 1);
  for (uint32_t row = 0; row < size(); ++row) {
    const size_t runs = std::max<size_t>(1, graph_.runs()[order_[row]].size());
    firsts_[row + 1] = static_cast<uint32_t>(
        firsts_[row] + (runs + kGroup - 1) / kGroup * kGroup);
  }
  heads_.resize(firsts_.back(), padding_);
  weights_.resize(firsts_.back());
  ranked_at_.resize(firsts_.back());
  margins_.resize(firsts_.back(), kInfinity);
  for (uint32_t row = 0; row < size(); ++row) {
    if (row + kAhead < size()) graph_.PrefetchOptions(order_[row + kAhead]);
    AddRow(row);
    Rank(row);
  }
}

void Rows::AddRow(uint32_t row) {
  double cheapest = give_up_cost_;
  uint32_t* head = &heads_[firsts_[row]];
  for (const Run& run : graph_.runs()[order_[row]]) {
    *head = positions_[run.head];
    cheapest =
        std::min(cheapest, graph_.options(run)[0].cost + IfPadding(*head++));
  }
  cheapest_[row] = cheapest;
}

void Rows::ListUsers(uint32_t row, std::vector<uint32_t>& users) const {
  for (const Predecessor& before : graph_.predecessors(order_[row])) {
    if (positions_[before.tail] < size())
      users.push_back(positions_[before.tail]);
  }
}

// What Race::Weigh does, for any vertex.
Race::Step Rows::RankAny(uint32_t row) {
  const VertexId vertex = order_[row];
  const std::span<const Option> options = graph_.options(vertex);
  terms_.clear();
  for (uint32_t term = firsts_[row]; const Run& run : graph_.runs()[vertex]) {
    terms_.resize(terms_.size() + run.size, term);
    weights_[term] = 0;
    margins_[term++] = kInfinity;
  }
  const auto total = [&](uint32_t i) {
    return options[i].cost + ranked_at_[terms_[i]];
  };
  const bool chance = graph_.is_chance(vertex);
  ranking_.Rank(vertex, [&](uint32_t i) {
    return total(i) < give_up_cost_ ? total(i) : kInfinity;
  });
  double ahead = -kInfinity;
  uint32_t last = kNone;
  const auto keep_behind = [&](const Ranking::Pick& pick) {
    double& margin = margins_[terms_[pick.option]];
    if (!chance && terms_[pick.option] != last)
      margin = std::min(margin, kMarginShare * total(pick.option) - ahead);
  };
  double cost = 0;
  for (const Ranking::Pick& pick : ranking_.taken()) {
    keep_behind(pick);
    ahead = pick.total;
    last = terms_[pick.option];
    weights_[last] += pick.probability;
    cost += pick.probability * options[pick.option].cost;
  }
  if (ranking_.undecided() > 0) {
    ahead = give_up_cost_;
    last = kNone;
  }
  std::ranges::for_each(ranking_.rest(), keep_behind);
  return {cost, ranking_.undecided()};
}

int64_t Rows::Rank(uint32_t row) {
  const uint32_t first = firsts_[row];
  for (size_t i = first; i < firsts_[row + 1]; i += kGroup) {
#pragma GCC unroll 4
    for (size_t k = 0; k < kGroup; ++k) {
      const uint32_t head = heads_[i + k];
      ranked_at_[i + k] = values_[head] + IfPadding(head);
    }
  }
  const VertexId vertex = order_[row];
  const auto [cost, giving_up] =
      graph_.runs().has_odds(vertex)
          ? race_.Weigh(vertex, {&ranked_at_[first], &weights_[first],
                                 &margins_[first]})
          : RankAny(row);
  giving_up_[row] = giving_up;
  costs_[row] = giving_up > 0 ? cost + giving_up * give_up_cost_ : cost;
  return std::ssize(graph_.options(vertex));
}

}  // namespace recourse
