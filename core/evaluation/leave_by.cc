#include "core/evaluation/leave_by.h"

#include <algorithm>
#include <iterator>

namespace recourse {
namespace {

std::optional<double> LeastBudget(const std::vector<BudgetChance>& chances,
                                  double confidence) {
  for (const auto& [budget, on_time] : chances) {
    if (on_time >= confidence * (1 - 1e-11)) return budget;
  }
  return std::nullopt;
}

double ChanceWithin(const std::vector<BudgetChance>& chances, double budget) {
  return std::prev(std::ranges::upper_bound(chances, budget, {},
                                            &BudgetChance::budget))
      ->on_time;
}

}  // namespace

LeaveBy WhenToLeave(const Policy& policy, const Policy& fixed_route,
                    NodeId origin, double confidence) {
  constexpr size_t kMostRows = 1000;
  const std::vector<BudgetChance> ours = policy.ChancesByBudget(origin);
  const std::vector<BudgetChance> fixed = fixed_route.ChancesByBudget(origin);
  std::vector<double> budgets;
  for (const auto* chances : {&ours, &fixed}) {
    for (const BudgetChance& chance : *chances)
      budgets.push_back(chance.budget);
  }
  std::ranges::sort(budgets);
  budgets.erase(std::unique(budgets.begin(), budgets.end()), budgets.end());
  LeaveBy leave_by = {
      .confidence = confidence,
      .least_budget = LeastBudget(ours, confidence),
      .fixed_route_least_budget = LeastBudget(fixed, confidence)};
  const size_t rows = std::min(budgets.size(), kMostRows);
  for (size_t row = 0; row < rows; ++row) {
    const double budget =
        budgets[row == 0 ? 0 : row * (budgets.size() - 1) / (rows - 1)];
    leave_by.rows.push_back(
        {budget, ChanceWithin(ours, budget), ChanceWithin(fixed, budget)});
  }
  return leave_by;
}

}  // namespace recourse
