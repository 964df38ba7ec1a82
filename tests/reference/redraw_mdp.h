#pragma once

#include "core/network/network.h"
#include "tests/reference/mdp.h"

namespace recourse::reference {

// The model `redraw`, with a draw for every joint outcome of a node's arcs.
Mdp RedrawMdp(const Network& network, NodeId destination,
              double give_up_cost = kInfinity);

}  // namespace recourse::reference
