#pragma once

#include "core/network/network.h"
#include "tests/reference/mdp.h"

namespace recourse::reference {

// The model `redraw`, with a draw for every joint outcome of a node's arcs.
Mdp RedrawMdp(const Network& network, NodeId destination,
              double give_up_cost = kInfinity);

// For a network whose costs are whole numbers.
struct Timing {
  int horizon = 0;  // All times from this on are alike.
  // That of an arc which is entered after so long.
  std::function<PeriodId(int elapsed)> period = [](int) {
    return kNo<PeriodId>;
  };
  int earliest = 0;
  int latest = 0;
  double early_penalty = 0;
  double late_penalty = 0;
};

// The same with a copy of each stage for each time.
Mdp TimeExpandedMdp(const Network& network, NodeId destination,
                    double give_up_cost, const Timing& timing);

}  // namespace recourse::reference
