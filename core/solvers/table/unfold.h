#pragma once

#include <functional>
#include <span>

#include "core/policy/chain.h"
#include "core/solvers/table/table.h"

namespace recourse {

// How a policy ranks an option of a vertex: the least total is the best, and
// one at Infinity is never taken. The arc is kNo for waiting.
using Preference = std::function<double(VertexId, const Option&, ArcId)>;

// That of the optimum: the cost plus the value.
Preference ByValue(const Table& table);

// The chain of a table's policy from these vertices, whose values must be
// finite.
PolicyChain UnfoldTable(const Target& target, const Table& table,
                        const Preference& preference,
                        std::span<const VertexId> starts);

}  // namespace recourse
