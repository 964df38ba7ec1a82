// The methods of `persistent` that are not tables. docs/models.md describes
// them.
#pragma once

#include <memory>

#include "core/policy/policy.h"
#include "core/solvers/persistent/independent.h"

namespace recourse {

// The method must be `exact`, `search`, or one that follows a rule.
std::shared_ptr<const Policy> PlanPersistent(
    const PolicySpec& spec, std::shared_ptr<const IndependentWorlds> worlds);

// The policy `exact` if it can be proved from every origin in a few seconds,
// and else null.
absl::StatusOr<std::shared_ptr<const Policy>> TryExactPersistent(
    PolicySpec spec, std::shared_ptr<const IndependentWorlds> worlds,
    const Progress& progress);

// Whether that is worth trying.
bool MayFitExact(const Network& network);

}  // namespace recourse
