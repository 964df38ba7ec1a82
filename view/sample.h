// Simulated trips of a policy and of the fixed route, and what they show.
#pragma once

#include <vector>

#include "core/evaluation/simulate.h"
#include "view/rule.h"

namespace recourse::view {

struct NodeSample {
  double visits = 0;
  Cases cases;
  // Over the visits of trips that ended.
  double ended = 0;
  double remaining_cost = 0;
};

// Trip i of both meets the same world. Counts are sums over the policy's trips.
struct Sample {
  static constexpr size_t kTraced = 10;  // The first trips keep their traces.

  std::vector<TripResult> trips;
  std::vector<TripResult> fixed_trips;
  IdVector<NodeId, NodeSample> nodes;
  IdVector<ArcId, double> uses;
};

// A trip from each of `origins`. `spec` has its model resolved.
absl::StatusOr<Sample> DriveSample(const Network& network,
                                   const PolicySpec& spec,
                                   const Advisor& policy,
                                   const Advisor& fixed_route,
                                   std::span<const NodeId> origins,
                                   const Progress& progress = {});

// Whether the arc tried at this step turned out to be closed, or failed.
bool FailedAt(const TripResult& trip, size_t step);

}  // namespace recourse::view
