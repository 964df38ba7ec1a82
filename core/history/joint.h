// What the models other than `persistent` need: how arcs vary together.
#pragma once

#include <vector>

#include "core/history/fit.h"

namespace recourse {

// A network that is being fitted. Its arcs start with their own distributions.
struct Parts {
  const Network& network;
  const IdVector<ArcId, Distribution>& alone;
  IdVector<NodeId, NodeSpec> nodes;
  IdVector<ArcId, ArcSpec> arcs;
  NetworkBuilder& builder;  // For scenarios and notes.
};

// Readings at most this far apart are of the same traffic.
inline constexpr int64_t kSameTrafficSeconds = 900;

// A `given` table for each turn, from readings of both arcs at about one time.
absl::Status FitGivenTables(Spool& spool, Parts& parts);

// A Markov chain for each node, whose states run from its quietest times to its
// busiest. Waiting takes the usual time between readings.
absl::Status FitNodeChains(Spool& spool, size_t states, Parts& parts);

// A scenario for each cluster of similar days. With `failures`, an arc has one
// cost, and fails in the clusters where it was mostly closed.
absl::Status FitScenarios(Spool& spool, size_t scenarios, bool failures,
                          Parts& parts);

}  // namespace recourse
