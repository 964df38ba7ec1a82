// The policy of every method whose decisions depend on what a trip has learned.
//
// It makes a plan when a trip first needs one, and the trip follows it for as
// long as the world fits. The token names the state that the plan was made in,
// and the step reached, so any replica can make the same plan and go on.
#pragma once

#include <cstdint>
#include <memory>

#include "core/policy/policy.h"
#include "core/solvers/belief/strategy.h"

namespace recourse {

struct Planning {
  Strategy strategy;
  int64_t budget = 0;  // Of work, for each plan.
  // A plan from an origin, before anything is known, serves many trips and may
  // have this budget instead.
  int64_t first_budget = 0;
  // Where `strategy` leaves plans open on purpose: the same policy in full.
  Strategy in_full;
  // A plan that is not proved optimal is an error.
  bool must_prove = false;
  // Plan again whenever something is learned, and keep the better plan.
  bool revises = false;
  // Call the method `exact` from the origins where it is proved so.
  bool names_proof = false;
};

std::shared_ptr<const Policy> MakePlannedPolicy(
    PolicySpec spec, std::shared_ptr<const Worlds> worlds, Planning planning);

// The work of an exact solve, unless the spec says otherwise: some 20 seconds.
inline constexpr int64_t kExactBudget = 2'500'000'000;

// The Planning of the methods that follow a rule. It gives nothing for others.
// Under `persistent`, plans are made a leg at a time.
std::optional<Planning> PlanningByRule(const PolicySpec& spec);

}  // namespace recourse
