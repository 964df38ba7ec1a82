#pragma once

#include <functional>
#include <optional>

#include "core/solvers/graph/labels.h"

namespace recourse {

// Shortest labels where lengths may be negative, by Bellman and Ford. A trip
// may end at any vertex but a gate, at the give-up cost. Gives nothing where
// there is a negative cycle. O(nm) at worst.
std::optional<Labels> CorrectedLabels(
    const Target& target,
    const std::function<double(const Predecessor&)>& length);

}  // namespace recourse
