// Whether to go or wait at one node, after Psaraftis and Tsitsiklis (1993):
//
//   X(m) = min( go(m), C + Σ p(m, k) X(k) )
//
// A state is *green* where it goes, and *red* where it waits.
#pragma once

#include <functional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/network.h"

namespace recourse {

struct WaitProblem {
  std::vector<double> go;  // Infinity where it cannot.
  Matrix transitions;
  double wait_cost;
};

using StateValues = std::vector<double>;
// Gets the values at each iteration.
using WaitTrace = std::function<void(const StateValues&)>;

// Their table 1. It runs until the error is proved under 1e-9 of each value,
// and refuses free waiting and states that cannot go.
absl::StatusOr<StateValues> ApproximateSuccessively(
    const WaitProblem& problem, const WaitTrace& trace = {});

// Their table 2. O(K³), as a red state never turns green again.
StateValues IterateColours(const WaitProblem& problem,
                           const WaitTrace& trace = {});

// It refuses more than two states.
absl::StatusOr<StateValues> SolveTwoStates(const WaitProblem& problem);

// The values as functions of the waiting cost, between two costs at which a
// state changes colour. A red state has a slope.
struct WaitPiece {
  double from;
  double to;
  StateValues intercepts;
  StateValues slopes;
};

// The parametric method, from a waiting cost of zero upwards. O(K³).
std::vector<WaitPiece> SweepOneNode(const WaitProblem& problem);

}  // namespace recourse
