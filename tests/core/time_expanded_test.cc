// Policies that keep time, against the explicit process on the time-expanded
// network.
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "core/policy/clock.h"
#include "core/solvers/solver.h"
#include "tests/core/driving.h"
#include "tests/core/problems.h"
#include "tests/reference/redraw_mdp.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using reference::Mdp;
using reference::TimeExpandedMdp;
using reference::Timing;

constexpr double kMondayAtSeven = 1767596400;  // 2026-01-05, in UTC.
constexpr auto kTimedMethods =
    std::to_array({Method::kExact, Method::kForward, Method::kFixedRoute});

// The chance of arriving at each stage's best, where only these times count.
std::vector<double> ChancesWithin(const Mdp& mdp, int earliest, int latest) {
  return ChancesOfEnding(
      Restricted(mdp, [&](const Mdp::Stage& stage, const Mdp::Draw&,
                          const Mdp::Action& action) {
        return action.next ||
               (stage.node == NodeId{0} && stage.elapsed >= earliest &&
                stage.elapsed <= latest);
      }));
}

// Leaves only the actions that keep the best chance.
Mdp KeepingTheChance(Mdp mdp, const std::vector<double>& chances) {
  const auto chance = [&](const Mdp::Action& action) {
    return action.next ? chances[*action.next] : 0;
  };
  for (Mdp::Stage& stage : mdp.stages) {
    for (Mdp::Draw& draw : stage.draws) {
      double best = 0;
      for (const Mdp::Action& action : draw.actions)
        best = std::max(best, chance(action));
      std::erase_if(draw.actions, [&](const Mdp::Action& action) {
        return chance(action) < best * (1 - 1e-12) - 1e-15;
      });
    }
  }
  return mdp;
}

void ExpectChances(const Policy& policy, const std::vector<double>& expected) {
  const std::vector<double> chances = Must(policy.EvaluateAll({})).on_time;
  ASSERT_EQ(chances.size(), policy.network().node_count());
  for (size_t node = 0; node < chances.size(); ++node)
    EXPECT_NEAR(chances[node], expected[node], 1e-9)
        << NameOf(policy.spec().method) << " at node " << node;
}

// Each method's decisions give its figures, and those of `exact` are the best.
void ExpectAgreement(const std::shared_ptr<const Network>& network,
                     PolicySpec spec, const Timing& timing) {
  const Mdp mdp =
      TimeExpandedMdp(*network, NodeId{0}, spec.give_up_cost, timing);
  const auto latest = static_cast<int>(spec.deadline.value_or(timing.latest));
  std::vector<double> optimum =
      spec.deadline ? ChancesWithin(mdp, 0, latest) : OptimalValues(mdp);
  spec.model = Model::kRedraw;
  SCOPED_TRACE(KeyOf(spec));
  for (const Method method : kTimedMethods) {
    const auto policy = SolvePolicy(network, WithMethod(spec, method));
    ExpectBounds(*policy, optimum);
    if (method == Method::kExact) {
      if (spec.deadline) ExpectChances(*policy, optimum);
      ExpectValues(*policy, spec.deadline
                                ? OptimalValues(KeepingTheChance(mdp, optimum))
                                : optimum);
      EXPECT_TRUE(network->schedule() != nullptr ||
                  Must(policy->EvaluateAll({})).exact);
    }
    const Mdp followed = Following(*policy, mdp);
    const std::vector<double> costs = OptimalValues(followed);
    const std::vector<double> chances =
        ChancesWithin(followed, timing.earliest, latest);
    const std::vector<double> promised = Must(policy->EvaluateAll({})).on_time;
    for (const NodeId node : network->nodes()) {
      SCOPED_TRACE(testing::Message()
                   << NameOf(method) << " at node " << Index(node));
      const double value = policy->values()[Index(node)];
      // A vehicle that its table leaves stranded is still led on.
      if (value < kInfinity) {
        EXPECT_PRED3(Near, costs[Index(node)], value, 1e-9);
      }
      if (promised.empty()) continue;
      EXPECT_GE(chances[Index(node)], promised[Index(node)] - 1e-9);
      if (value < kInfinity) {
        EXPECT_NEAR(chances[Index(node)], promised[Index(node)], 1e-9);
      }
    }
  }
}

// Something that depends on all of a problem.
Random RandomFor(const Problem& problem) {
  uint64_t seed = 0;
  for (const char letter : JsonOf(*problem.network)) seed = 31 * seed + letter;
  return Random(seed);
}

Timing AddWindow(Random& random, PolicySpec& spec) {
  Timing timing;
  if (random.Chance(0.6)) {
    spec.earliest = timing.earliest = static_cast<int>(random.Below(7));
    spec.early_penalty = timing.early_penalty = random.Uniform(0, 4);
  }
  if (!spec.earliest || random.Chance(0.8)) {
    spec.latest = timing.latest =
        timing.earliest + static_cast<int>(random.Below(5));
    spec.late_penalty = timing.late_penalty = random.Uniform(0, 4);
  }
  timing.horizon = std::max(timing.earliest, timing.latest) + 1;
  return timing;
}

// The minutes from 3 to 6 and from 6 to 9 after kMondayAtSeven get other costs.
std::shared_ptr<const Network> WithPeriods(const Network& network,
                                           Random& random, bool closures) {
  using Json = nlohmann::ordered_json;  // Nodes are numbered as they come.
  Json file = Json::parse(JsonOf(network));
  file["cost_unit"] = "min";
  file["time_zone"] = "UTC";
  file["periods"] =
      Json::parse(R"([{"id": "a", "days": "mon", "hours": "7:03-7:06"},
                                              {"id": "b", "days": "mon", "hours": "7:06-7:09"}])");
  for (const ArcId arc : network.arcs()) {
    for (const char* period : {"a", "b"}) {
      if (random.Chance(0.4)) continue;
      const bool indexed =
          network.features().states || !network.scenarios().empty();
      Json costs;
      for (size_t k = indexed ? network.costs(arc).size() : 1 + random.Below(2);
           k > 0; --k)
        costs.push_back(closures && random.Chance(0.1) ? Json("Infinity")
                                                       : Json(random.Below(7)));
      file["arcs"][Index(arc)]["periods"].push_back(
          {{"period", period}, {"costs", costs}});
    }
  }
  return ParseNetwork(file.dump());
}

TEST(TimeExpanded, DeadlinesGetTheBestChanceAndThenTheLeastCost) {
  for (const bool rare : {false, true}) {
    ForEachProblem(
        60, {.most_nodes = 5, .rare = rare}, [&](const Problem& problem) {
          PolicySpec spec = problem.spec;
          const auto deadline =
              static_cast<int>(RandomFor(problem).Below(rare ? 3 : 9));
          spec.deadline = deadline;
          ExpectAgreement(problem.network, spec, {.horizon = deadline + 1});
        });
  }
}

TEST(TimeExpanded, WindowsGetTheLeastCostWithPenalties) {
  ForEachProblem(80, {.most_nodes = 5}, [](const Problem& problem) {
    PolicySpec spec = problem.spec;
    Random random = RandomFor(problem);
    const Timing timing = AddWindow(random, spec);
    ExpectAgreement(problem.network, spec, timing);
  });
}

TEST(TimeExpanded, EachArcIsPricedInThePeriodInWhichItIsEntered) {
  // With both closures and waiting, a vehicle could wait for next Monday.
  for (const bool closures : {false, true}) {
    ForEachProblem(
        45, {.most_nodes = 4, .states = !closures, .closures = closures},
        [&](const Problem& problem) {
          Random random = RandomFor(problem);
          PolicySpec spec = problem.spec;
          spec.departure = kMondayAtSeven;
          spec.time_step = 1;
          const uint64_t kind = random.Below(3);
          Timing timing = kind == 1 ? AddWindow(random, spec) : Timing();
          if (kind == 2) spec.deadline = static_cast<double>(random.Below(11));
          timing.horizon = 11;
          timing.period = [](int minute) {
            return minute < 3 || minute >= 9 ? kNo<PeriodId>
                                             : IdAt<PeriodId>(minute / 3 - 1);
          };
          const auto network = WithPeriods(*problem.network, random, closures);
          SCOPED_TRACE(JsonOf(*network));
          ExpectAgreement(network, spec, timing);
        });
  }
}

TEST(TimeExpanded, CoarseStepsBoundTheChanceFromBothSides) {
  ForEachProblem(80, {.most_nodes = 5}, [](const Problem& problem) {
    Random random = RandomFor(problem);
    PolicySpec spec = problem.spec;
    const auto deadline = static_cast<int>(random.Below(9));
    spec.model = Model::kRedraw;
    spec.deadline = deadline;
    spec.time_step = random.Uniform(0.3, 3);
    const auto policy = SolvePolicy(problem.network, spec);
    const Mdp mdp =
        TimeExpandedMdp(*problem.network, NodeId{0}, spec.give_up_cost,
                        {.horizon = deadline + 1});
    ExpectBounds(*policy, ChancesWithin(mdp, 0, deadline));
    const std::vector<double> driven =
        ChancesWithin(Following(*policy, mdp), 0, deadline);
    const std::vector<double> promised = Must(policy->EvaluateAll({})).on_time;
    for (size_t node = 0; node < promised.size(); ++node)
      EXPECT_GE(driven[node], promised[node] - 1e-9);
  });
}

TEST(TimeExpanded, ForwardKeepsItsChanceWhereCostsStay) {
  for (const bool whole : {true, false}) {
    const reference::Mix mix = {.most_nodes = 5,
                                .most_random_arcs = 5,
                                .states = false,
                                .turns = false,
                                .ties = whole};
    ForEachProblem(40, mix, [&](const Problem& problem) {
      PolicySpec spec = problem.spec;
      spec.deadline = static_cast<double>(RandomFor(problem).Below(12));
      const auto policy = SolvePolicy(problem.network, spec);
      ASSERT_EQ(policy->spec().method, Method::kForward);
      for (const NodeId origin : problem.network->nodes()) {
        double on_time = 0;
        ForEachWorld(*problem.network,
                     [&](const FixedWorld& world, double probability) {
                       const Journey journey = Drive(*policy, origin, world);
                       if (journey.end == Action::kArrived &&
                           IsWithin(journey.cost, *spec.deadline))
                         on_time += probability;
                     });
        const Estimate estimate = Must(policy->Evaluate(origin, {}));
        EXPECT_GE(on_time, *estimate.on_time - 1e-9);
        EXPECT_LE(on_time, estimate.upper_bound + 1e-9);
        if (whole && estimate.expected_cost < spec.give_up_cost) {
          EXPECT_NEAR(on_time, *estimate.on_time, 1e-9);
        }
      }
    });
  }
}

}  // namespace
}  // namespace recourse::test
