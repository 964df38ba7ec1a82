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
      candidates_(graph_.most_options() + 1),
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
  const auto padding = static_cast<uint32_t>(values_.size());
  values_.push_back(0);

  firsts_.reserve(size() + 1);
  heads_.reserve(graph_.predecessor_count() * size() / graph_.size() +
                 (kGroup - 1) * size());
  weights_.reserve(heads_.capacity());
  guards_.reserve(heads_.capacity());
  for (uint32_t row = 0; row < size(); ++row) {
    if (row + kAhead < size()) Prefetch(row + kAhead);
    AddRow(padding);
    Rank(row);
  }
}

// Successive options with one head share a term.
void Rows::AddRow(uint32_t padding) {
  const size_t row = firsts_.size() - 1;
  double cheapest = give_up_cost_;
  uint32_t last = kNone;
  for (const Option& option : graph_.options(order_[row])) {
    const uint32_t head = positions_[option.head];
    if (head == kNone) continue;
    cheapest = std::min(cheapest, option.cost);
    if (head != last) heads_.push_back(head);
    last = head;
  }
  while (heads_.size() % kGroup != 0) heads_.push_back(padding);
  cheapest_[row] = cheapest;
  firsts_.push_back(static_cast<uint32_t>(heads_.size()));
  weights_.resize(heads_.size());
  guards_.resize(heads_.size());
}

// Lists the options in their own order, and clears their terms.
size_t Rows::ListCandidates(uint32_t row) {
  const std::span<const Option> options = graph_.options(order_[row]);
  size_t count = 0;
  uint32_t term = firsts_[row] - 1;
  uint32_t last = kNone;
  for (uint32_t i = 0; i < options.size(); ++i) {
    const uint32_t head = positions_[options[i].head];
    if (head == kNone) continue;
    term += static_cast<uint32_t>(head != last);
    last = head;
    const double value = values_[head];
    weights_[term] = 0;
    guards_[term] = {.ranked_at = value};
    candidates_[count++] = {options[i].cost + value, i, term};
  }
  return count;
}

// Leaves those that a choice vertex may take, best first, and sets the margins.
size_t Rows::SortCandidates(std::span<const Option> options, size_t count) {
  double ceiling = give_up_cost_;
  size_t sure = count;
  candidates_[count] = {give_up_cost_, kNone, kNone};
  for (size_t i = 0; i < count; ++i) {
    const bool is_sure = options[candidates_[i].option].coin == CoinId::kSure;
    const double total = is_sure ? candidates_[i].total : kInfinity;
    sure += (i - sure) * static_cast<size_t>(total < ceiling);
    ceiling = std::min(ceiling, total);
  }
  // The first sure option at the ceiling, or else giving up.
  const Candidate last = candidates_[sure];
  size_t kept = 0;
  for (size_t i = 0; i < count; ++i) {
    const Candidate candidate = candidates_[i];
    const bool below = candidate.total < ceiling;
    KeepBehind(candidate, ceiling, !below & (candidate.term != last.term));
    candidates_[kept] = candidate;
    kept += static_cast<size_t>(below);
  }
  SortByTotal(std::span(candidates_).first(kept));
  if (last.term != kNone) candidates_[kept++] = last;
  for (size_t i = 1; i < kept; ++i) {
    const Candidate& ahead = candidates_[i - 1];
    KeepBehind(candidates_[i], ahead.total, candidates_[i].term != ahead.term);
  }
  return kept;
}

int64_t Rows::RankShares(uint32_t row) {
  const std::span<const Option> options = graph_.options(order_[row]);
  // Spreads the candidates out, so that each is at the index of its option.
  size_t count = ListCandidates(row);
  for (size_t i = options.size(); i-- > 0;) {
    const bool listed = count > 0 && candidates_[count - 1].option == i;
    candidates_[i] =
        listed ? candidates_[--count] : Candidate{kInfinity, kNone, kNone};
  }
  ranking_.Rank(order_[row], [&](uint32_t i) {
    return candidates_[i].total < give_up_cost_ ? candidates_[i].total
                                                : kInfinity;
  });
  Candidate ahead = {-kInfinity, kNone, kNone};
  double cost = 0;
  for (const Ranking::Pick& pick : ranking_.taken()) {
    const Candidate& candidate = candidates_[pick.option];
    weights_[candidate.term] += pick.probability;
    cost += pick.probability * options[pick.option].cost;
    KeepBehind(candidate, ahead.total, candidate.term != ahead.term);
    ahead = candidate;
  }
  const double undecided = giving_up_[row] = ranking_.undecided();
  if (undecided > 0) ahead = {give_up_cost_, kNone, kNone};
  for (const Ranking::Pick& pick : ranking_.rest()) {
    const Candidate& candidate = candidates_[pick.option];
    if (candidate.term != kNone)
      KeepBehind(candidate, ahead.total, candidate.term != ahead.term);
  }
  costs_[row] = undecided > 0 ? cost + undecided * give_up_cost_ : cost;
  return std::ssize(options);
}

int64_t Rows::Rank(uint32_t row) {
  if (!graph_.shares(order_[row]).empty()) return RankShares(row);
  const std::span<const Option> options = graph_.options(order_[row]);
  size_t count = ListCandidates(row);
  if (!graph_.is_chance(order_[row])) count = SortCandidates(options, count);
  double undecided = 1;
  double cost = 0;
  for (const Candidate& candidate : std::span(candidates_).first(count)) {
    const Option& option = options[candidate.option];
    const Coin& coin = graph_.coin(option.coin);
    const double probability = undecided * coin.available;
    weights_[candidate.term] += probability;
    cost += probability * option.cost;
    undecided *= coin.unavailable;
  }
  giving_up_[row] = undecided;
  costs_[row] = undecided > 0 ? cost + undecided * give_up_cost_ : cost;
  return std::ssize(options);
}

}  // namespace recourse
