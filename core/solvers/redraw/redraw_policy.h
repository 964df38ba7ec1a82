#pragma once

#include <memory>

#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"
#include "core/solvers/redraw/redraw.h"

namespace recourse {

// Decides from the tables of SolveRedraw.
std::shared_ptr<const Policy> MakeRedrawPolicy(PolicySpec spec, Target target,
                                               RedrawTables tables);

}  // namespace recourse
