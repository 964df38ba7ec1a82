// How much time a trip should be given.
#pragma once

#include <optional>
#include <vector>

#include "core/policy/policy.h"

namespace recourse {

inline constexpr double kUsualConfidence = 0.95;

// The chance of being on time against the budget, up to a policy's deadline.
// With periods, each budget is that of a trip which must end at the same
// instant.
struct LeaveBy {
  struct Row {
    double budget = 0;
    double on_time = 0;
    double fixed_route_on_time = 0;
  };

  // At each budget where either chance changes, or else a thousand of these.
  std::vector<Row> rows;
  double confidence = kUsualConfidence;
  // The least that give this chance, where any does.
  std::optional<double> least_budget;
  std::optional<double> fixed_route_least_budget;
};

// Both policies must have a deadline.
LeaveBy WhenToLeave(const Policy& policy, const Policy& fixed_route,
                    NodeId origin, double confidence);

}  // namespace recourse
