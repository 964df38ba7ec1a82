#include "core/solvers/belief/belief.h"

#include <cmath>

namespace recourse {

ArcId Belief::Unseen(VertexId place) const {
  if (course_.learning() != Learning::kSeeing || course_.Arrives(place)) {
    return kNo<ArcId>;
  }
  for (const Link& link : course_.network().links(course_.node(place))) {
    if (Known(link.arc) == kUnknown) return link.arc;
  }
  return kNo<ArcId>;
}

std::pair<double, VertexId> Belief::After(const Edge& probe,
                                          const Outcomes& outcomes,
                                          const Outcome& outcome) const {
  if (course_.learning() == Learning::kSeeing) return {0, probe.tail};
  if (outcome.cost < kInfinity) return {outcome.cost, probe.head};
  if (course_.learning() == Learning::kPaying) return {0, probe.tail};
  return {outcomes[0].cost + course_.restart_cost(), origin_};
}

double StrandingPrice(const Course& course) {
  const Network& network = course.network();
  double total = course.restart_cost();
  for (const ArcId arc : network.arcs()) {
    double dearest = 0;
    for (const double cost : network.costs(arc)) {
      if (cost < kInfinity) dearest = std::max(dearest, std::abs(cost));
    }
    total += dearest;
  }
  return 1e4 * (total > 0 ? total : 1);
}

}  // namespace recourse
