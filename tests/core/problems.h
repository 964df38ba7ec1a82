// Seeded random networks, each with its reference, for the models that draw
// anew.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/policy/policy.h"
#include "tests/reference/mdp.h"
#include "tests/reference/random_network.h"

namespace recourse::test {

struct Problem {
  std::shared_ptr<const Network> network;
  PolicySpec spec;
  reference::Mdp mdp;

  absl::StatusOr<std::shared_ptr<const Policy>> TrySolve(Model model,
                                                         Method method) const;
  std::shared_ptr<const Policy> Solve(Model model, Method method) const;
};

// Stops at the first problem that fails, and prints it.
void ForEachProblem(uint64_t rounds, const reference::Mix& mix,
                    const std::function<void(const Problem&)>& check,
                    Model model = Model::kRedraw);

void ExpectBounds(const Policy& policy, const std::vector<double>& optimal);
void ExpectValues(const Policy& policy, const std::vector<double>& expected,
                  double share = 1e-9);

}  // namespace recourse::test
