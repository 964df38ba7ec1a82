#pragma once

#include "core/solvers/graph/layout.h"
#include "core/solvers/table/table.h"

namespace recourse {

// Makes a table of values from Descend.
//
// On a cycle that costs nothing, going round ties with going on, and right
// values alone could keep a vehicle there for ever. So vertices are ranked
// outwards from the destination, along the options that are sometimes the best
// or tied with it. A vehicle that breaks ties towards the lower rank has a
// chance at every vertex to lower its rank, and so arrives. Linear in time.
// Only the vertices that lead to such a cycle need this, and all others have
// the rank zero.
Table RankTies(const Target& target, Values values);

}  // namespace recourse
