#include "core/solvers/scenarios/scenarios.h"

#include "core/solvers/belief/planned_policy.h"
#include "core/solvers/failures/partition.h"
#include "core/solvers/scenarios/improve.h"

namespace recourse {
namespace {

constexpr int64_t kSearchBudget = 80'000'000;  // About half a second.
constexpr int64_t kHybridBudget = 1'000'000'000;
constexpr int kUsualDepth = 2;

Planning PlanningFor(const PolicySpec& spec) {
  if (std::optional<Planning> planning = PlanningByRule(spec)) return *planning;
  const auto budget = [&](int64_t usual) {
    return spec.budget.value_or(usual);
  };
  if (spec.method == Method::kExact) {
    return {.strategy = Proving(OpenLoopFeedback),
            .budget = budget(kExactBudget),
            .must_prove = true};
  }
  if (spec.method == Method::kPartition) {
    return {.strategy = Partitioning(spec.seed),
            .budget = budget(kSearchBudget)};
  }
  if (spec.method == Method::kHybrid) {
    return {.strategy = Hybrid(spec.depth.value_or(kUsualDepth), spec.seed),
            .budget = budget(kHybridBudget)};
  }
  std::vector<Strategy> rivals = {Following(NaiveAdaptiveFromOrigin)};
  if (spec.model == Model::kFailures) rivals = {Partitioning(spec.seed)};
  return {.strategy = Improving(std::move(rivals)),
          .budget = budget(kSearchBudget),
          .revises = spec.method == Method::kSearch,
          .names_proof = spec.method == Method::kAuto};
}

}  // namespace

std::shared_ptr<const Policy> PlanScenarios(
    PolicySpec spec, std::shared_ptr<const ScenarioWorlds> worlds) {
  Planning planning = PlanningFor(spec);
  if (spec.method == Method::kAuto) spec.method = Method::kSearch;
  return MakePlannedPolicy(std::move(spec), std::move(worlds),
                           std::move(planning));
}

}  // namespace recourse
