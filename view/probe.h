// Finds a policy's rules by asking it, so that they hold for any method.
#pragma once

#include <span>

#include "core/evaluation/simulate.h"
#include "view/rule.h"

namespace recourse::view {

// Gives the rule at each of `nodes` for a trip that starts there, or under
// `spatial` for each way in that matters. It asks about once for each outcome,
// so the policy should be a table. `spec` has its model resolved.
absl::StatusOr<IdVector<NodeId, Rule>> ProbeRules(
    const Network& network, const PolicySpec& spec, const Advisor& advisor,
    std::span<const NodeId> nodes);

}  // namespace recourse::view
