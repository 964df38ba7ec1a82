// The expected cost of a Markov chain until it leaves its states.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/policy/chain.h"

namespace recourse {

struct ChainState {
  struct Move {
    uint32_t to;
    double probability;
  };

  double cost = 0;          // Expected for one step, with what follows an exit.
  double exit = 0;          // The probability of leaving the chain.
  std::vector<Move> moves;  // A state may be named more than once.
  // The result for a state of a class that the chain can never leave.
  double if_trapped = 0;
};

// Solves x = cost + P x by eliminating states, those with the least fill
// first. As Grassmann, Taksar and Heyman do, it finds each pivot as a sum of
// probabilities and never as 1 − p. So it keeps full precision on a cycle that
// is left once in 10^12 turns, where a general sparse solver would not.
//
// It takes its work from `budget`, and gives nothing where that runs out.
std::optional<std::vector<double>> SolveChain(std::vector<ChainState> states,
                                              int64_t& budget);

// The expected visits to each state, where `starts` of them begin there. It
// solves the transposed equations in the same way. No class may be a trap.
std::optional<std::vector<double>> CountVisits(std::vector<ChainState> states,
                                               std::vector<double> starts,
                                               int64_t& budget);

std::vector<ChainState> ChainStatesOf(
    const PolicyChain& chain,
    const std::function<double(const Transition&)>& cost);

}  // namespace recourse
