// Vehicles in seeded random worlds that the model did not foresee.
#include <gtest/gtest.h>

#include <algorithm>

#include "core/evaluation/world.h"
#include "tests/core/driving.h"
#include "tests/reference/equations.h"
#include "tests/reference/random_network.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

bool IsEverOpen(const Network& network, ArcId arc) {
  for (size_t k = 0; k < network.costs(arc).size(); ++k) {
    if (network.costs(arc)[k] < kInfinity &&
        network.probabilities(arc)[k] > 0) {
      return true;
    }
  }
  return false;
}

// A draw from the model, with some arcs closed and, if `odd`, some costs that
// it does not know.
FixedWorld SurprisingWorld(const Network& network, bool odd, Random& random) {
  constexpr std::array kOddCosts = {0.0, 0.1, 47.3, 1e3, 1e12, -3.0};
  const double closures = random.Uniform(0, 0.3);
  const double oddities = odd ? random.Uniform(0, 0.5) : 0;
  FixedWorld world;
  for (const ArcId arc : network.arcs()) {
    double cost = network.costs(arc)[random.Pick(network.probabilities(arc))];
    if (cost < kInfinity && random.Chance(oddities)) {
      cost = kOddCosts[random.Below(kOddCosts.size())];
    }
    world.push_back(random.Chance(closures) ? kInfinity : cost);
  }
  return world;
}

struct Tally {
  int arrived = 0;
  int cut_off = 0;
};

void ExpectArrivesUnlessCutOff(const Policy& policy, NodeId origin,
                               const FixedWorld& world, double unreported,
                               Tally& tally) {
  const Network& network = policy.network();
  const Journey journey = Drive(policy, origin, world, unreported);
  if (journey.end == Action::kArrived) {
    EXPECT_EQ(journey.at, NodeId{0});
    ++tally.arrived;
    return;
  }
  ++tally.cut_off;
  EXPECT_EQ(NameOf(journey.end), "no_route");
  EXPECT_FALSE(reference::Connects(
      network, journey.at, journey.came_by, NodeId{0}, [&](ArcId arc) {
        return !journey.seen_closed.contains(arc) && IsEverOpen(network, arc);
      }));
}

void DriveSurprisingWorlds(const PolicySpec& spec, const reference::Mix& mix,
                           bool odd, uint64_t rounds = 1500) {
  if (testing::Test::HasFailure()) return;
  Tally tally;
  for (uint64_t seed = 0; seed < Rounds(rounds); ++seed) {
    Random random(seed);
    const auto network = RandomNetwork(random, mix);
    const auto policy = SolvePolicy(network, spec);
    const FixedWorld world = SurprisingWorld(*network, odd, random);
    // Where arcs are drawn jointly, one that is reported can prove another
    // closed.
    const bool joint =
        spec.model == Model::kRedraw &&
        (network->features().states || !network->scenarios().empty());
    const double unreported = !joint && seed % 3 == 0 ? 0.5 : 0;
    for (const NodeId origin : network->nodes()) {
      ExpectArrivesUnlessCutOff(*policy, origin, world, unreported, tally);
      ASSERT_FALSE(testing::Test::HasFailure())
          << "seed " << seed << ", from " << Index(origin) << " in "
          << testing::PrintToString(world) << "\n"
          << JsonOf(*network);
    }
  }
  EXPECT_GT(tally.arrived, Rounds(rounds) * 2 / 3);
  EXPECT_GT(tally.cut_off, Rounds(rounds) * 2 / 3);
}

constexpr reference::Mix kLarger = {.most_nodes = 16, .most_random_arcs = 30};

TEST(LastingSurprises, TrapNoVehicleUnderPersistent) {
  for (const Method method : {Method::kForward, Method::kFixedRoute}) {
    DriveSurprisingWorlds({"0", Model::kPersistent, method}, kLarger, true);
  }
}

TEST(LastingSurprises, TrapNoVehicleThatKeepsTime) {
  for (const Model model : {Model::kPersistent, Model::kRedraw}) {
    PolicySpec spec = {.destination = "0", .model = model, .deadline = 25};
    if (model == Model::kRedraw) spec.max_revisits = 2;
    DriveSurprisingWorlds(spec, kLarger, true, 200);
    spec.earliest = spec.latest = std::exchange(spec.deadline, std::nullopt);
    spec.early_penalty = 3;
    DriveSurprisingWorlds(spec, kLarger, true, 200);
  }
}

TEST(LastingSurprises, TrapNoVehicleThatPlans) {
  for (const Model model : {Model::kPersistent, Model::kScenarios}) {
    reference::Mix mix = {.most_nodes = 9, .states = false};
    if (model == Model::kScenarios) mix.scenarios = 5;
    for (const Method method :
         {Method::kAuto, Method::kSearch, Method::kNaiveAdaptive,
          Method::kOpenLoopFeedback}) {
      DriveSurprisingWorlds({.destination = "0",
                             .model = model,
                             .method = method,
                             .budget = 5000,
                             .replan_from_origin = true},
                            mix, true);
    }
  }
}

TEST(LastingSurprises, TrapNoVehicleUnderRedrawWithMaxRevisits) {
  for (const Method method : {Method::kExact, Method::kForward}) {
    for (const int revisits : {0, 2}) {
      DriveSurprisingWorlds({"0", Model::kRedraw, method, kInfinity, revisits},
                            kLarger, true);
    }
  }
}

TEST(LastingSurprises, ClosuresOfCertainArcsNeedNoGuardUnderRedraw) {
  DriveSurprisingWorlds({"0", Model::kRedraw},
                        {.most_nodes = 16, .most_random_arcs = 0}, false);
}

// Costs are drawn anew as the model says, except that `closed` stay closed.
// Returns how the trip ends.
Action DriveRedrawn(const Policy& policy, NodeId at,
                    const std::set<ArcId>& closed, Random random) {
  const Network& network = policy.network();
  World world(network, Model::kRedraw, random);
  const bool tells_state = random.Chance(0.5);
  HopAnswer answer;
  for (int step = 0; step < 20'000; ++step) {
    const World::View view = world.Look(at, answer.action == Action::kWait);
    HopRequest request = {.at = std::string(network.id(at)),
                          .token = answer.token};
    if (view.state && tells_state)
      request.state = static_cast<int>(*view.state);
    for (const auto& [arc, cost] : view.costs) {
      request.costs.emplace_back(network.id(arc),
                                 closed.contains(arc) ? kInfinity : cost);
    }
    answer = Must(AnswerHop(policy, request));
    if (answer.action == Action::kGo) {
      EXPECT_FALSE(closed.contains(network.FindArc(answer.step.arc)));
      at = network.FindNode(answer.step.to);
    } else if (answer.action != Action::kWait) {
      break;
    }
  }
  return answer.action;
}

TEST(LastingSurprises, EndEveryTripWhereOtherCostsAreDrawnAnew) {
  for (uint64_t seed = 0; seed < Rounds(3000); ++seed) {
    Random random(seed);
    const auto network = reference::RandomNetwork(random, {});
    std::set<ArcId> closed;
    for (const ArcId arc : network->arcs()) {
      const bool foreseen = std::ranges::max(network->costs(arc)) == kInfinity;
      if (!foreseen && random.Chance(0.2)) closed.insert(arc);
    }
    for (const Method method : {Method::kExact, Method::kForward}) {
      const auto policy = SolvePolicy(network, {"0", Model::kRedraw, method});
      for (const NodeId origin : network->nodes()) {
        const Action end = DriveRedrawn(*policy, origin, closed, random);
        ASSERT_TRUE(end == Action::kArrived || end == Action::kNoRoute)
            << "seed " << seed << ", " << NameOf(method) << " from "
            << Index(origin) << ", closed " << testing::PrintToString(closed)
            << "\n"
            << JsonOf(*network);
      }
    }
  }
}

}  // namespace
}  // namespace recourse::test
