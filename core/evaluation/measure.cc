#include "core/evaluation/measure.h"

#include "core/base/status.h"
#include "core/evaluation/statistics.h"

namespace recourse {
namespace {

constexpr size_t kMostScenariosListed = 200;
constexpr size_t kMostTrips = 2000;

absl::StatusOr<TripResult> Drive(const Policy& policy, NodeId origin,
                                 const World& world, const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(
      std::vector<TripResult> trips,
      Simulate(policy.network(), policy.spec(), AdvisorOf(policy, progress),
               {.origins = {origin}, .world = [&](size_t) { return world; }},
               progress));
  if (!trips[0].completed()) trips[0].cost = kInfinity;
  return std::move(trips[0]);
}

absl::Status DriveEachScenario(const Policy& policy, NodeId origin,
                               const Progress& progress, Estimate& estimate) {
  const std::span<const double> odds =
      policy.network().scenario_probabilities();
  double total = 0;
  for (size_t scenario = 0; scenario < odds.size(); ++scenario) {
    if (odds[scenario] == 0) continue;
    const double done =
        static_cast<double>(scenario) / static_cast<double>(odds.size());
    RECOURSE_ASSIGN_OR_RETURN(
        const TripResult trip,
        Drive(policy, origin, {policy.network(), policy.spec().model, scenario},
              progress.Stage(done, done)));
    total += odds[scenario] * trip.cost;
  }
  estimate.expected_cost = total;
  estimate.upper_bound = std::min(estimate.upper_bound, total);
  return absl::OkStatus();
}

// The sample's size is set by a trip that is not in it, which keeps its mean
// free of bias.
absl::Status DriveSample(const Policy& policy, NodeId origin,
                         const Progress& progress, Estimate& estimate) {
  const PolicySpec& spec = policy.spec();
  const int64_t steps = spec.method == Method::kSearch ? 400 : 20'000;
  const Random random = Random(spec.seed).Fork(UINT64_MAX);
  std::vector<double> costs;
  size_t trips = 1;
  for (size_t i = 0; i <= trips; ++i) {
    const double done = static_cast<double>(i) / static_cast<double>(trips + 1);
    RECOURSE_ASSIGN_OR_RETURN(
        const TripResult trip,
        Drive(policy, origin, {policy.network(), spec.model, random.Fork(i)},
              progress.Stage(done, done)));
    if (trip.cost == kInfinity) {
      estimate.expected_cost = kInfinity;
      return absl::OkStatus();
    }
    if (i > 0) {
      costs.push_back(trip.cost);
    } else {
      trips = std::clamp<size_t>(steps / (trip.steps + 1), 10, kMostTrips);
    }
  }
  const Sampled sampled = MeanOf(costs);
  estimate.expected_cost = sampled.mean;
  estimate.standard_error = sampled.standard_error;
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Estimate> Measure(const Policy& policy, NodeId origin,
                                 const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(Estimate estimate,
                            policy.Evaluate(origin, progress));
  if (!std::exchange(estimate.must_drive, false)) return estimate;
  const size_t scenarios = policy.network().scenarios().size();
  const bool listed = HasScenarios(policy.spec().model) && scenarios > 0 &&
                      scenarios <= kMostScenariosListed;
  RECOURSE_RETURN_IF_ERROR(
      listed ? DriveEachScenario(policy, origin, progress, estimate)
             : DriveSample(policy, origin, progress, estimate));
  return estimate;
}

}  // namespace recourse
