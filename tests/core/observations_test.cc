// Decisions where what a vehicle reports does not match the model.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/base/status.h"
#include "tests/core/driving.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using ::testing::HasSubstr;

//   s ──{40, 60}──▶ t
//   └─10─▶ a ─40─▶──┘
constexpr std::string_view kFork = R"({"arcs": [
  {"from": "s", "to": "t", "costs": [40, 60], "probabilities": [0.75, 0.25]},
  {"from": "s", "to": "a", "costs": [10]},
  {"from": "a", "to": "t", "costs": [40]}]})";

// The ferry is quick in state 0, and the road is quick in state 1.
constexpr std::string_view kPort = R"({
  "nodes": [{"id": "s", "states": {"probabilities": [0.5, 0.5, 0]}}],
  "arcs": [{"id": "ferry", "from": "s", "to": "t", "costs": [10, 50, 90]},
           {"id": "road", "from": "s", "to": "t", "costs": [30, 20, 5]}]})";

std::shared_ptr<const Policy> ToT(std::string_view network, Model model,
                                  Method method = Method::kAuto) {
  return SolvePolicy(ParseNetwork(network), {"t", model, method});
}

class EitherModel : public testing::TestWithParam<Model> {
 protected:
  static HopAnswer Ask(std::string_view network, const HopRequest& request) {
    return Must(AnswerHop(*ToT(network, GetParam()), request));
  }
};

TEST_P(EitherModel, UsesACostAsReported) {
  HopAnswer answer = Ask(kFork, {.at = "s", .costs = {{"s-t", 47.3}}});
  EXPECT_EQ(answer.step.arc, "s-t");
  EXPECT_EQ(answer.expected_cost, 47.3);
  EXPECT_TRUE(answer.off_model);
  answer = Ask(kFork, {.at = "s", .costs = {{"s-t", 50.5}}});
  EXPECT_EQ(answer.step.arc, "s-a");
  EXPECT_EQ(answer.expected_cost, 50);
  EXPECT_FALSE(Ask(kFork, {.at = "s", .costs = {{"s-t", 60}}}).off_model);
}

TEST_P(EitherModel, CountsAnUnreportedArcWithItsDistribution) {
  const HopAnswer answer = Ask(kFork, {.at = "s", .costs = {{"s-a", 10}}});
  EXPECT_EQ(answer.step.arc, "s-t");
  EXPECT_EQ(answer.expected_cost, 45);
  EXPECT_FALSE(answer.off_model);
}

TEST_P(EitherModel, FollowsAVehicleThatIgnoresTheAdvice) {
  Van van(ToT(kFork, GetParam()));
  EXPECT_EQ(van.Ask({.at = "s"}).step.to, "t");
  EXPECT_EQ(van.Ask({.at = "a"}).step.arc, "a-t");
  EXPECT_EQ(van.Ask({.at = "s"}).step.arc, "s-t");  // No arc leads here.
  const HopAnswer end = van.Ask({.at = "t"});
  EXPECT_EQ(end.action, Action::kArrived);
  EXPECT_EQ(end.expected_cost, 0);
}

TEST_P(EitherModel, BarsTheTurnAfterTheArcThatWasReallyTravelled) {
  constexpr std::string_view kTurn = R"({"arcs": [
    {"from": "s", "to": "t", "costs": [1]},
    {"from": "s", "to": "a", "costs": [1]},
    {"id": "left", "from": "a", "to": "t", "costs": [1]},
    {"id": "right", "from": "a", "to": "t", "costs": [9]}],
    "forbidden_turns": [["s-a", "left"]]})";
  Van van(ToT(kTurn, GetParam()));
  EXPECT_EQ(van.Ask({.at = "s"}).step.arc, "s-t");
  EXPECT_EQ(van.Ask({.at = "a"}).step.arc, "right");
  EXPECT_EQ(van.Ask({.at = "a"}).step.arc, "right");  // It asks again.
  EXPECT_EQ(Ask(kTurn, {.at = "a"}).step.arc, "left");
  EXPECT_EQ(Ask(kTurn, {.at = "a", .came_by = "s-a"}).step.arc, "right");
}

TEST_P(EitherModel, GivesUpEvenWithNoUsableArc) {
  Van van(SolvePolicy(ParseNetwork(kFork),
                      {"t", GetParam(), Method::kAuto, /*give_up_cost=*/70}));
  const HopAnswer answer = van.Ask({.at = "a", .costs = {{"a-t", kInfinity}}});
  EXPECT_EQ(answer.action, Action::kGiveUp);
  EXPECT_EQ(answer.expected_cost, 70);
}

TEST_P(EitherModel, StillDecidesWhereTheValueIsInfinite) {
  const auto policy = ToT(R"({"arcs": [
    {"from": "s", "to": "a", "costs": [1]},
    {"from": "a", "to": "t", "costs": [1, "Infinity"]}]})",
                          GetParam());
  EXPECT_EQ(Must(policy->Evaluate(NodeId{0}, {})).expected_cost, kInfinity);
  Van van(policy);
  EXPECT_EQ(van.Ask({.at = "s"}).step.arc, "s-a");
  EXPECT_EQ(van.Ask({.at = "a", .costs = {{"a-t", 1}}}).expected_cost, 1);
  const HopAnswer end = van.Ask({.at = "a", .costs = {{"a-t", kInfinity}}});
  EXPECT_EQ(end.action, Action::kNoRoute);
  EXPECT_FALSE(end.off_model);
}

INSTANTIATE_TEST_SUITE_P(Models, EitherModel,
                         testing::Values(Model::kRedraw, Model::kPersistent));

TEST(States, TheNearestIsInferredForTheArcsNotReported) {
  const auto policy = ToT(kPort, Model::kRedraw);
  HopAnswer answer = Van(policy).Ask({.at = "s", .costs = {{"ferry", 50}}});
  EXPECT_EQ(answer.expected_cost, 20);
  EXPECT_FALSE(answer.off_model);
  answer = Van(policy).Ask({.at = "s", .costs = {{"ferry", 47.3}}});
  EXPECT_EQ(answer.expected_cost, 20);
  EXPECT_TRUE(answer.off_model);
  answer = Van(policy).Ask({.at = "s", .state = 2});  // Of probability zero.
  EXPECT_EQ(answer.expected_cost, 5);
  EXPECT_TRUE(answer.off_model);
  EXPECT_EQ(Van(policy).Ask({.at = "s"}).expected_cost, 25);
}

TEST(States, AGuessedClosureDoesNotEndTheTrip) {
  const auto policy = ToT(R"({
    "nodes": [{"id": "s", "states": {"probabilities": [0.5, 0.5]}}],
    "arcs": [{"id": "exit", "from": "s", "to": "t", "costs": [1, "Infinity"]},
             {"id": "yard", "from": "s", "to": "x", "costs": [1, 9]}]})",
                          Model::kRedraw);
  EXPECT_EQ(Van(policy).Ask({.at = "s", .costs = {{"yard", 8}}}).step.arc,
            "exit");
  EXPECT_EQ(Van(policy).Ask({.at = "s", .costs = {{"yard", 9}}}).action,
            Action::kNoRoute);
}

TEST(States, ThatLookAlikeAreToldApartByWaiting) {
  // The gate opens at once from state 1, and never from state 2.
  Van van(ToT(R"({"nodes": [{"id": "s", "wait_cost": 1, "states": {
      "probabilities": [0, 0.9, 0.1],
      "transitions": [[1, 0, 0], [1, 0, 0], [0, 0, 1]]}}],
    "arcs": [{"from": "s", "to": "t", "costs": [1, 50, 50]}]})",
              Model::kRedraw));
  EXPECT_EQ(van.Ask({.at = "s", .costs = {{"s-t", 50}}}).action, Action::kWait);
  EXPECT_EQ(van.Ask({.at = "s", .costs = {{"s-t", 50}}}).action, Action::kGo);
}

TEST(Waiting, IsForAnyArcThatCanStillOpen) {
  // From state 1 only the slow ferry ever sails.
  Van van(ToT(R"({"nodes": [{"id": "s", "wait_cost": 1, "states": {
      "probabilities": [0.5, 0.5, 0],
      "transitions": [[1, 0, 0], [0, 0.5, 0.5], [0, 0, 1]]}}],
    "arcs": [
      {"id": "road", "from": "s", "to": "t", "costs": [1]},
      {"id": "fast", "from": "s", "to": "t", "costs": [2, "Inf", "Inf"]},
      {"id": "slow", "from": "s", "to": "t", "costs": ["Inf", "Inf", 9]}]})",
              Model::kRedraw));
  EXPECT_EQ(
      van.Ask({.at = "s", .costs = {{"road", kInfinity}}, .state = 1}).action,
      Action::kWait);
  EXPECT_EQ(van.Ask({.at = "s", .state = 2}).step.arc, "slow");
}

TEST(Waiting, IsNotForATurnThatIsBarredAtAZone) {
  Van van(ToT(R"({"nodes": [{"id": "z", "through": false, "wait_cost": 1}],
    "arcs": [{"from": "s", "to": "z", "costs": [1]},
             {"id": "near", "from": "z", "to": "t", "costs": [1]},
             {"id": "far", "from": "z", "to": "t", "costs": [9]}],
    "forbidden_turns": [["s-z", "near"]]})",
              Model::kRedraw));
  EXPECT_EQ(van.Ask({.at = "z", .came_by = "s-z"}).step.arc, "far");
}

TEST(FixedRoute, IgnoresJamsButCountsThem) {
  Van van(ToT(kFork, Model::kPersistent, Method::kFixedRoute));
  HopAnswer answer = van.Ask({.at = "s", .costs = {{"s-t", 500}}});
  EXPECT_EQ(answer.step.arc, "s-t");
  EXPECT_EQ(answer.expected_cost, 500);
  answer = van.Ask({.at = "s", .costs = {{"s-t", kInfinity}, {"s-a", 17}}});
  EXPECT_EQ(answer.step.arc, "s-a");
  EXPECT_EQ(answer.expected_cost, 57);
}

TEST(BadRequests, NameTheFieldAndTheCause) {
  struct Row {
    HopRequest request;
    std::string field;
    std::string cause;
  };
  const auto policy = ToT(kFork, Model::kRedraw);
  for (const Row& row : std::vector<Row>{
           {{}, "at", "required"},
           {{.at = "x"}, "at", R"(no node "x")"},
           {{.at = "s", .costs = {{"x", 1}}}, "costs", R"(no arc "x")"},
           {{.at = "s", .costs = {{"s-t", NAN}}}, "costs", "not a cost"},
           {{.at = "s", .costs = {{"s-t", 1}, {"s-t", 2}}}, "costs", "twice"},
           {{.at = "s", .state = 0}, "state", "0 states"},
           {{.at = "s", .came_by = "a-t"}, "came_by", "does not lead"},
           {{.at = "s", .paid = -kInfinity}, "paid", "not a cost"},
           {{.at = "s", .token = "nonsense"}, "token", "damaged"},
           {{.at = "s", .route_ahead = -1}, "route_ahead", "from 0"}}) {
    const absl::Status status = AnswerHop(*policy, row.request).status();
    EXPECT_EQ(FieldOf(status), row.field);
    EXPECT_THAT(MessageOf(status), HasSubstr(row.cause));
  }
}

}  // namespace
}  // namespace recourse::test
