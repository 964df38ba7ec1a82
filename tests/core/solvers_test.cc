// The solvers against the reference, on seeded random networks.
#include <gtest/gtest.h>

#include "core/solvers/graph/layout.h"
#include "core/solvers/redraw/redraw_policy.h"
#include "core/solvers/solver.h"
#include "tests/core/driving.h"
#include "tests/core/problems.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using reference::Mdp;

std::shared_ptr<const Policy> SolveWithin(const Problem& problem,
                                          double tolerance) {
  PolicySpec spec = problem.spec;
  spec.model = Model::kRedraw;
  spec.method = Method::kExact;
  const Target target = {Must(Solver(problem.network).LayoutFor(spec.model)),
                         NodeId{0}, spec.give_up_cost};
  return MakeRedrawPolicy(spec, target,
                          Must(SolveRedraw(target, {}, tolerance)));
}

class Redraw : public testing::TestWithParam<double> {};

TEST_P(Redraw, IsOptimalAndItsDecisionsRealiseTheValue) {
  ForEachProblem(2000, {}, [](const Problem& problem) {
    const auto policy = SolveWithin(problem, GetParam());
    const std::vector<double> optimal = OptimalValues(problem.mdp);
    EXPECT_TRUE(Must(policy->EvaluateAll({})).exact);
    ExpectBounds(*policy, optimal);
    ExpectValues(*policy, optimal, GetParam() + 1e-9);
    ExpectValues(*policy, OptimalValues(Following(*policy, problem.mdp)),
                 GetParam() + 1e-9);
  });
}

TEST_P(Redraw, IsOptimalOnLongerCycles) {
  const reference::Mix mix = {.most_nodes = 40, .most_random_arcs = 50};
  ForEachProblem(100, mix, [](const Problem& problem) {
    const auto policy = SolveWithin(problem, GetParam());
    ExpectValues(*policy, OptimalValues(problem.mdp), GetParam() + 1e-9);
    ExpectValues(*policy, OptimalValues(Following(*policy, problem.mdp)),
                 GetParam() + 1e-9);
  });
}

TEST_P(Redraw, IsOptimalWhereOutcomesAreRare) {
  ForEachProblem(1000, {.rare = true}, [](const Problem& problem) {
    const auto policy = SolveWithin(problem, GetParam());
    EXPECT_TRUE(Must(policy->EvaluateAll({})).exact);
    ExpectValues(*policy, OptimalValues(problem.mdp), kExactness);
    ExpectValues(*policy, OptimalValues(Following(*policy, problem.mdp)),
                 kExactness);
  });
}

INSTANTIATE_TEST_SUITE_P(Tolerances, Redraw, testing::Values(0, 5e-7));

// Being stranded ends the trip at this price.
Mdp PricingStranding(Mdp mdp, double price) {
  for (Mdp::Stage& stage : mdp.stages) {
    for (Mdp::Draw& draw : stage.draws) draw.actions.push_back({price});
  }
  return mdp;
}

TEST(RedrawWithoutSureArrival, AimsAtTheChanceOfArrivingAndThenAtTheCost) {
  int unsure = 0;
  ForEachProblem(4000, {}, [&](const Problem& problem) {
    if (problem.spec.give_up_cost < kInfinity) return;
    const Mdp followed =
        Following(*problem.Solve(Model::kRedraw, Method::kAuto), problem.mdp);
    const std::vector<double> best = ChancesOfEnding(problem.mdp);
    const std::vector<double> chances = ChancesOfEnding(followed);
    const auto least = OptimalValues(PricingStranding(problem.mdp, 1e7));
    const auto costs = OptimalValues(PricingStranding(followed, 1e7));
    for (size_t node = 0; node < problem.network->node_count(); ++node) {
      EXPECT_NEAR(chances[node], best[node], 1e-6) << "at node " << node;
      EXPECT_NEAR(costs[node], least[node], 1e-3) << "at node " << node;
      if (best[node] > 0.01 && best[node] < 0.99) ++unsure;
    }
  });
  EXPECT_GT(unsure, Rounds(100));
}

TEST(OnePass, LiesBetweenTheOptimumAndTheFixedRouteUnderRedraw) {
  ForEachProblem(1500, {}, [](const Problem& problem) {
    const std::vector<double> optimal = OptimalValues(problem.mdp);
    const auto forward = problem.Solve(Model::kRedraw, Method::kForward);
    const auto fixed = problem.Solve(Model::kRedraw, Method::kFixedRoute);
    for (const auto& policy : {forward, fixed}) {
      ExpectBounds(*policy, optimal);
      const auto driven = OptimalValues(Following(*policy, problem.mdp));
      for (size_t node = 0; node < policy->values().size(); ++node) {
        if (policy->values()[node] == kInfinity) continue;
        EXPECT_PRED3(Near, driven[node], policy->values()[node], 1e-9);
      }
    }
    for (size_t node = 0; node < fixed->values().size(); ++node) {
      EXPECT_LE(forward->values()[node], fixed->values()[node] + 1e-9);
    }
  });
}

// Without ties there is one order of settling.
TEST(OnePass, ForwardHasTheLabelsOfItsDefinition) {
  const reference::Mix mix = {.most_nodes = 12,
                              .most_random_arcs = 20,
                              .states = false,
                              .turns = false,
                              .ties = false};
  ForEachProblem(500, mix, [](const Problem& problem) {
    ExpectValues(*problem.Solve(Model::kPersistent, Method::kForward),
                 ForwardValues(problem.mdp));
  });
}

void ExpectLabelIsDrivenCost(const Policy& policy, NodeId origin) {
  double mean = 0;
  bool revisited = false;
  ForEachWorld(policy.network(), [&](const FixedWorld& world, double weight) {
    const Journey journey = Drive(policy, origin, world);
    EXPECT_TRUE(journey.end == Action::kArrived ||
                journey.end == Action::kGiveUp);
    mean += weight * journey.cost;
    revisited = revisited || journey.revisited;
  });
  const bool turns = !policy.network().forbidden_turns().empty();
  EXPECT_TRUE(turns || !revisited);
  if (revisited && policy.spec().method == Method::kForward) return;
  EXPECT_PRED3(Near, mean, policy.values()[Index(origin)], 1e-9)
      << NameOf(policy.spec().method) << " from node " << Index(origin);
}

TEST(OnePass, LabelsAreTheDrivenCostWhereCostsStay) {
  ForEachProblem(600, {.most_random_arcs = 5}, [](const Problem& problem) {
    for (const Method method : {Method::kForward, Method::kFixedRoute}) {
      const auto policy = problem.Solve(Model::kPersistent, method);
      for (const NodeId origin : Ids<NodeId>(0, policy->values().size())) {
        if (policy->values()[Index(origin)] == kInfinity) continue;
        ExpectLabelIsDrivenCost(*policy, origin);
      }
    }
  });
}

}  // namespace
}  // namespace recourse::test
