// Replays trips against deadlines, to see whether chances come true.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/evaluation/replay.h"

namespace recourse {

// Of some trips: the mean chance that their first answers gave, and the share
// that were on time. Its standard error is that between days, where that is
// larger.
struct OnTimeShare {
  size_t trips = 0;
  double predicted = 0;
  Sampled actual;
};

struct Punctuality {
  double factor = 1;  // Each budget is so many times the fixed route's mean.
  OnTimeShare policy;
  OnTimeShare fixed_route;
  Sampled gain;  // Of the policy's share over the fixed route's.
  // The policy's trips in classes of their chance, from the lowest.
  std::vector<OnTimeShare> by_chance;
};

using AdvisorFor = std::function<Advisor(const PolicySpec&)>;

// One result for each factor. `spec` has its model resolved, and gets the
// deadlines. Trips must be in order of destination, and those with no route are
// left out.
absl::StatusOr<std::vector<Punctuality>> ReplayDeadlines(
    const Replay& replay, std::span<const ReplayedTrip> trips,
    const PolicySpec& spec, std::span<const double> factors,
    const AdvisorFor& advisor_for, const Progress& progress = {});

}  // namespace recourse
