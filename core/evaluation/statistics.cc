#include "core/evaluation/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace recourse {

Sampled MeanOf(std::span<const double> sample) {
  const auto count = static_cast<double>(sample.size());
  const double mean =
      std::accumulate(sample.begin(), sample.end(), 0.0) / count;
  if (sample.size() == 1) return {mean, kInfinity};
  double squares = 0;
  for (const double value : sample) squares += (value - mean) * (value - mean);
  return {mean, std::sqrt(squares / (count - 1) / count)};
}

FleetStatistics Summarize(std::span<const TripResult> trips) {
  const auto count = [&](Action end) -> size_t {
    return std::ranges::count(trips, end, &TripResult::end);
  };
  FleetStatistics statistics = {
      .arrived = count(Action::kArrived),
      .gave_up = count(Action::kGiveUp),
      .no_route = count(Action::kNoRoute),
      .stopped = count(Action::kGo) + count(Action::kWait)};
  if (!trips.empty() && trips[0].promised) {
    std::vector<double> on_time;
    for (const TripResult& trip : trips)
      on_time.push_back(trip.on_time ? 1 : 0);
    statistics.on_time = MeanOf(on_time);
  }
  std::vector<double> costs;
  std::vector<double> steps;
  for (const TripResult& trip : trips) {
    if (!trip.completed()) continue;
    costs.push_back(trip.cost);
    steps.push_back(static_cast<double>(trip.steps));
  }
  if (costs.empty()) return statistics;
  std::ranges::sort(costs);
  const auto percentile = [&](size_t percent) {  // By nearest rank.
    return costs[(percent * costs.size() + 99) / 100 - 1];
  };
  statistics.completed = {MeanOf(costs),  percentile(50), percentile(90),
                          percentile(95), percentile(99), MeanOf(steps).mean};
  return statistics;
}

std::optional<Sampled> SavingOf(std::span<const TripResult> trips,
                                std::span<const TripResult> baseline) {
  std::vector<double> saved;
  std::vector<double> base;
  for (size_t i = 0; i < trips.size(); ++i) {
    if (!trips[i].completed() || !baseline[i].completed()) continue;
    saved.push_back(baseline[i].cost - trips[i].cost);
    base.push_back(baseline[i].cost);
  }
  if (saved.empty()) return std::nullopt;
  const double scale = MeanOf(base).mean;
  if (scale <= 0) return std::nullopt;
  const double share = MeanOf(saved).mean / scale;
  // The error of a ratio of means is, to first order, that of its residuals.
  for (size_t i = 0; i < saved.size(); ++i) saved[i] -= share * base[i];
  return Sampled{share, MeanOf(saved).standard_error / scale};
}

}  // namespace recourse
