#include "core/solvers/redraw/chain.h"

#include <functional>
#include <queue>
#include <ranges>
#include <utility>

namespace recourse {
namespace {

using ChainMove = ChainState::Move;

class Elimination {
 public:
  explicit Elimination(std::vector<ChainState> states)
      : states_(std::move(states)),
        users_(states_.size()),
        user_counts_(states_.size()),
        eliminated_(states_.size()),
        slots_(states_.size(), kNoSlot) {
    for (uint32_t i = 0; i < states_.size(); ++i) {
      AddMoves(i, std::exchange(states_[i].moves, {}), 1);
    }
  }

  std::optional<std::vector<double>> Visits(std::vector<double> visits,
                                            int64_t& budget) && {
    inflows_.resize(states_.size());
    if (!EliminateAll(budget)) return std::nullopt;
    for (const uint32_t state : order_) {
      for (const ChainMove& move : states_[state].moves)
        visits[move.to] += move.probability * visits[state];
    }
    for (const uint32_t state : std::views::reverse(order_)) {
      const Inflow& inflow = inflows_[state];
      for (const auto& [user, probability] : inflow.users)
        visits[state] += probability * visits[user];
      visits[state] /= inflow.leaving;
    }
    return visits;
  }

  std::optional<std::vector<double>> Solve(int64_t& budget) && {
    if (!EliminateAll(budget)) return std::nullopt;
    std::vector<double> costs(states_.size());
    for (const uint32_t state : std::views::reverse(order_)) {
      costs[state] = states_[state].cost;
      for (const ChainMove& move : states_[state].moves) {
        costs[state] += move.probability * costs[move.to];
      }
    }
    return costs;
  }

 private:
  static constexpr uint32_t kNoSlot = UINT32_MAX;
  static constexpr int64_t kMostMoves = 20'000'000;  // About 500 MB.

  // As a state was when it was eliminated.
  struct Inflow {
    std::vector<ChainMove> users;
    double leaving = 1;
  };

  bool EliminateAll(int64_t& budget) {
    for (uint32_t i = 0; i < states_.size(); ++i) Queue(i);
    while (!queue_.empty()) {
      const auto [fill, state] = queue_.top();
      queue_.pop();
      if (eliminated_[state] || fill != Fill(state)) continue;
      budget -= std::exchange(work_, 0);
      if (budget < fill || moves_made_ + fill > kMostMoves) return false;
      Eliminate(state);
      order_.push_back(state);
    }
    return true;
  }

  int64_t Fill(uint32_t state) const {
    return user_counts_[state] * std::ssize(states_[state].moves);
  }

  void Queue(uint32_t state) { queue_.emplace(Fill(state), state); }

  // Moves to the state itself are dropped: the pivot accounts for them.
  void AddMoves(uint32_t state, const std::vector<ChainMove>& more,
                double weight) {
    std::vector<ChainMove>& moves = states_[state].moves;
    for (uint32_t i = 0; i < moves.size(); ++i) slots_[moves[i].to] = i;
    for (const ChainMove& move : more) {
      if (move.to == state) continue;
      if (slots_[move.to] == kNoSlot) {
        slots_[move.to] = static_cast<uint32_t>(moves.size());
        moves.push_back({move.to, 0});
        users_[move.to].push_back(state);
        ++user_counts_[move.to];
        ++moves_made_;
      }
      moves[slots_[move.to]].probability += weight * move.probability;
    }
    for (const ChainMove& move : moves) slots_[move.to] = kNoSlot;
    work_ += 1 + std::ssize(moves) + std::ssize(more);
  }

  void Eliminate(uint32_t index) {
    eliminated_[index] = true;
    ChainState& state = states_[index];
    double leaving = state.exit;
    for (const ChainMove& move : state.moves) leaving += move.probability;
    if (leaving == 0) {
      state.cost = state.if_trapped;
      state.exit = leaving = 1;
    }
    if (!inflows_.empty()) inflows_[index].leaving = leaving;
    state.cost /= leaving;
    state.exit /= leaving;
    for (ChainMove& move : state.moves) move.probability /= leaving;

    for (const uint32_t user : std::exchange(users_[index], {})) {
      if (eliminated_[user]) continue;
      double weight = 0;
      std::erase_if(states_[user].moves, [&](const ChainMove& move) {
        if (move.to == index) weight = move.probability;
        return move.to == index;
      });
      if (!inflows_.empty()) inflows_[index].users.push_back({user, weight});
      states_[user].cost += weight * state.cost;
      states_[user].exit += weight * state.exit;
      AddMoves(user, state.moves, weight);
      Queue(user);
    }
    for (const ChainMove& move : state.moves) {
      --user_counts_[move.to];
      Queue(move.to);
    }
  }

  using Queued = std::pair<int64_t, uint32_t>;

  std::vector<ChainState> states_;
  std::vector<std::vector<uint32_t>> users_;  // The states that move to each.
  std::vector<int64_t> user_counts_;          // Those not yet eliminated.
  std::vector<bool> eliminated_;
  std::vector<uint32_t> order_;
  std::vector<Inflow> inflows_;  // Kept only to count visits.
  std::vector<uint32_t> slots_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
  int64_t work_ = 0;
  int64_t moves_made_ = 0;
};

}  // namespace

std::optional<std::vector<double>> SolveChain(std::vector<ChainState> states,
                                              int64_t& budget) {
  return Elimination(std::move(states)).Solve(budget);
}

std::optional<std::vector<double>> CountVisits(std::vector<ChainState> states,
                                               std::vector<double> starts,
                                               int64_t& budget) {
  return Elimination(std::move(states)).Visits(std::move(starts), budget);
}

std::vector<ChainState> ChainStatesOf(
    const PolicyChain& chain,
    const std::function<double(const Transition&)>& cost) {
  std::vector<ChainState> states;
  for (const std::vector<Transition>& steps : chain.states) {
    ChainState& state = states.emplace_back();
    for (const Transition& step : steps) {
      state.cost += step.probability * cost(step);
      if (step.to == PolicyChain::kEnd) {
        state.exit += step.probability;
      } else {
        state.moves.push_back({step.to, step.probability});
      }
    }
  }
  return states;
}

}  // namespace recourse
