#include "tests/reference/equations.h"

#include <set>
#include <utility>
#include <vector>

namespace recourse::reference {

// The minimum is not negative, so its mean is the integral of P(minimum > t).
double ExpectedMinimum(const Network& network, std::span<const Link> links,
                       std::span<const double> values) {
  std::set<double> totals = {kInfinity};
  for (const Link& link : links) {
    for (const double cost : network.costs(link.arc)) {
      totals.insert(cost + values[Index(link.head)]);
    }
  }
  double mean = 0;
  double below = 0;
  for (const double total : totals) {
    double all_reach = 1;
    for (const Link& link : links) {
      const std::span<const double> costs = network.costs(link.arc);
      double reaches = 0;
      for (size_t k = 0; k < costs.size(); ++k) {
        if (costs[k] + values[Index(link.head)] < total) continue;
        reaches += network.probabilities(link.arc)[k];
      }
      all_reach *= reaches;
    }
    if (all_reach == 0) break;
    mean += (total - below) * all_reach;
    below = total;
  }
  return mean;
}

bool Connects(const Network& network, NodeId origin, ArcId came_by,
              NodeId destination, const std::function<bool(ArcId)>& open) {
  std::set<std::pair<NodeId, ArcId>> reached;
  std::vector<std::pair<NodeId, ArcId>> stack = {{origin, came_by}};
  while (!stack.empty()) {
    const auto [node, before] = stack.back();
    stack.pop_back();
    if (node == destination) return true;
    for (const auto& [arc, head] : network.links(node)) {
      if (!open(arc) || network.IsForbidden(before, arc)) continue;
      if (!network.through(head) && head != destination) continue;
      if (reached.emplace(head, arc).second) stack.emplace_back(head, arc);
    }
  }
  return false;
}

}  // namespace recourse::reference
