// The choices in a state. Between one thing learned and the next a vehicle has
// no reason to leave the shortest way over known arcs, so it need only choose
// where to learn next, or where to end the trip. One pass finds them all.
#pragma once

#include <cstddef>
#include <vector>

#include "core/solvers/belief/plan.h"

namespace recourse {

struct Prospect {
  Edge probe;       // As in Leg.
  double distance;  // To the probe's tail.
  double bound;     // No policy that starts so does better.
};

struct Frontier {
  std::vector<Prospect> prospects;  // In order of bound.
  double beyond = kInfinity;        // A bound on those that were left out.
};

// Leaves out the prospects whose bound reaches `cutoff`, and those after the
// first `most`. At a place with arcs still to be seen there is only one: to see
// the most promising, or else to take a known route that none can improve.
Frontier FindFrontier(Belief& belief, VertexId from, double price,
                      double cutoff, size_t most = SIZE_MAX);

Leg LegTo(Belief& belief, VertexId from, double price, const Edge& probe);

// The unknown arc to look at first. The place must be informative.
Edge FirstToSee(Belief& belief, VertexId place, double price);

}  // namespace recourse
