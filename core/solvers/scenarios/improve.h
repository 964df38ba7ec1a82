// The method `search` where the worlds are few enough that a plan can be
// written out whole and priced exactly.
//
// It starts from the best of several heuristics, the papers' among them. It
// then tries other choices at each step, each followed by the best heuristic,
// and spends what is left on a proof.
#pragma once

#include <vector>

#include "core/solvers/belief/strategy.h"

namespace recourse {

// `rivals` give more plans to start from.
Strategy Improving(std::vector<Strategy> rivals);

}  // namespace recourse
