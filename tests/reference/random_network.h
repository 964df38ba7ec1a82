#pragma once

#include <cstddef>
#include <memory>

#include "core/base/random.h"
#include "core/network/network.h"

namespace recourse::reference {

// What a network may hold. Each network draws how much of it to use.
struct Mix {
  size_t most_nodes = 7;
  size_t most_random_arcs = 12;
  bool states = true;  // With waiting and scenarios.
  bool closures = true;
  bool turns = true;
  bool rare = false;      // Some outcomes are a thousand times rarer.
  bool ties = true;       // Costs are small whole numbers, and often zero.
  size_t scenarios = 0;   // Just so many.
  bool failed = false;    // They list failed arcs, and each arc has one cost.
  bool negative = false;  // Some costs are, but no cycle.
  bool two_way = false;   // All arcs are undirected, with no zone or turn.
  bool gains = false;     // Some costs are negative, cycles too.
  bool given = false;     // Some turns have a table.
  bool acyclic = false;   // Arcs lead only to lower nodes.
};

// A small, awkward network with the nodes "0", "1" and so on. It may have
// zones, loops, parallel and undirected arcs, and outcomes of probability zero.
std::shared_ptr<const Network> RandomNetwork(Random& random, const Mix& mix);

}  // namespace recourse::reference
