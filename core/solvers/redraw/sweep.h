// Values and colours as functions of the waiting cost, under `redraw`. Each is
// concave and piecewise linear.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/solvers/solver.h"

namespace recourse {

struct SweepQuery {
  PolicySpec spec;
  std::string origin;  // Optional.
  // The node whose waiting cost varies. Where empty, all that have one share
  // it.
  std::string node;
  int most_breakpoints = 1000;
};

struct SweepPiece {
  double from;
  double to;
  double intercept;
  double slope;                  // The expected number of waits.
  std::optional<Action> action;  // In a state.
  std::string arc;               // For kGo.
};

struct SweepCurve {
  std::string node;
  std::optional<int> state;  // Nothing for the value on arrival.
  std::vector<SweepPiece> pieces;
};

// Curves for the origin, and for each node that varies and each of its states,
// where they are finite. One node that no trip comes back to takes O(K³). Any
// other case takes three solves for each breakpoint, which are sought up to a
// million times the network's values.
absl::StatusOr<std::vector<SweepCurve>> SweepWaitingCost(
    const Solver& solver, const SweepQuery& query,
    const Progress& progress = {});

}  // namespace recourse
