// Ways to put a policy through its paces.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core/policy/hop.h"
#include "tests/reference/mdp.h"

namespace recourse::test {

// A vehicle that carries its token from one question to the next.
class Van {
 public:
  explicit Van(std::shared_ptr<const Policy> policy)
      : policy_(std::move(policy)) {}

  HopAnswer Ask(HopRequest request);
  void SwitchTo(std::shared_ptr<const Policy> policy) {
    policy_ = std::move(policy);
  }

 private:
  std::shared_ptr<const Policy> policy_;
  std::string token_;
};

using FixedWorld = IdVector<ArcId, double>;

struct Journey {
  Action end = Action::kGo;  // kGo or kWait where it was still going.
  double cost = 0;
  NodeId at = kNo<NodeId>;
  ArcId came_by = kNo<ArcId>;
  std::set<ArcId> seen_closed;
  bool revisited = false;
};

// Follows the advice for up to 1,000 steps where costs never change. Throws on
// advice that breaks the network's rules. The vehicle leaves out the share
// `unreported` of the arcs, but asks again if it is sent along a closed one.
Journey Drive(const Policy& policy, NodeId origin, const FixedWorld& world,
              double unreported = 0);

// Visits every combination of the arcs' outcomes.
void ForEachWorld(
    const Network& network,
    const std::function<void(const FixedWorld&, double probability)>& visit);

// The process with only the actions that the policy advises a vehicle that
// reports all it sees.
reference::Mdp Following(const Policy& policy, const reference::Mdp& mdp);

// Whether they are equal, or within `share` × max(1, |expected|).
bool Near(double actual, double expected, double share = 1e-9);

// The number of random networks for a property test: `usual`, times
// $RECOURSE_TEST_SCALE where that is set.
uint64_t Rounds(uint64_t usual);

}  // namespace recourse::test
