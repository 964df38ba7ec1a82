#include "core/solvers/table/memory.h"

#include <algorithm>

namespace recourse {

bool Memory::IsUnforeseenClosure(ArcId arc, double cost) const {
  if (cost < kInfinity || layout_.mean(arc) == kInfinity) return false;
  // Waiting may lead to a state that no arrival finds.
  const Network& network = layout_.network();
  return layout_.drawing() == Drawing::kArcsAlone ||
         network.joint_transitions(network.from(arc)) == nullptr ||
         std::ranges::max(network.costs(arc)) < kInfinity;
}

void Memory::Keep(ArcId arc, double cost) {
  const bool may_stay = costs_stay() || spec_.max_revisits.has_value();
  const bool heeded = spec_.method != Method::kFixedRoute || cost == kInfinity;
  if (IsUnforeseenClosure(arc, cost) ||
      (may_stay && heeded && cost != layout_.open_mean(arc))) {
    trip_.seen.Set(arc, cost);
  } else {
    trip_.seen.Forget(arc);
  }
}

std::vector<NodeId> Memory::Record(const Observation& observation) {
  const Network& network = layout_.network();
  if (observation.came_by != kNo<ArcId> &&
      observation.paid.value_or(kInfinity) < kInfinity) {
    Keep(observation.came_by, observation.paid.value_or(0));
  }
  if (observation.state) {
    for (const Link& link : network.links(observation.at)) {
      if (network.costs(link.arc).size() == 1) continue;
      Keep(link.arc, network.CostInState(link.arc, *observation.state));
    }
  }
  std::vector<NodeId> spots;
  for (const auto& [arc, cost] : observation.costs) {
    Keep(arc, cost);
    if (network.Leaves(arc, observation.at)) {
      if (IsUnforeseenClosure(arc, cost)) spots.push_back(observation.at);
    } else if (Recall(arc).value_or(0) > layout_.open_mean(arc)) {
      spots.push_back(network.from(arc));
      if (network.undirected(arc)) spots.push_back(network.to(arc));
    }
  }
  trip_.seen.Trim(SeenCosts::kMost);
  return spots;
}

std::optional<double> Memory::Recall(ArcId arc) const {
  const std::optional<double> cost = trip_.seen.Find(arc);
  if (cost && (costs_stay() || IsUnforeseenClosure(arc, *cost))) return cost;
  return std::nullopt;
}

void Memory::ForgetTheDistantPast(NodeId at) {
  constexpr size_t kJamsKept = 24;
  const Network& network = layout_.network();
  trip_.seen.ForgetIf([&](const SeenCosts::Entry& entry) {
    return entry.cost < layout_.open_mean(entry.arc) &&
           !network.Leaves(entry.arc, at);
  });
  trip_.seen.Trim(kJamsKept + network.links(at).size());
}

}  // namespace recourse
