// The models in which costs stay, solved over every set of their worlds.
#pragma once

#include <vector>

#include "core/network/network.h"

namespace recourse::reference {

struct ListedWorld {
  double probability;
  std::vector<double> costs;  // By arc. Infinity where it is closed or fails.
};

// Every combination of the arcs' outcomes.
std::vector<ListedWorld> IndependentWorlds(const Network& network);
// One for each scenario that can happen, with its costs and failed arcs.
std::vector<ListedWorld> ScenarioWorlds(const Network& network);

struct Rules {
  enum class Learning { kSeeing, kPaying, kTrying };

  Learning learning;
  NodeId origin;
  NodeId destination;
  double give_up_cost = kInfinity;
  double restart_cost = 0;
};

// No world may have a negative cycle.
double Optimum(const Network& network, const std::vector<ListedWorld>& worlds,
               const Rules& rules);

// The mean of each world's optimum.
double FullInformation(const Network& network,
                       const std::vector<ListedWorld>& worlds,
                       const Rules& rules);

}  // namespace recourse::reference
