// The methods, as ways to make a plan from a state.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "core/solvers/belief/rules.h"

namespace recourse {

// The best plan so far, and what is proved of the best of all.
struct Draft {
  StepId step;
  double lower_bound;
  bool optimal = false;
};

// Plans from the builder's belief, within its work. The result may depend on
// nothing else. Where no arc is still to be seen at the place, the plan's first
// step is not left open.
using Strategy = std::function<Draft(PlanBuilder&, VertexId)>;

// The plan of a rule, as far as `depth`.
Strategy Following(Rule rule, int depth = kDeepestPlan);

// Proves the draft optimal or replaces it with the optimum, if the work allows.
// In `stages`, it first tries to prove lower bounds that are easier.
Draft Prove(PlanBuilder& builder, ExactSearch& search, VertexId place,
            Draft draft, int stages = 1);

// The plan of a rule, then Prove.
Strategy Proving(Rule rule, int depth = kDeepestPlan);

// Runs a strategy at the right price of giving up. Where arrival cannot be made
// sure, that is a price so high that the chance of arriving comes first.
Plan MakePlan(const Worlds& worlds, Belief& belief, VertexId place,
              const Strategy& strategy);

}  // namespace recourse
