#include "core/solvers/belief/rules.h"

#include <algorithm>

namespace recourse {
namespace {

// An arc that may fail still has a finite mean, as it is paid either way.
bool HasSureRoute(Belief& belief, VertexId from, Guess::Kind kind) {
  const Course& course = belief.course();
  return course.learning() != Learning::kTrying &&
         belief.Shortest(from, {kind}).length < course.give_up_cost();
}

}  // namespace

Route FixedRoute(Belief& belief, VertexId place) {
  if (HasSureRoute(belief, belief.origin(), Guess::Kind::kPrior)) {
    Route route = belief.Shortest(place, {Guess::Kind::kPrior});
    if (route.length < kInfinity) return route;
  }
  return belief.Shortest(place, {Guess::Kind::kPrior, 0});
}

Route OpenLoopFeedback(Belief& belief, VertexId place) {
  if (belief.course().learning() != Learning::kTrying) {
    Route route = belief.Shortest(place, {Guess::Kind::kMean});
    if (route.length < belief.course().give_up_cost()) return route;
  }
  return belief.Shortest(place, {Guess::Kind::kMean, 0});
}

Route NaiveAdaptive(Belief& belief, VertexId place) {
  return belief.Shortest(place, {Guess::Kind::kBest});
}

Route NaiveAdaptiveFromOrigin(Belief& belief, VertexId place) {
  Route best = NaiveAdaptive(belief, belief.origin());
  if (place == belief.origin()) return best;
  if (std::ranges::count(best.edges, place, &Edge::tail) > 0) {
    return NaiveAdaptive(belief, place);
  }
  Route back = belief.Shortest(place, belief.course().node(belief.origin()),
                               {Guess::Kind::kBest});
  if (back.edges.empty()) return NaiveAdaptive(belief, place);
  const Route on = NaiveAdaptive(belief, back.edges.back().head);
  if (on.length == kInfinity) return NaiveAdaptive(belief, place);
  back.edges.insert(back.edges.end(), on.edges.begin(), on.edges.end());
  back.length += on.length;
  return back;
}

RuleFollower::Beginning RuleFollower::Start(VertexId place) {
  Belief& belief = builder_.belief();
  const double price = builder_.price();
  if (belief.Informative(place)) {
    return {{.probe = {.tail = place, .arc = belief.Unseen(place)}}};
  }
  const Route route = rule_(belief, place);
  Beginning start = {{.probe = {.tail = place}}, route.length};
  if (route.length == kInfinity || route.length > price) return start;
  Leg& leg = start.leg;
  for (const Edge& edge : route.edges) {
    if (belief.Known(edge.arc) == Belief::kUnknown) {
      leg.probe = edge;
      break;
    }
    leg.edges.push_back(edge);
    leg.probe.tail = edge.head;
    start.rest -= belief.Known(edge.arc);
    leg.probe.arc = belief.Unseen(edge.head);
    if (leg.probe.arc != kNo<ArcId>) break;
  }
  return start;
}

StepId RuleFollower::From(VertexId place, int depth) {
  Belief& belief = builder_.belief();
  const StateKey key = KeyAt(belief, place);
  if (const auto known = built_.find(key); known != built_.end()) {
    return known->second;
  }
  const Beginning start = Start(place);
  const StepId step = builder_.Follow(start.leg, [&](VertexId next) {
    if (depth > 0 && !belief.work().out() && !builder_.full()) {
      return From(next, depth - 1);
    }
    return builder_.Open(start.rest);
  });
  if (builder_[step].complete) built_[key] = step;
  return step;
}

}  // namespace recourse
