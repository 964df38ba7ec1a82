#pragma once

#include <string>
#include <vector>

#include "core/network/network_builder.h"

namespace recourse {

// The largest set of nodes that can all reach each other by arcs that are ever
// open, in order. Zones and forbidden turns are not considered.
std::vector<NodeId> LargestComponent(const Network& network);

// Lines for people: its size and unit, the importer's notes, and how much of it
// is strongly connected.
std::vector<std::string> SummaryOf(const BuiltNetwork& built);

}  // namespace recourse
