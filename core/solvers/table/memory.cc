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
  if (layout_.drawing() != Drawing::kNodesJointly || chain == nullptr ||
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

bool Memory::OpensByWaiting(ArcId arc, size_t state) const {
  const Network& network = layout_.network();
  const Matrix* chain = network.joint_transitions(network.from(arc));
  if (costs_stay() || layout_.drawing() != Drawing::kNodesJointly ||
      chain == nullptr || network.wait_cost(network.from(arc)) == kInfinity) {
    return false;
  }
  const std::vector<bool> reachable = ReachableStates(*chain, (*chain)[state]);
  return OpenMean(network.costs(arc),
                  std::vector<double>(reachable.begin(), reachable.end())) <
         kInfinity;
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
      const double cost = network.CostInState(link.arc, *observation.state);
      // Even a state that the model rules out says how a closure will end.
      if (cost == kInfinity && IsUnforeseenClosure(link.arc, cost) &&
          OpensByWaiting(link.arc, *observation.state))
        continue;
      Keep(link.arc, cost);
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
  constexpr size_t kJamsKept = 8;
  const Network& network = layout_.network();
  trip_.seen.ForgetIf([&](const SeenCosts::Entry& entry) {
    return entry.cost < layout_.open_mean(entry.arc) &&
           !network.Leaves(entry.arc, at);
  });
  trip_.seen.Trim(kJamsKept + network.links(at).size());
}

}  // namespace recourse
