// A Markov decision process written out in full, and slow ways to solve it.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "core/network/network.h"

namespace recourse::reference {

struct Mdp {
  struct Action {
    double cost = 0;
    std::optional<size_t> next;  // A stage; nothing where the trip ends.
    ArcId arc = kNo<ArcId>;      // kNo for waiting and for giving up.
  };

  // One thing that the vehicle may see, and what it can do then.
  struct Draw {
    double probability = 1;
    std::vector<double> costs;  // Of the node's links, in order.
    std::optional<size_t> state;
    std::vector<Action> actions;
  };

  // A vehicle about to look. At the destination, its one action ends the trip.
  // Stages that no vehicle is at, and only draw an unseen arc, have no node.
  struct Stage {
    NodeId node = kNo<NodeId>;
    ArcId came_by = kNo<ArcId>;  // kNo where it does not matter.
    // The state before waiting, where the node's states are a chain.
    std::optional<size_t> waited_in;
    std::vector<Draw> draws;
    std::optional<double> paid;  // For `came_by`, under the spatial models.
    std::optional<int> elapsed;  // On a time-expanded network.
  };

  // Stage i is the start of a trip at node i.
  std::vector<Stage> stages;
};

// For each stage, the least expected cost over the policies that end with
// probability one; Infinity where there is none. By policy iteration.
// Empty where a policy gains without bound.
std::vector<double> OptimalValues(const Mdp& mdp);

// The same process with only the actions that `keep` accepts. Where that is one
// for each draw, its optimal values are the exact costs of that policy.
Mdp Restricted(Mdp mdp,
               const std::function<bool(const Mdp::Stage&, const Mdp::Draw&,
                                        const Mdp::Action&)>& keep);

// For each stage, the greatest probability that the trip ends.
std::vector<double> ChancesOfEnding(Mdp mdp);

// The labels of the method `forward`, for a process without waiting.
std::vector<double> ForwardValues(const Mdp& mdp);

}  // namespace recourse::reference
