// Chooses where to look next by driving sampled worlds to the end.
//
// Each choice is followed by a quick policy, in the same worlds, and choices
// drop out as they fall clearly behind. Only the first leg is planned.
#pragma once

#include <cstdint>

#include "core/solvers/belief/plan.h"
#include "core/solvers/persistent/independent.h"

namespace recourse {

// The builder's belief must be of these worlds, and learn by seeing. No arc may
// be left to see at the place.
StepId ChooseByRollouts(const IndependentWorlds& worlds, PlanBuilder& builder,
                        VertexId place, uint64_t seed);

}  // namespace recourse
