// Leads a trip through one hop of a planned policy.
#pragma once

#include "core/solvers/belief/plan_maker.h"

namespace recourse {

// As Policy::Decide.
DecisionOr GuideTrip(const PlanMaker& maker, const PolicySpec& spec, Trip& trip,
                     const Observation& observation,
                     const DecideOptions& options);

// The error of a plan that had to be proved, and was not.
absl::Status CheckProof(const Planning& planning, const Plan& plan);

}  // namespace recourse
