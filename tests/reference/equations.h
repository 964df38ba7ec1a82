// Checks that scale to large networks of independent arcs.
#pragma once

#include <functional>
#include <span>

#include "core/network/network.h"

namespace recourse::reference {

// E[min of cost + values[head]] over these links, each drawn alone.
double ExpectedMinimum(const Network& network, std::span<const Link> links,
                       std::span<const double> values);

// Whether the `open` arcs lead from `origin`, entered by `came_by` or kNo, to
// `destination`, through no zone and by no forbidden turn.
bool Connects(const Network& network, NodeId origin, ArcId came_by,
              NodeId destination, const std::function<bool(ArcId)>& open);

}  // namespace recourse::reference
