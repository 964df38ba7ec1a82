#include "core/solvers/belief/frontier.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace recourse {
namespace {

template <typename Visit>
void ExploreKnown(Belief& belief, VertexId from, double price,
                  const Visit& visit) {
  belief.explorer().Explore(
      from, [&](ArcId arc) { return belief.IfKnown(arc); },
      [&](VertexId place) { return belief.Bound(place, price); }, visit);
}

// An end of the trip that meets the bound, so that nothing is worth learning.
std::optional<Prospect> FindSureEnd(Belief& belief, VertexId from,
                                    double price) {
  const double bound = belief.Bound(from, price);
  const double most = bound + 1e-13 * std::abs(bound);
  std::optional<Prospect> end;
  ExploreKnown(belief, from, price,
               [&](VertexId place, double distance, double total) {
                 if (total > most) return Onward::kStop;
                 const double cost =
                     distance + (belief.course().Arrives(place) ? 0 : price);
                 if (cost > most) return Onward::kExpand;
                 end = {{.tail = place}, distance, cost};
                 return Onward::kStop;
               });
  return end;
}

}  // namespace

Edge FirstToSee(Belief& belief, VertexId place, double price) {
  const Course& course = belief.course();
  Edge first = {.tail = place};
  double least = kInfinity;
  for (const Link& link : course.network().links(course.node(place))) {
    if (belief.Known(link.arc) != Belief::kUnknown) continue;
    const double promise =
        belief.OutcomesOf(link.arc)[0].cost +
        belief.Bound(course.roads().places().Head(link), price);
    if (first.arc != kNo<ArcId> && promise >= least) continue;
    first.arc = link.arc;
    least = promise;
  }
  return first;
}

Frontier FindFrontier(Belief& belief, VertexId from, double price,
                      double cutoff, size_t most) {
  if (const std::optional<Prospect> end = FindSureEnd(belief, from, price)) {
    return {{*end}};
  }
  const Course& course = belief.course();
  Frontier frontier;
  std::vector<Prospect>& found = frontier.prospects;
  Prospect end = {.bound = kInfinity};
  const auto visit = [&](VertexId place, double distance, double total) {
    if (total >= std::min(cutoff, end.bound) || found.size() >= most) {
      frontier.beyond = total;
      return Onward::kStop;
    }
    if (belief.Informative(place)) {
      found.push_back({FirstToSee(belief, place, price), distance, total});
      return Onward::kSkip;
    }
    const double cost = distance + (course.Arrives(place) ? 0 : price);
    if (cost < end.bound) end = {{.tail = place}, distance, cost};
    if (course.Arrives(place) || course.learning() == Learning::kSeeing) {
      return Onward::kExpand;
    }
    for (const Edge& edge : course.roads().out(place)) {
      if (!course.Barred(edge.head) &&
          belief.Known(edge.arc) == Belief::kUnknown) {
        found.push_back({edge, distance, total});
      }
    }
    return Onward::kExpand;
  };
  ExploreKnown(belief, from, price, visit);
  // An end goes before its equals, since it takes no search.
  if (end.bound < kInfinity) found.insert(found.begin(), end);
  std::ranges::stable_sort(found, {}, &Prospect::bound);
  return frontier;
}

Leg LegTo(Belief& belief, VertexId from, double price, const Edge& probe) {
  Route route = belief.explorer().Find(
      from, [&](ArcId arc) { return belief.IfKnown(arc); },
      [&](VertexId place) { return belief.Bound(place, price); },
      [&](VertexId place) { return place == probe.tail; });
  return {std::move(route.edges), probe};
}

}  // namespace recourse
