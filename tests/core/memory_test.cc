// What a trip remembers, and how it is led on.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/network/generators/generators.h"
#include "tests/core/driving.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

//   s ─1─ a ─1─ b ─1─ t ─1─ u      All run both ways.
//   └────10──── c ─10─┘
constexpr std::string_view kRing = R"({"arcs": [
  {"from": "s", "to": "a", "costs": [1], "undirected": true},
  {"from": "a", "to": "b", "costs": [1], "undirected": true},
  {"from": "b", "to": "t", "costs": [1], "undirected": true},
  {"from": "t", "to": "u", "costs": [1], "undirected": true},
  {"from": "s", "to": "c", "costs": [10], "undirected": true},
  {"from": "c", "to": "t", "costs": [10], "undirected": true}]})";

// Under `redraw` it pays to go round the block until the exit is cheap.
constexpr std::string_view kBlock = R"({"arcs": [
  {"from": "s", "to": "t", "costs": [1, 100]},
  {"from": "s", "to": "a", "costs": [1]},
  {"from": "a", "to": "s", "costs": [1]}]})";

std::vector<std::string> NodesAhead(const HopAnswer& answer) {
  std::vector<std::string> nodes;
  nodes.reserve(answer.route_ahead.size());
  for (const Step& step : answer.route_ahead) nodes.push_back(step.to);
  return nodes;
}

class OnTheRing : public testing::TestWithParam<Model> {
 protected:
  std::shared_ptr<const Policy> To(const std::string& destination) const {
    return SolvePolicy(network_, {destination, GetParam()});
  }

  std::shared_ptr<const Network> network_ = ParseNetwork(kRing);
  Van van_{To("t")};
};

TEST_P(OnTheRing, AClosureIsLedRoundAndRemembered) {
  const HopAnswer answer =
      van_.Ask({.at = "b", .costs = {{"b-t", kInfinity}}, .route_ahead = 9});
  EXPECT_TRUE(answer.off_model);
  EXPECT_EQ(answer.expected_cost, 22);
  EXPECT_THAT(NodesAhead(answer), ElementsAre("a", "s", "c", "t"));
  EXPECT_EQ(van_.Ask({.at = "a"}).step.to, "s");
  EXPECT_EQ(van_.Ask({.at = "s"}).step.to, "c");
  EXPECT_EQ(van_.Ask({.at = "c"}).step.to, "t");
}

TEST_P(OnTheRing, AClosureReportedFromAfarIsAvoided) {
  EXPECT_EQ(van_.Ask({.at = "s", .costs = {{"b-t", kInfinity}}}).step.to, "c");
}

TEST_P(OnTheRing, ThereIsNoRouteUntilAnArcOpensAgain) {
  van_.Ask({.at = "b", .costs = {{"b-t", kInfinity}}});
  EXPECT_EQ(van_.Ask({.at = "c", .costs = {{"c-t", kInfinity}}}).action,
            Action::kNoRoute);
  EXPECT_EQ(van_.Ask({.at = "c", .costs = {{"c-t", 10}}}).step.to, "t");
}

TEST_P(OnTheRing, ANewDestinationKeepsWhatWasLearned) {
  van_.Ask({.at = "b", .costs = {{"b-t", kInfinity}}});
  van_.SwitchTo(To("u"));
  const HopAnswer answer = van_.Ask({.at = "a"});
  EXPECT_EQ(answer.step.to, "s");
  EXPECT_EQ(answer.expected_cost, 22);
  EXPECT_EQ(Must(DestinationOf({.token = answer.token})), "u");
}

TEST_P(OnTheRing, TheRouteAheadIsAsLongAsAsked) {
  EXPECT_THAT(NodesAhead(van_.Ask({.at = "s"})), IsEmpty());
  EXPECT_THAT(NodesAhead(van_.Ask({.at = "s", .route_ahead = 2})),
              ElementsAre("a", "b"));
  EXPECT_THAT(NodesAhead(van_.Ask({.at = "s", .route_ahead = 9})),
              ElementsAre("a", "b", "t"));
}

TEST_P(OnTheRing, OnlyALookUpIsAnsweredQuickly) {
  EXPECT_TRUE(AnswerHopQuickly(*To("t"), {.at = "b"}));
  EXPECT_FALSE(
      AnswerHopQuickly(*To("t"), {.at = "b", .costs = {{"b-t", kInfinity}}}));
}

TEST_P(OnTheRing, ClosuresFarFromOneDestinationStillCountForTheNext) {
  // On a ladder of 2 × 40, the rungs near node 0 and the last one are closed.
  network_ = Must(GenerateGrid({.width = 2, .height = 40}));
  HopRequest request = {.at = "60", .costs = {{"78-79", kInfinity}}};
  for (int left = 2; left < 50; left += 2) {
    request.costs.emplace_back(
        std::to_string(left) + "-" + std::to_string(left + 1), kInfinity);
  }
  request.costs.emplace_back("77-79", kInfinity);
  van_.SwitchTo(To("0"));
  EXPECT_EQ(van_.Ask(request).action, Action::kGo);
  van_.SwitchTo(To("79"));
  EXPECT_EQ(van_.Ask({.at = "60"}).action, Action::kNoRoute);
}

INSTANTIATE_TEST_SUITE_P(Models, OnTheRing,
                         testing::Values(Model::kRedraw, Model::kPersistent));

TEST(Jams, AreLedRoundAndRememberedWhereCostsStay) {
  Van van(SolvePolicy(ParseNetwork(kRing), {"t", Model::kPersistent}));
  EXPECT_EQ(van.Ask({.at = "b", .costs = {{"b-t", 500}}}).step.to, "a");
  EXPECT_EQ(van.Ask({.at = "a"}).step.to, "s");
  EXPECT_EQ(van.Ask({.at = "s"}).step.to, "c");
  // The jam is now the better way.
  const HopAnswer answer = van.Ask({.at = "c", .costs = {{"c-t", 900}}});
  EXPECT_EQ(answer.step.to, "s");
  EXPECT_EQ(answer.expected_cost, 512);
}

TEST(Closures, InAStateThatCannotOccurAreRemembered) {
  const auto policy = SolvePolicy(ParseNetwork(R"({
    "nodes": [{"id": "s", "states": {"transitions": [[1, 0], [1, 0]]}}],
    "arcs": [{"id": "near", "from": "s", "to": "t", "costs": [1, "Infinity"]},
             {"id": "far", "from": "s", "to": "t", "costs": [50]},
             {"from": "s", "to": "a", "costs": [1], "undirected": true}]})"),
                                  {"t"});
  EXPECT_EQ(Van(policy).Ask({.at = "s", .state = 1}).step.arc, "far");
  EXPECT_EQ(Drive(*policy, NodeId{0}, {kInfinity, 50, 1}).cost, 50);
}

TEST(Closures, LeaveNoVehicleCirclingInsteadOfWaiting) {
  // The gate is shut on every arrival, and the loop is free.
  Van van(SolvePolicy(ParseNetwork(R"({
    "nodes": [{"id": "s", "wait_cost": 1, "states": {
      "probabilities": [0, 1], "transitions": [[1, 0], [1, 0]]}}],
    "arcs": [{"id": "gate", "from": "s", "to": "t", "costs": [4, "Infinity"]},
             {"id": "road", "from": "s", "to": "t", "costs": [1]},
             {"id": "loop", "from": "s", "to": "s", "costs": [0]}]})"),
                      {"t"}));
  EXPECT_EQ(
      van.Ask({.at = "s", .costs = {{"road", kInfinity}}, .state = 1}).action,
      Action::kWait);
}

Journey DriveJammedBlock(std::optional<int> max_revisits) {
  return Drive(
      *SolvePolicy(ParseNetwork(kBlock), {.destination = "t",
                                          .model = Model::kRedraw,
                                          .max_revisits = max_revisits}),
      NodeId{0}, {100, 1, 1});
}

TEST(MaxRevisits, IsOffUnlessSet) {
  EXPECT_EQ(DriveJammedBlock(std::nullopt).end, Action::kGo);
}

TEST(MaxRevisits, AllowsThatManyReturns) {
  for (const int revisits : {0, 1, 5}) {
    const Journey journey = DriveJammedBlock(revisits);
    EXPECT_EQ(journey.end, Action::kArrived);
    EXPECT_EQ(journey.cost, 100 + 2 * revisits);
  }
}

TEST(MaxRevisits, CountsWaiting) {
  const auto policy = SolvePolicy(ParseNetwork(R"({
    "nodes": [{"id": "s", "wait_cost": 1}],
    "arcs": [{"from": "s", "to": "t", "costs": [1, 100]}]})"),
                                  {.destination = "t", .max_revisits = 3});
  EXPECT_EQ(Drive(*policy, NodeId{0}, {100}).cost, 103);
}

TEST(MaxRevisits, StartsAfreshForANewDestination) {
  const auto network = ParseNetwork(kBlock);
  PolicySpec spec = {"a", Model::kRedraw, Method::kAuto, kInfinity, 2};
  Van van(SolvePolicy(network, spec));
  for (int look = 0; look < 3; ++look) van.Ask({.at = "s"});
  spec.destination = "t";
  van.SwitchTo(SolvePolicy(network, spec));
  const HopAnswer answer = van.Ask({.at = "s", .costs = {{"s-t", 100}}});
  EXPECT_EQ(answer.step.to, "a");
  EXPECT_NEAR(answer.expected_cost, 5, 1e-9);
}

TEST(RouteAhead, ReachesTheDestinationWhereThePolicyCircles) {
  Van van(SolvePolicy(ParseNetwork(kBlock), {"t", Model::kRedraw}));
  EXPECT_THAT(NodesAhead(van.Ask(
                  {.at = "s", .costs = {{"s-t", 100}}, .route_ahead = 9})),
              ElementsAre("a", "s", "t"));
}

}  // namespace
}  // namespace recourse::test
