#pragma once

#include <string>

#include "absl/container/flat_hash_map.h"
#include "core/formats/gmns.h"

namespace recourse {

using Positions = absl::flat_hash_map<std::string, Point>;

// Settles the units of a table of arcs, and notes what it had to assume. It
// gives each row its length in metres, and a cost from that and its speed where
// it has none.
absl::Status SettleCosts(const Positions& positions, const GmnsUnits& stated,
                         ArcRows& arcs, NetworkBuilder& builder);

}  // namespace recourse
