// Draws a graph so that distances on paper follow distances along its edges.
#pragma once

#include <vector>

#include "core/network/network.h"

namespace recourse::view {

struct Neighbour {
  NodeId node;
  double length;
};

using Neighbours = IdLists<NodeId, Neighbour>;

// The graph must be connected, with each edge listed at both ends and of
// positive length. It starts from Pivot MDS (Brandes and Pich), and then lowers
// the stress on the edges and on the distances to a few pivots. So the time and
// the memory are linear in the graph. The widest direction is x.
IdVector<NodeId, Point> LayOut(const Neighbours& graph);

}  // namespace recourse::view
