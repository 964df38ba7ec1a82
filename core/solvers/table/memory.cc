#include "core/solvers/table/memory.h"

#include <algorithm>

#include "core/network/probability.h"

namespace recourse {

bool Memory::IsUnforeseenClosure(ArcId arc, double cost) const {
  if (cost < kInfinity || layout_.mean(arc) == kInfinity) return false;
  // Waiting may lead to a state that no arrival finds.
  const Network& network = layout_.network();
  const NodeId node = network.from(arc);
  const Matrix* chain = network.joint_transitions(node);
  if (layout_.drawing() == Drawing::kArcsAlone || chain == nullptr ||
      network.wait_cost(node) == kInfinity ||
      std::ranges::max(network.costs(arc)) < kInfinity) {
    return true;
  }
  const std::vector<bool> reachable =
      ReachableStates(*chain, network.joint_probabilities(node));
  for (size_t state = 0; state < reachable.size(); ++state) {
    if (reachable[state] && network.CostInState(arc, state) == kInfinity) {
      return false;
    }
  }
  return true;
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

std::vector<ArcId> Memory::Record(const Observation& observation) {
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
  std::vector<ArcId> trouble;
  for (const auto& [arc, cost] : observation.costs) {
    Keep(arc, cost);
    if (!network.Leaves(arc, observation.at) &&
        Recall(arc).value_or(0) > layout_.open_mean(arc)) {
      trouble.push_back(arc);
    }
  }
  trip_.seen.Trim(SeenCosts::kMost);
  // Old ones too: the destination may have changed since they were seen.
  for (const SeenCosts::Entry& entry : trip_.seen.entries()) {
    if (IsUnforeseenClosure(entry.arc, entry.cost))
      trouble.push_back(entry.arc);
  }
  return trouble;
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
