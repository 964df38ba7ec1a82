#include "core/solvers/timed/free_cycle.h"

#include <numeric>

#include "core/base/status.h"
#include "core/solvers/redraw/chain.h"

namespace recourse {

absl::Status FreeCycleSolver::Solve(GroupId group) {
  group_ = group;
  members_ = table_.model().order().members(group);
  if (rows_.size() < members_.size()) rows_.resize(members_.size());
  for (uint32_t i = 0; i < members_.size(); ++i) slots_[members_[i]] = i;
  // Stopping is better than this, so no choice stays in the group.
  labels_.assign(members_.size(), {.cost = kInfinity});
  Store();
  for (size_t round = 0; Improve(round == 0) && round < 100 + members_.size();
       ++round) {
    budget_ -= 32 * std::ssize(members_);
    if (budget_ < 0 || !Evaluate()) {
      return Exhausted(
          "the cycles that take no time are too large to solve; the method "
          "\"forward\" takes none");
    }
    Store();
  }
  Rank();
  Store();
  return absl::OkStatus();
}

bool FreeCycleSolver::Improve(bool first) {
  const Grouping& order = table_.model().order();
  bool changed = false;
  for (size_t i = 0; i < members_.size(); ++i) {
    Row& row = candidate_;
    row.paid = {};
    row.leaves = 0;
    row.stays.clear();
    const TimeLabel label = backup_.Evaluate(
        members_[i], [&](VertexId head, const Fare& fare,
                         const TimeLabel& through, double probability) {
          if (head != kNo<VertexId> && fare.steps == 0 &&
              order.group(head) == group_) {
            row.paid.cost += probability * fare.cost;
            row.stays.push_back({slots_[head], probability});
          } else {
            row.paid.Add(through, probability);
            row.leaves += probability;
          }
        });
    if (!first && !IsBetter(table_.aim(), label, labels_[i], kLabelTie))
      continue;
    std::swap(rows_[i], candidate_);
    changed = true;
  }
  return changed;
}

bool FreeCycleSolver::Evaluate() {
  constexpr size_t kFew = 24;
  if (members_.size() > kFew) return EvaluateMany();
  EvaluateFew();
  return true;
}

// The elimination of SolveChain, on a dense matrix with a column for leaving.
void FreeCycleSolver::EvaluateFew() {
  const size_t size = members_.size();
  matrix_.assign(size * (size + 1), 0);
  const auto row = [&](size_t i) {
    return std::span(matrix_).subspan(i * (size + 1), size + 1);
  };
  for (size_t i = 0; i < size; ++i) {
    labels_[i] = rows_[i].paid;
    row(i)[size] = rows_[i].leaves;
    for (const auto& [slot, probability] : rows_[i].stays)
      row(i)[slot] += probability;
  }
  for (size_t i = 0; i < size; ++i) {
    const std::span<double> onward = row(i).subspan(i + 1);
    const double pivot = std::accumulate(onward.begin(), onward.end(), 0.0);
    if (pivot == 0) {  // Only rounding can make a policy stay for ever.
      labels_[i] = table_.Stop();
      onward.back() = 1;
    } else {
      labels_[i].on_time /= pivot;
      labels_[i].cost /= pivot;
      for (double& probability : onward) probability /= pivot;
    }
    for (size_t user = i + 1; user < size; ++user) {
      const double share = row(user)[i];
      if (share == 0) continue;
      labels_[user].Add(labels_[i], share);
      for (size_t j = i + 1; j <= size; ++j) row(user)[j] += share * row(i)[j];
    }
  }
  for (size_t i = size; i-- > 0;) {
    for (size_t j = i + 1; j < size; ++j) {
      if (row(i)[j] > 0) labels_[i].Add(labels_[j], row(i)[j]);
    }
  }
}

bool FreeCycleSolver::EvaluateMany() {
  for (const auto part : {&TimeLabel::on_time, &TimeLabel::cost}) {
    std::vector<ChainState> states(members_.size());
    for (size_t i = 0; i < states.size(); ++i) {
      states[i] = {.cost = rows_[i].paid.*part,
                   .exit = rows_[i].leaves,
                   .if_trapped = table_.Stop().*part};
      for (const auto& [slot, probability] : rows_[i].stays)
        states[i].moves.push_back({slot, probability});
    }
    const std::optional<std::vector<double>> solved =
        SolveChain(std::move(states), budget_);
    if (!solved) return false;
    for (size_t i = 0; i < labels_.size(); ++i) labels_[i].*part = (*solved)[i];
  }
  return true;
}

// Also passes on the risk of being stranded.
void FreeCycleSolver::Rank() {
  ranks_.clear();
  for (size_t i = 0; i < labels_.size(); ++i) {
    ranks_.push_back(rows_[i].leaves > 0 ? 1 : labels_.size() + 1);
    labels_[i].strands = rows_[i].paid.strands;
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < labels_.size(); ++i) {
      for (const auto& [next, probability] : rows_[i].stays) {
        if (ranks_[next] + 1 >= ranks_[i] &&
            labels_[next].strands <= labels_[i].strands)
          continue;
        ranks_[i] = std::min(ranks_[i], ranks_[next] + 1);
        labels_[i].strands |= labels_[next].strands;
        changed = true;
      }
    }
  }
  for (size_t i = 0; i < ranks_.size(); ++i)
    table_.SetRank(members_[i], backup_.left(), ranks_[i]);
}

void FreeCycleSolver::Store() {
  for (size_t i = 0; i < members_.size(); ++i)
    table_.Set(members_[i], backup_.left(), labels_[i]);
}

}  // namespace recourse
