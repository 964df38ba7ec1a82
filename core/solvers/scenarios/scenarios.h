// The methods of `scenarios` and `failures`. docs/models.md describes them.
#pragma once

#include <memory>

#include "core/policy/policy.h"
#include "core/solvers/scenarios/scenario_worlds.h"

namespace recourse {

// The method must be one that the model has. Plans are made on first use.
std::shared_ptr<const Policy> PlanScenarios(
    PolicySpec spec, std::shared_ptr<const ScenarioWorlds> worlds);

}  // namespace recourse
