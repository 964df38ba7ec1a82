// Where a page draws each node.
#pragma once

#include "core/network/network.h"

namespace recourse::view {

struct Positions {
  IdVector<NodeId, Point> points;
  // Whether they are the network's own, so that its arcs' geometry fits them.
  bool mapped = false;
  double x_scale = 1;  // Makes a step in x as long as one in y.
};

// Where most nodes have a position, the others go beside a neighbour. Any other
// network is laid out, with the destination on the right.
Positions PositionsOf(const Network& network, NodeId destination);

}  // namespace recourse::view
