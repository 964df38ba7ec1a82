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
    const size_t runs = std::max<size_t>(1, graph_.runs(order_[row]).size());
    firsts_[row + 1] = static_cast<uint32_t>(
        firsts_[row] + (runs + kGroup - 1) / kGroup * kGroup);
  }
  heads_.resize(firsts_.back(), padding_);
  weights_.resize(firsts_.back());
  guards_.resize(firsts_.back());
  for (uint32_t row = 0; row < size(); ++row) {
    if (row + kAhead < size()) Prefetch(row + kAhead);
    AddRow(row);
    Rank(row);
  }
}

void Rows::AddRow(uint32_t row) {
  double cheapest = give_up_cost_;
  uint32_t* head = &heads_[firsts_[row]];
  for (const Run& run : graph_.runs(order_[row])) {
    *head = positions_[run.head];
    cheapest =
        std::min(cheapest, *head++ == padding_ ? kInfinity : run.cheapest);
  }
  cheapest_[row] = cheapest;
}

template <size_t kLanes>
int64_t Rows::RankRuns(uint32_t row) {
  const std::span<const Run> runs = graph_.runs(order_[row]);
  const uint32_t first = firsts_[row];
  Merge<kLanes> merge;
  for (size_t lane = 0; lane < runs.size(); ++lane) {
    const uint32_t head = heads_[first + lane];
    if (head == padding_) continue;
    merge.Set(lane, graph_, runs[lane], values_[head]);
    guards_[first + lane].ranked_at = values_[head];
  }
  std::array<double, kLanes> weights = {};
  std::array<double, kLanes> margins;
  margins.fill(kInfinity);
  double cost = 0;
  double ahead = -kInfinity;
  size_t last = kLanes;
  int64_t work = kLanes;
  const double undecided = merge.TakeAll(
      graph_, give_up_cost_,
      [&](size_t lane, const Option& option, double total, double probability) {
        // Options of one run keep their order. Adding avoids a branch.
        static constexpr std::array kIfSame = {0.0, kInfinity};
        margins[lane] = std::min(margins[lane],
                                 Margin(total, ahead) + kIfSame[lane == last]);
        weights[lane] += probability;
        cost += probability * option.cost;
        ahead = total;
        last = lane;
        ++work;
      });
  if (undecided > 0) {
    ahead = give_up_cost_;
    last = kLanes;
  }
  for (size_t lane = 0; lane < kLanes; ++lane) {
    weights_[first + lane] = weights[lane];
    guards_[first + lane].margin =
        std::min(margins[lane], Margin(merge.total(lane), ahead));
  }
  if (last < kLanes) guards_[first + last].margin = margins[last];
  SetCost(row, cost, undecided);
  return work;
}

int64_t Rows::RankAny(uint32_t row) {
  const VertexId vertex = order_[row];
  const std::span<const Option> options = graph_.options(vertex);
  terms_.clear();
  for (uint32_t term = firsts_[row]; const Run& run : graph_.runs(vertex)) {
    terms_.resize(terms_.size() + graph_.options(run).size(), term);
    weights_[term] = 0;
    if (heads_[term] != padding_)
      guards_[term] = {.ranked_at = values_[heads_[term]]};
    ++term;
  }
  const auto total = [&](uint32_t i) {
    const uint32_t head = heads_[terms_[i]];
    return head == padding_ ? kInfinity : options[i].cost + values_[head];
  };
  const bool chance = graph_.is_chance(vertex);
  ranking_.Rank(vertex, [&](uint32_t i) {
    return total(i) < give_up_cost_ ? total(i) : kInfinity;
  });
  double ahead = -kInfinity;
  uint32_t last = kNone;
  const auto keep_behind = [&](const Ranking::Pick& pick) {
    double& margin = guards_[terms_[pick.option]].margin;
    if (!chance && terms_[pick.option] != last)
      margin = std::min(margin, Margin(total(pick.option), ahead));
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
  SetCost(row, cost, ranking_.undecided());
  return std::ssize(options);
}

int64_t Rows::Rank(uint32_t row) {
  const size_t terms = heads(row).size();
  if (terms > 2 * kGroup || graph_.is_chance(order_[row]) ||
      !graph_.shares(order_[row]).empty())
    return RankAny(row);
  return terms == kGroup ? RankRuns<kGroup>(row) : RankRuns<2 * kGroup>(row);
}

}  // namespace recourse
