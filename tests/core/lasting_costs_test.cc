// `persistent`, `scenarios` and `failures` against the reference, on seeded
// random networks.
#include <gtest/gtest.h>

#include "core/evaluation/hindsight.h"
#include "core/evaluation/measure.h"
#include "core/evaluation/statistics.h"
#include "tests/core/driving.h"
#include "tests/reference/random_network.h"
#include "tests/reference/worlds.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using reference::ListedWorld;
using reference::Mix;
using Learning = reference::Rules::Learning;

struct Puzzle {
  std::shared_ptr<const Network> network;
  PolicySpec spec;
  reference::Rules rules;
  std::vector<ListedWorld> worlds;
};

Puzzle MakePuzzle(uint64_t seed, Model model, Mix mix) {
  Random random(seed);
  mix.states = false;
  mix.failed = model == Model::kFailures;
  if (model == Model::kPersistent) {
    mix.most_random_arcs = 4;
  } else {
    mix.scenarios = 1 + random.Below(6);
  }
  Puzzle puzzle = {RandomNetwork(random, mix), {"0", model}};
  PolicySpec& spec = puzzle.spec;
  if (random.Chance(0.4)) {
    spec.give_up_cost = static_cast<double>(random.Below(60));
  }
  spec.learn_by_paying = !mix.failed && random.Chance(0.3);
  if (mix.failed) spec.restart_cost = static_cast<double>(random.Below(3));
  puzzle.rules = {mix.failed             ? Learning::kTrying
                  : spec.learn_by_paying ? Learning::kPaying
                                         : Learning::kSeeing,
                  NodeId{1}, NodeId{0}, spec.give_up_cost, spec.restart_cost};
  puzzle.worlds = model == Model::kPersistent
                      ? reference::IndependentWorlds(*puzzle.network)
                      : reference::ScenarioWorlds(*puzzle.network);
  return puzzle;
}

void ForEachPuzzle(uint64_t rounds, Model model, const Mix& mix,
                   const std::function<void(const Puzzle&)>& check) {
  for (uint64_t seed = 0; seed < Rounds(rounds); ++seed) {
    const Puzzle puzzle = MakePuzzle(seed, model, mix);
    EXPECT_NO_THROW(check(puzzle));
    ASSERT_FALSE(testing::Test::HasFailure())
        << "seed " << seed << ", " << KeyOf(puzzle.spec) << "\n"
        << JsonOf(*puzzle.network);
  }
}

World WorldLike(const Network& network, const ListedWorld& world) {
  return {network,
          [&world](ArcId arc, double) { return world.costs[Index(arc)]; }};
}

// The mean cost of following the advice in every world.
double DrivenCost(const Puzzle& puzzle, const Policy& policy) {
  const std::vector<TripResult> trips = Must(Simulate(
      *puzzle.network, policy.spec(), AdvisorOf(policy),
      {.origins = std::vector(puzzle.worlds.size(), puzzle.rules.origin),
       .max_steps = 500,
       .world = [&](size_t trip) {
         return WorldLike(*puzzle.network, puzzle.worlds[trip]);
       }}));
  double total = 0;
  for (size_t i = 0; i < trips.size(); ++i) {
    EXPECT_NE(trips[i].end, Action::kGo) << "it circles in world " << i;
    total += puzzle.worlds[i].probability *
             (trips[i].completed() ? trips[i].cost : kInfinity);
  }
  return total;
}

void ExpectOptimal(const Puzzle& puzzle) {
  const double optimum = Optimum(*puzzle.network, puzzle.worlds, puzzle.rules);
  for (const Method method : {Method::kAuto, Method::kExact, Method::kSearch}) {
    SCOPED_TRACE(NameOf(method));
    const auto policy =
        SolvePolicy(puzzle.network, WithMethod(puzzle.spec, method));
    const Estimate estimate = Must(Measure(*policy, puzzle.rules.origin));
    EXPECT_TRUE(estimate.exact());
    EXPECT_TRUE(Near(estimate.expected_cost, optimum))
        << estimate.expected_cost << " against " << optimum;
    const double driven = DrivenCost(puzzle, *policy);
    EXPECT_TRUE(Near(driven, optimum)) << driven << " against " << optimum;
  }
}

std::vector<PolicySpec> Heuristics(const PolicySpec& spec) {
  std::vector<PolicySpec> specs;
  for (const Method method : MethodsOf(spec.model)) {
    if (method == Method::kExact || method == Method::kForward) continue;
    specs.push_back(WithMethod(spec, method));
    if (method == Method::kSearch) specs.back().budget = 3000;
    if (method == Method::kHybrid) specs.back().depth = 1;
    if (method != Method::kNaiveAdaptive) continue;
    specs.emplace_back(specs.back()).replan_from_origin = true;
  }
  return specs;
}

void ExpectHeuristicsAreHonest(const Puzzle& puzzle) {
  const double optimum = Optimum(*puzzle.network, puzzle.worlds, puzzle.rules);
  EXPECT_LE(FullInformation(*puzzle.network, puzzle.worlds, puzzle.rules),
            optimum + 1e-9);
  for (const PolicySpec& spec : Heuristics(puzzle.spec)) {
    SCOPED_TRACE(KeyOf(spec));
    const auto policy = SolvePolicy(puzzle.network, spec);
    const Estimate estimate = Must(policy->Evaluate(puzzle.rules.origin, {}));
    const double driven = DrivenCost(puzzle, *policy);
    EXPECT_GE(driven, optimum - 1e-9);
    EXPECT_LE(estimate.lower_bound, optimum + 1e-9);
    EXPECT_GE(estimate.upper_bound, optimum - 1e-9);
    // A table cannot price a route that may close.
    const bool priced =
        policy->values().empty() || estimate.expected_cost < kInfinity;
    if (!estimate.must_drive && priced) {
      EXPECT_TRUE(Near(driven, estimate.expected_cost))
          << driven << " against " << estimate.expected_cost;
    }
  }
}

class LastingCosts : public testing::TestWithParam<Model> {};

TEST_P(LastingCosts, ExactMatchesTheReferenceAndIsDrivenAtThatCost) {
  ForEachPuzzle(400, GetParam(), {}, ExpectOptimal);
  ForEachPuzzle(150, GetParam(), {.rare = true, .ties = false}, ExpectOptimal);
}

TEST_P(LastingCosts, FullInformationIsBelowTheOptimumAndEveryHeuristicAbove) {
  ForEachPuzzle(400, GetParam(), {}, ExpectHeuristicsAreHonest);
}

TEST_P(LastingCosts, FullInformationIsMeasuredInEachWorld) {
  ForEachPuzzle(100, GetParam(), {}, [](const Puzzle& puzzle) {
    for (const ListedWorld& world : puzzle.worlds) {
      const TripResult trip = Must(DriveWithFullInformation(
          puzzle.network, puzzle.spec,
          {.origins = {puzzle.rules.origin}, .world = [&](size_t) {
             return WorldLike(*puzzle.network, world);
           }}))[0];
      EXPECT_TRUE(Near(trip.completed() ? trip.cost : kInfinity,
                       Optimum(*puzzle.network, {world}, puzzle.rules)));
    }
  });
}

INSTANTIATE_TEST_SUITE_P(, LastingCosts,
                         testing::Values(Model::kPersistent, Model::kScenarios,
                                         Model::kFailures),
                         [](const auto& model) {
                           return std::string(NameOf(model.param));
                         });

TEST(NegativeCosts, AreSolvedWhereNoWorldHasANegativeCycle) {
  for (const Model model : {Model::kPersistent, Model::kScenarios}) {
    ForEachPuzzle(250, model, {.negative = true}, ExpectOptimal);
    ForEachPuzzle(150, model, {.negative = true}, ExpectHeuristicsAreHonest);
  }
}

TEST(Hybrid, ImprovesWithDepthUntilItIsOptimal) {
  ForEachPuzzle(200, Model::kFailures, {}, [](const Puzzle& puzzle) {
    PolicySpec spec = WithMethod(puzzle.spec, Method::kPartition);
    const auto cost = [&] {
      return Must(SolvePolicy(puzzle.network, spec)
                      ->Evaluate(puzzle.rules.origin, {}))
          .expected_cost;
    };
    double before = cost();
    spec.method = Method::kHybrid;
    for (const int depth : {0, 1, 2, 6}) {
      spec.depth = depth;
      EXPECT_TRUE(depth == 0 ? cost() == before : cost() <= before + 1e-9);
      before = cost();
    }
    EXPECT_TRUE(
        Near(before, Optimum(*puzzle.network, puzzle.worlds, puzzle.rules)));
  });
}

// Theorem 5 of Polychronopoulos and Tsitsiklis.
TEST(NaiveAdaptive, IsWithinItsFactorOfFullInformationOnUndirectedNetworks) {
  int finite = 0;
  ForEachPuzzle(400, Model::kScenarios, {.two_way = true}, [&](Puzzle puzzle) {
    puzzle.spec = {"0", Model::kScenarios, Method::kNaiveAdaptive};
    puzzle.rules = {Learning::kSeeing, NodeId{1}, NodeId{0}};
    const double known =
        FullInformation(*puzzle.network, puzzle.worlds, puzzle.rules);
    if (known == kInfinity) return;
    ++finite;
    const auto factor = static_cast<double>(
        2 * std::min(puzzle.network->node_count(), puzzle.worlds.size()));
    for (const bool from_origin : {false, true}) {
      puzzle.spec.replan_from_origin = from_origin;
      EXPECT_LE(DrivenCost(puzzle, *SolvePolicy(puzzle.network, puzzle.spec)),
                factor * known + 1e-9);
    }
  });
  EXPECT_GT(finite, Rounds(200));
}

}  // namespace
}  // namespace recourse::test
