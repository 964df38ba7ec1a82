#pragma once

#include "core/network/network.h"
#include "tests/reference/mdp.h"

namespace recourse::reference {

// The model `spatial`, or with `lookahead` `spatial-lookahead`. There is a
// stage for every arc and cost, and a draw for every joint outcome.
Mdp SpatialMdp(const Network& network, bool lookahead, NodeId destination,
               double give_up_cost = kInfinity);

}  // namespace recourse::reference
