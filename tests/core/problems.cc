#include "tests/core/problems.h"

#include <gtest/gtest.h>

#include "core/base/status.h"
#include "core/solvers/solver.h"
#include "tests/core/driving.h"
#include "tests/reference/redraw_mdp.h"
#include "tests/reference/spatial_mdp.h"
#include "tests/support/networks.h"

namespace recourse::test {

absl::StatusOr<std::shared_ptr<const Policy>> Problem::TrySolve(
    Model model, Method method) const {
  PolicySpec chosen = WithMethod(spec, method);
  chosen.model = model;
  RECOURSE_ASSIGN_OR_RETURN(const Solution solution,
                            Solver(network).Solve(chosen));
  return solution.policy;
}

std::shared_ptr<const Policy> Problem::Solve(Model model, Method method) const {
  return Must(TrySolve(model, method));
}

void ForEachProblem(uint64_t rounds, const reference::Mix& mix,
                    const std::function<void(const Problem&)>& check,
                    Model model) {
  for (uint64_t seed = 0; seed < Rounds(rounds); ++seed) {
    Random random(seed);
    Problem problem = {RandomNetwork(random, mix), {.destination = "0"}};
    double& price = problem.spec.give_up_cost;
    if (random.Chance(0.3)) price = static_cast<double>(random.Below(25));
    problem.mdp =
        IsSpatial(model)
            ? reference::SpatialMdp(*problem.network,
                                    model == Model::kSpatialLookahead,
                                    NodeId{0}, price)
            : reference::RedrawMdp(*problem.network, NodeId{0}, price);
    EXPECT_NO_THROW(check(problem));
    ASSERT_FALSE(testing::Test::HasFailure())
        << "seed " << seed << ", " << KeyOf(problem.spec) << "\n"
        << JsonOf(*problem.network);
  }
}

void ExpectBounds(const Policy& policy, const std::vector<double>& optimal) {
  for (const NodeId node : policy.network().nodes()) {
    const Estimate estimate = Must(policy.Evaluate(node, {}));
    const double optimum = optimal[Index(node)];
    const double rounding =
        optimum < kInfinity ? 1e-10 * std::abs(optimum) + 1e-11 : 0;
    EXPECT_LE(estimate.lower_bound, optimum + rounding);
    EXPECT_GE(estimate.upper_bound, optimum - rounding);
  }
}

void ExpectValues(const Policy& policy, const std::vector<double>& expected,
                  double share) {
  for (const NodeId node : policy.network().nodes()) {
    EXPECT_PRED3(Near, policy.values()[Index(node)], expected.at(Index(node)),
                 share)
        << NameOf(policy.spec().method) << " at node " << Index(node);
  }
}

}  // namespace recourse::test
