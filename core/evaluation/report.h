// What a solve is worth, beside the fixed route.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/policy/policy.h"
#include "core/solvers/solver.h"

namespace recourse {

struct Report {
  PolicySpec spec;  // As solved.
  std::string cost_unit;
  bool exact = false;
  double solve_seconds = 0;
  Warnings warnings;

  // Where an origin was given.
  std::optional<Estimate> estimate;

  // The policy's and the fixed route's expected cost: from the origin, or else
  // as the mean over the other nodes at which both are finite.
  double policy_cost = kInfinity;
  double fixed_route_cost = kInfinity;

  // The share of the fixed route's cost that is saved, where both are finite.
  std::optional<double> saving() const;
};

// `origin` is a node's id, or "" to report on all of them. It takes about as
// long as three Dijkstras.
absl::StatusOr<Report> MakeReport(const Solver& solver,
                                  const Solution& solution,
                                  const std::string& origin,
                                  const Progress& progress = {});

}  // namespace recourse
