#pragma once

#include "core/policy/chain.h"
#include "core/solvers/belief/plan.h"

namespace recourse {

// Adds the states and the start of a plan that is complete.
void UnfoldPlan(const Course& course, const Plan& plan, NodeId origin,
                PolicyChain& chain);

}  // namespace recourse
