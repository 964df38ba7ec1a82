#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/evaluation/simulate.h"

namespace recourse {

// A figure from a sample. It is not a bound.
struct Sampled {
  double mean = 0;
  double standard_error = 0;  // Infinity for a sample of one.
};

// The sample must not be empty.
Sampled MeanOf(std::span<const double> sample);

struct CostStatistics {
  Sampled cost;
  double median = 0;
  double percentile_90 = 0;
  double percentile_95 = 0;
  double percentile_99 = 0;
  double mean_steps = 0;
};

struct FleetStatistics {
  size_t arrived = 0;
  size_t gave_up = 0;
  size_t no_route = 0;
  size_t stopped = 0;
  // Over the trips that arrived or gave up, if any did.
  std::optional<CostStatistics> completed;
  // The share of all trips, where they had a deadline or a latest arrival.
  std::optional<Sampled> on_time;
};

FleetStatistics Summarize(std::span<const TripResult> trips);

// The share of the baseline's cost that is saved, over the trips that both
// completed. Trip i of each must have met the same world.
std::optional<Sampled> SavingOf(std::span<const TripResult> trips,
                                std::span<const TripResult> baseline);

}  // namespace recourse
