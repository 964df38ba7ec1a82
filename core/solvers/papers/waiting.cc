#include "core/solvers/papers/waiting.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/status.h"

namespace recourse {
namespace {

double Mix(const std::vector<double>& weights, const StateValues& values) {
  double sum = 0;
  for (size_t k = 0; k < values.size(); ++k) {
    if (weights[k] > 0) sum += weights[k] * values[k];
  }
  return sum;
}

// For a colouring: what follows a wait in each state, until a green one comes.
// Turning a state red is a rank-one update, in O(K²).
class Colouring {
 public:
  // The states that cannot go start red.
  explicit Colouring(const WaitProblem& problem)
      : go_(problem.go),
        exits_(problem.transitions),
        waits_(go_.size(), 1),
        red_(go_.size()) {
    for (size_t state = 0; state < go_.size(); ++state) {
      if (go_[state] == kInfinity) TurnRed(state);
    }
  }

  // It stays green if waiting there would never end.
  void TurnRed(size_t state) {
    std::vector<double> exits = exits_[state];
    exits[state] = 0;
    const double leaving = std::accumulate(exits.begin(), exits.end(), 0.0);
    if (leaving == 0) return;
    red_[state] = true;
    const double waits = waits_[state];
    for (size_t other = 0; other < go_.size(); ++other) {
      const double weight = std::exchange(exits_[other][state], 0) / leaving;
      waits_[other] += weight * waits;
      for (size_t k = 0; k < go_.size(); ++k)
        exits_[other][k] += weight * exits[k];
    }
  }

  // A green state is better red at any waiting cost below this.
  double Threshold(size_t state) const {
    if (red_[state] || go_[state] == kInfinity) return -kInfinity;
    double gain = 0;
    for (size_t k = 0; k < go_.size(); ++k) {
      if (exits_[state][k] > 0)
        gain += exits_[state][k] * (go_[state] - go_[k]);
    }
    return gain / waits_[state];
  }

  WaitPiece Lines(double from, double to) const {
    WaitPiece piece = {from, to, go_, StateValues(go_.size())};
    for (size_t state = 0; state < go_.size(); ++state) {
      if (!red_[state]) continue;
      piece.intercepts[state] = Mix(exits_[state], go_);
      piece.slopes[state] = waits_[state];
    }
    return piece;
  }

 private:
  const StateValues& go_;
  Matrix exits_;
  StateValues waits_;
  std::vector<bool> red_;
};

}  // namespace

absl::StatusOr<StateValues> ApproximateSuccessively(const WaitProblem& problem,
                                                    const WaitTrace& trace) {
  const size_t states = problem.go.size();
  if (std::ranges::min(problem.go) == kInfinity) return problem.go;
  if (problem.wait_cost == 0 || std::ranges::max(problem.go) == kInfinity) {
    return Invalid(
        "successive approximation needs a waiting cost above zero, and a way "
        "on in every state");
  }
  StateValues values = problem.go;
  for (size_t work = 0; work < 200'000'000; work += states * states) {
    if (trace) trace(values);
    StateValues next = problem.go;
    double fall = 0;
    for (size_t state = 0; state < states; ++state) {
      next[state] =
          std::min(next[state],
                   problem.wait_cost + Mix(problem.transitions[state], values));
      fall = std::max(fall, values[state] - next[state]);
    }
    // Each wait still to come costs C, and can hide no more than this.
    if (fall <= 1e-9 * problem.wait_cost) return next;
    values = std::move(next);
  }
  return Exhausted(
      "successive approximation does not settle; use \"policy-iteration\"");
}

StateValues IterateColours(const WaitProblem& problem, const WaitTrace& trace) {
  Colouring colouring(problem);
  for (size_t iteration = 0;; ++iteration) {
    WaitPiece lines = colouring.Lines(0, 0);
    std::vector<size_t> turning;
    for (size_t state = 0; state < problem.go.size(); ++state) {
      lines.intercepts[state] += problem.wait_cost * lines.slopes[state];
      if (problem.wait_cost < colouring.Threshold(state))
        turning.push_back(state);
    }
    if (trace) trace(lines.intercepts);
    if (turning.empty() || iteration == problem.go.size())
      return lines.intercepts;
    for (const size_t state : turning) colouring.TurnRed(state);
  }
}

absl::StatusOr<StateValues> SolveTwoStates(const WaitProblem& problem) {
  StateValues values = problem.go;
  if (values.size() > 2)
    return Invalid("the closed form is for two states, not {}", values.size());
  if (values.size() < 2) return values;
  const size_t better = values[0] <= values[1] ? 0 : 1;
  const double leaving = problem.transitions[1 - better][better];
  if (leaving > 0) {
    values[1 - better] = std::min(values[1 - better],
                                  values[better] + problem.wait_cost / leaving);
  }
  return values;
}

std::vector<WaitPiece> SweepOneNode(const WaitProblem& problem) {
  Colouring colouring(problem);
  std::vector<WaitPiece> pieces;
  for (double to = kInfinity; to > 0;) {
    std::pair<double, size_t> next = {0, 0};
    for (size_t state = 0; state < problem.go.size(); ++state) {
      next = std::max(next, {colouring.Threshold(state), state});
    }
    if (next.first < to * (1 - 1e-12)) {
      pieces.push_back(colouring.Lines(next.first, to));
      to = next.first;
    }
    if (to > 0) colouring.TurnRed(next.second);
  }
  std::ranges::reverse(pieces);
  return pieces;
}

}  // namespace recourse
