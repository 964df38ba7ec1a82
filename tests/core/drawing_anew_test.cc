// The spatial models, negative costs, and every method of the three models that
// draw anew, against the reference.
#include <gmock/gmock.h>

#include <map>

#include "core/evaluation/flows.h"
#include "core/evaluation/statistics.h"
#include "core/network/generators/generators.h"
#include "core/solvers/solver.h"
#include "tests/core/driving.h"
#include "tests/core/problems.h"
#include "tests/support/cases.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using reference::Mix;

void ExpectFlowsCostTheValue(const Policy& policy) {
  for (const NodeId node : policy.network().nodes()) {
    const double value = policy.values()[Index(node)];
    const auto flows =
        ComputeFlows(policy, {{std::string(policy.network().id(node)), 2}}, {},
                     /*samples=*/0);
    ASSERT_EQ(flows.ok(), value < kInfinity) << flows.status();
    if (!flows.ok()) continue;
    EXPECT_PRED3(Near, flows->total_cost / 2, value, 1e-8)
        << NameOf(policy.spec().method) << " from " << Index(node);
  }
}

// Returns whether the problem has an optimum.
bool ExpectOptimal(const Problem& problem, Model model) {
  const std::vector<double> optimal = OptimalValues(problem.mdp);
  const auto policy = problem.TrySolve(model, Method::kExact);
  if (optimal.empty()) {
    EXPECT_THAT(policy.status().ToString(), testing::HasSubstr("unbounded"));
    return false;
  }
  EXPECT_TRUE(Must(Must(policy)->EvaluateAll({})).exact);
  ExpectBounds(**policy, optimal);
  ExpectValues(**policy, optimal, 1e-6);
  ExpectValues(**policy, OptimalValues(Following(**policy, problem.mdp)), 1e-6);
  ExpectFlowsCostTheValue(**policy);
  return true;
}

class Anew : public testing::TestWithParam<Model> {
 protected:
  static void ForEach(uint64_t rounds, Mix mix,
                      const std::function<void(const Problem&)>& check) {
    if (IsSpatial(GetParam())) {
      mix.most_nodes = std::min<size_t>(mix.most_nodes, 5);
      mix.states = false;
      mix.given = true;
    }
    ForEachProblem(rounds, mix, check, GetParam());
  }
};

TEST_P(Anew, IsOptimalAndItsDecisionsAndFlowsRealiseTheValue) {
  ForEach(1500, {}, [](const Problem& problem) {
    EXPECT_TRUE(ExpectOptimal(problem, GetParam()));
  });
}

TEST_P(Anew, TakesNegativeCostsWithoutNegativeCycles) {
  ForEach(700, {.negative = true}, [](const Problem& problem) {
    EXPECT_TRUE(ExpectOptimal(problem, GetParam()));
  });
}

TEST_P(Anew, TellsAnOptimumFromAnEndlessGain) {
  std::map<bool, int> counts;
  ForEach(1500, {.gains = true}, [&](const Problem& problem) {
    ++counts[ExpectOptimal(problem, GetParam())];
  });
  EXPECT_GT(counts[false], Rounds(100));
  EXPECT_GT(counts[true], Rounds(100));
}

TEST_P(Anew, AllExactMethodsAgreeOrRefuse) {
  std::map<Method, int> answered;
  for (const Mix& mix :
       {Mix{}, Mix{.acyclic = true},
        Mix{.states = false, .closures = false, .ties = false}}) {
    ForEach(1000, mix, [&](const Problem& problem) {
      const auto exact = problem.Solve(GetParam(), Method::kExact);
      for (const Method method : PaperMethodsOf(GetParam())) {
        if (method == Method::kCommit) continue;
        const auto policy = problem.TrySolve(GetParam(), method);
        EXPECT_TRUE(policy.ok() || absl::IsInvalidArgument(policy.status()))
            << policy.status();
        if (!policy.ok()) continue;
        ++answered[method];
        ExpectValues(**policy, {exact->values().begin(), exact->values().end()},
                     1e-6);
        ExpectValues(**policy, OptimalValues(Following(**policy, problem.mdp)),
                     1e-6);
      }
    });
  }
  for (const Method method : PaperMethodsOf(GetParam())) {
    if (method == Method::kCommit) continue;
    EXPECT_GT(answered[method], Rounds(400)) << NameOf(method);
  }
}

// Their decisions depend on the trip, so they are driven by sampling.
TEST_P(Anew, HeuristicsCostWhatTheySayAndNoLessThanTheOptimum) {
  std::vector<Method> methods = MethodsOf(GetParam());
  if (GetParam() == Model::kRedraw) methods.push_back(Method::kCommit);
  ForEach(150, {}, [&](const Problem& problem) {
    for (const Method method : methods) {
      if (method == Method::kCommit && !problem.network->scenarios().empty())
        continue;
      const auto policy = problem.Solve(GetParam(), method);
      ExpectBounds(*policy, OptimalValues(problem.mdp));
      if (method == Method::kForward ||
          (method == Method::kFixedRoute && !IsSpatial(GetParam()))) {
        ExpectFlowsCostTheValue(*policy);
      }
      const double value = policy->values()[1];
      if (value == kInfinity) continue;
      std::vector<double> costs;
      for (const TripResult& trip :
           Must(Simulate(*problem.network, policy->spec(), AdvisorOf(*policy),
                         {.origins = std::vector(600, NodeId{1})}))) {
        ASSERT_TRUE(trip.completed()) << NameOf(method);
        costs.push_back(trip.cost);
      }
      const Sampled cost = MeanOf(costs);
      EXPECT_NEAR(cost.mean, value,
                  5 * cost.standard_error + 0.02 * value + 1e-9)
          << NameOf(method);
    }
  });
}

INSTANTIATE_TEST_SUITE_P(Models, Anew,
                         testing::Values(Model::kRedraw, Model::kSpatial,
                                         Model::kSpatialLookahead));

TEST(Spatial, ArrivesWhereCostsNeverChangeOrAreNotReported) {
  for (const Model model : {Model::kSpatial, Model::kSpatialLookahead}) {
    ForEachProblem(
        300,
        {.most_nodes = 6, .states = false, .closures = false, .given = true},
        [&](Problem problem) {
          problem.spec.max_revisits = 1;
          FixedWorld world;
          for (const ArcId arc : problem.network->arcs())
            world.push_back(1.3 * problem.network->costs(arc)[0]);
          for (const Method method : MethodsOf(model)) {
            const auto policy = problem.Solve(model, method);
            if (policy->values()[1] == kInfinity) continue;
            EXPECT_THAT(Drive(*policy, NodeId{1}, world, 0.3).end,
                        testing::AnyOf(Action::kArrived, Action::kGiveUp))
                << NameOf(method);
          }
        },
        model);
  }
}

constexpr std::string_view kTwoWays = R"({"arcs": [
  {"id": "in", "from": "s", "to": "m", "costs": [1, 2]},
  {"id": "like", "from": "m", "to": "t", "costs": [1, 9], "given": [{"arc": "in", "rows": [[1, 0], [0, 1]]}]},
  {"id": "sure", "from": "m", "to": "t", "costs": [4]}]})";

TEST(Spatial, TakesTheWayInFromWhatWasPaidOrElseFromWhatWasSeen) {
  const auto policy =
      SolvePolicy(ParseNetwork(kTwoWays), {"t", Model::kSpatial});
  EXPECT_EQ(Van(policy).Ask({.at = "m", .came_by = "in", .paid = 1}).step.arc,
            "like");
  const HopAnswer near =
      Van(policy).Ask({.at = "m", .came_by = "in", .paid = 2.2});
  EXPECT_EQ(near.step.arc, "sure");
  EXPECT_TRUE(near.off_model);
  EXPECT_EQ(Van(policy).Ask({.at = "m", .came_by = "in"}).step.arc, "sure");
  Van van(policy);
  van.Ask({.at = "s", .costs = {{"in", 1}}});
  EXPECT_EQ(van.Ask({.at = "m"}).expected_cost, 1);
  EXPECT_EQ(van.Ask({.at = "m"}).expected_cost, 1);
}

TEST(Spatial, TheFixedRouteAllowsForTheDependence) {
  const auto policy = SolvePolicy(ParseNetwork(R"({"arcs": [
    {"id": "in", "from": "s", "to": "m", "costs": [1, 3]},
    {"from": "m", "to": "t", "costs": [1, 9], "given": [{"arc": "in", "rows": [[1, 0], [0.5, 0.5]]}]},
    {"from": "m", "to": "t", "costs": [4]}]})"),
                                  {"t", Model::kSpatial, Method::kFixedRoute});
  EXPECT_THAT(policy->values(), testing::ElementsAre(5, 4, 0));
}

TEST(NegativeCosts, AGainingCycleIsNamed) {
  const Case& c = CaseNamed("provan-figure-5-minus-7");
  const std::string message =
      Solver(ParseNetwork(c.network)).Solve(SpecOf(c)).status().ToString();
  for (const char* node : {"\"1\"", "\"2\"", "\"3\"", "\"4\""})
    EXPECT_THAT(message, testing::HasSubstr(node));
  EXPECT_THAT(message, testing::Not(testing::HasSubstr("\"5\"")));
}

TEST(NegativeCosts, ShiftALargeNetworksValuesByTheirPotentials) {
  const auto grid = Must(GenerateGrid(
      {.width = 40, .height = 40, .spread = {{1, 2, 10}, {0.6, 0.3, 0.1}}}));
  const auto height = [](NodeId node) {
    return static_cast<double>(Index(node) * 7 % 41);
  };
  NetworkBuilder builder;
  for (const NodeId node : grid->nodes())
    Must(builder.AddNode(SpecOf(*grid, node)));
  for (const ArcId arc : grid->arcs()) {
    ArcSpec spec = SpecOf(*grid, arc);
    for (double& cost : spec.costs)
      cost += height(grid->from(arc)) - height(grid->to(arc));
    Must(builder.AddArc(spec));
  }
  const auto level = SolvePolicy(grid, {"0", Model::kRedraw});
  std::vector<double> expected;
  for (const NodeId node : grid->nodes())
    expected.push_back(level->values()[Index(node)] + height(node));
  ExpectValues(*SolvePolicy(Must(std::move(builder).Build()).network, {"0"}),
               expected, 1e-6);
}

}  // namespace
}  // namespace recourse::test
