// The heuristics that pick a route, follow it until something is learned, and
// pick again.
#pragma once

#include <functional>

#include "absl/container/flat_hash_map.h"
#include "core/solvers/belief/exact.h"

namespace recourse {

// A route to the destination, or none in order to give up. It may depend only
// on the belief and the place.
using Rule = std::function<Route(Belief&, VertexId)>;

// Shortest on the means before the trip. Where these give the origin no route,
// it takes the means when open, and goes round what it knows to be closed.
Route FixedRoute(Belief& belief, VertexId place);
// The same, on the means given what is known.
Route OpenLoopFeedback(Belief& belief, VertexId place);
// Shortest in the best world that is still possible.
Route NaiveAdaptive(Belief& belief, VertexId place);
// The same, but it is the origin's route. A vehicle that is not on it returns
// to the origin, if it can.
Route NaiveAdaptiveFromOrigin(Belief& belief, VertexId place);

// Writes out the plan of a rule. Where the work runs out, or after `depth`
// things learned, it is left open.
class RuleFollower {
 public:
  // `builder` must outlive it.
  RuleFollower(PlanBuilder& builder, Rule rule, int depth = kDeepestPlan)
      : builder_(builder), rule_(std::move(rule)), depth_(depth) {}

  StepId From(VertexId place) { return From(place, depth_); }

  // What the rule does first.
  Leg FirstLeg(VertexId place) { return Start(place).leg; }

 private:
  struct Beginning {
    Leg leg;
    double rest = 0;  // The route's length after the leg.
  };

  Beginning Start(VertexId place);
  StepId From(VertexId place, int depth);

  PlanBuilder& builder_;
  Rule rule_;
  int depth_;
  absl::flat_hash_map<StateKey, StepId, StateKey::Hash> built_;
};

}  // namespace recourse
