// What a policy will do: the dual of Provan (2002).
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "core/policy/policy.h"

namespace recourse {

// Origins, each with its number of trips.
using Demand = std::vector<std::pair<std::string, double>>;

struct NodeFlow {
  std::string node;
  double visits = 0;  // With the trips that start there.
  double waits = 0;
  double gave_up = 0;
};

// The uses of an arc at one cost.
struct ArcFlow {
  std::string arc;
  double cost = 0;
  double uses = 0;
};

// All but the percentiles are exact expectations, summed over the demand. What
// is never used is left out.
struct Flows {
  std::vector<NodeFlow> nodes;
  std::vector<ArcFlow> arcs;
  double trips = 0;
  double total_cost = 0;
  double total_arcs = 0;
  // Of one trip's cost, from 1 to 99, by sampling. Empty where trips are too
  // long to sample.
  std::vector<double> percentiles;
  int64_t samples = 0;

  // A bound on the chance that a trip takes more than this many arcs: property
  // 3 of Waller and Ziliaskopoulos (2002), with the true expectation.
  double MostChanceOfOver(int64_t count) const;
};

// Fails where the policy is not sure to end from an origin. Fewer trips are
// sampled where they are long.
absl::StatusOr<Flows> ComputeFlows(const Policy& policy, const Demand& demand,
                                   const Progress& progress = {},
                                   int64_t samples = 200'000);

}  // namespace recourse
