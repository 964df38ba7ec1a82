// What a solve is worth, beside the fixed route.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/evaluation/leave_by.h"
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
  std::optional<double> fixed_route_standard_error;  // Where it is sampled.

  // Where no origin was given: see Survey.
  std::vector<double> values;
  std::vector<double> on_time;

  // With an origin, and a deadline or a latest arrival.
  std::optional<double> fixed_route_on_time;
  std::optional<LeaveBy> leave_by;  // With an origin and a deadline.

  // The share of the fixed route's cost that is saved, where both are finite.
  std::optional<double> saving() const;
};

// `origin` is a node's id, or "" to report on all of them. For a table it
// takes about as long as three Dijkstras; other policies may plan or drive.
absl::StatusOr<Report> MakeReport(const Solver& solver,
                                  const Solution& solution,
                                  const std::string& origin,
                                  const Progress& progress = {},
                                  double confidence = kUsualConfidence);

}  // namespace recourse
