#include <gmock/gmock.h>

#include "core/evaluation/punctuality.h"
#include "core/evaluation/report.h"
#include "core/policy/look_up.h"
#include "tests/core/driving.h"
#include "tests/support/cases.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

// From s: 10 for sure, or 1 and then a gamble whose mean is 5.9.
constexpr std::string_view kGamble = R"({"arcs": [
  {"id": "sure", "from": "s", "to": "t", "costs": [10]},
  {"id": "side", "from": "s", "to": "a", "costs": [1]},
  {"id": "gamble", "from": "a", "to": "t", "costs": [1, 50], "probabilities": [0.9, 0.1]},
  {"id": "lead", "from": "o", "to": "s", "costs": [2, 4]}]})";

std::shared_ptr<const Policy> GambleBy(double deadline) {
  return SolvePolicy(ParseNetwork(kGamble),
                     {.destination = "t", .deadline = deadline});
}

std::string ErrorOfSpec(std::string_view network, const PolicySpec& spec) {
  return Solver(ParseNetwork(network)).Solve(spec).status().ToString();
}

TEST(Deadline, EveryCaseGivesItsChanceAndIsOnTimeThatOften) {
  int checked = 0;
  for (const Case& c : DeadlineCases()) {
    SCOPED_TRACE(c.name);
    const Solver solver(ParseNetwork(c.network));
    const Solution solution = Must(solver.Solve(SpecOf(c)));
    const Report report =
        Must(MakeReport(solver, solution, c.query.at("from")));
    const double chance = NumberOf(c.expect.at("on_time_probability"));
    EXPECT_PRED2(Agrees, *report.estimate->on_time, chance);
    EXPECT_TRUE(report.exact);
    EXPECT_LE(*report.fixed_route_on_time, chance + 1e-9);

    constexpr double kTrips = 500;
    const NodeId origin =
        solver.network()->FindNode(c.query.at("from").get<std::string>());
    const FleetStatistics fleet = Summarize(Must(
        Simulate(*solver.network(), report.spec, AdvisorOf(*solution.policy),
                 {.origins = std::vector(static_cast<size_t>(kTrips), origin),
                  .seed = 1})));
    EXPECT_NEAR(fleet.on_time->mean, chance,
                4.5 * std::sqrt(chance * (1 - chance) / kTrips) + 1e-9);
    ++checked;
  }
  EXPECT_GE(checked, 28);
}

TEST(Deadline, AnEarlyOrALateVehicleTakesTheLeastCost) {
  const auto policy = GambleBy(60);
  for (const auto& [elapsed, arc, chance] : {std::tuple{0.0, "side", 1.0},
                                             {45.0, "sure", 1.0},
                                             {55.0, "side", 0.9},
                                             {59.0, "side", 0.0},
                                             {900.0, "side", 0.0}}) {
    const HopAnswer answer =
        Must(AnswerHop(*policy, {.at = "s", .elapsed = elapsed}));
    EXPECT_EQ(answer.step.arc, arc) << elapsed;
    EXPECT_NEAR(*answer.on_time, chance, 1e-12) << elapsed;
    EXPECT_NEAR(answer.expected_cost, answer.step.arc == "sure" ? 10 : 6.9,
                1e-12);
  }
}

TEST(Deadline, ATripKeepsItsOwnDeadlineAndAddsUpWhatItSawOrPaid) {
  const auto policy = GambleBy(60);
  Van van(policy);
  EXPECT_EQ(
      van.Ask({.at = "o", .costs = {{"lead", 2}}, .deadline = 12}).on_time, 1);
  Van delayed = van;
  EXPECT_EQ(van.Ask({.at = "s"}).step.arc, "sure");
  EXPECT_EQ(van.Ask({.at = "s", .paid = 2}).elapsed, 2);  // It asks again.
  const HopAnswer end = van.Ask({.at = "t"});
  EXPECT_EQ(end.elapsed, 12);
  EXPECT_EQ(end.on_time, 1);

  EXPECT_EQ(delayed.Ask({.at = "s", .paid = 2.5}).step.arc, "side");
  EXPECT_EQ(delayed.Ask({.at = "t", .came_by = "sure"}).on_time, 0);

  EXPECT_THAT(
      AnswerHop(*policy, {.at = "s", .deadline = 61}).status().ToString(),
      HasSubstr("deadline: expected from 0 to the policy's 60"));
  EXPECT_THAT(
      AnswerHop(*policy, {.at = "s", .elapsed = -1}).status().ToString(),
      HasSubstr("elapsed"));
}

TEST(Deadline, TheTimeOfARequestTellsWhatHasElapsed) {
  Van van(GambleBy(14));
  van.Ask({.at = "o", .time = 1.7e9});
  EXPECT_EQ(van.Ask({.at = "s", .time = 1.7e9 + 7}).elapsed, 7);
}

TEST(Deadline, AlternativesAndLookUpsGiveChances) {
  const auto policy = GambleBy(10);
  const HopAnswer answer =
      Must(AnswerHop(*policy, {.at = "s", .alternatives = true}));
  ASSERT_EQ(answer.alternatives.size(), 2);
  EXPECT_EQ(answer.alternatives[1].step.arc, "side");
  EXPECT_EQ(answer.alternatives[1].on_time, 0.9);
  const std::vector<double> elapsed = {0, 5, 11};
  EXPECT_THAT(
      Must(LookUpHops(*policy, {.at = {"s", "s", "t"}, .elapsed = elapsed}))
          .on_time,
      testing::ElementsAre(1, 0.9, 0));
}

TEST(Deadline, AClosureThatTheModelRulesOutGivesTheChanceOfTheDetour) {
  Van van(GambleBy(13));
  const HopAnswer answer =
      van.Ask({.at = "o", .costs = {{"lead", 2}, {"sure", kInfinity}}});
  EXPECT_TRUE(answer.off_model);
  EXPECT_NEAR(*van.Ask({.at = "s"}).on_time, 0.9, 1e-12);
}

TEST(Deadline, LeavingEarlierBuysConfidence) {
  const Solver solver(ParseNetwork(kGamble));
  const Solution solution =
      Must(solver.Solve({.destination = "t", .deadline = 60}));
  const LeaveBy leave_by =
      *Must(MakeReport(solver, solution, "o", {}, 0.95)).leave_by;
  EXPECT_EQ(leave_by.least_budget, 12);
  EXPECT_EQ(leave_by.fixed_route_least_budget, 53);
  std::vector<double> budgets;
  for (const LeaveBy::Row& row : leave_by.rows) budgets.push_back(row.budget);
  EXPECT_THAT(budgets, testing::ElementsAre(0, 4, 6, 12, 14, 53, 55));
  EXPECT_NEAR(leave_by.rows[4].fixed_route_on_time, 0.9, 1e-12);
}

TEST(Deadline, AStepIsChosenAndReported) {
  const auto step = [](std::string_view costs, double deadline) {
    return SolvePolicy(
               ParseNetwork(fmt::format(
                   R"({{"arcs": [{{"from": "s", "to": "t", "costs": [{}]}}]}})",
                   costs)),
               {.destination = "t", .deadline = deadline})
        ->spec()
        .time_step;
  };
  EXPECT_EQ(step("30, 45", 100), 15);
  EXPECT_EQ(step("0.1, 0.25", 1), 0.05);
  EXPECT_EQ(step("3.14159265, 20", 100), 0.02);
  EXPECT_EQ(step("1, 2", 1e9), 500);
}

TEST(Deadline, RoundingGivesAWindowNoCostBelowItsStart) {
  // Each arc counts as a whole step, so the trip seems to be hardly early.
  const auto policy = SolvePolicy(
      ParseNetwork(R"({"arcs": [{"from": "s", "to": "a", "costs": [6]},
                                {"from": "a", "to": "t", "costs": [6]}]})"),
      {.destination = "t", .earliest = 30, .time_step = 10});
  const Estimate estimate =
      Must(policy->Evaluate(policy->network().FindNode("s"), {}));
  EXPECT_EQ(estimate.expected_cost, 30);
  EXPECT_EQ(estimate.lower_bound, 30);
}

TEST(Deadline, ALargeFreeCycleWithARareWayOutIsSolved) {
  std::string arcs =
      R"({"from": 0, "to": "t", "costs": [1, 5], "probabilities": [1e-7, 0.9999999]})";
  for (int node = 0; node < 40; ++node)
    arcs += fmt::format(R"(, {{"from": {}, "to": {}, "costs": [0]}})", node,
                        (node + 1) % 40);
  const auto policy =
      SolvePolicy(ParseNetwork("{\"arcs\": [" + arcs + "]}"),
                  {.destination = "t", .model = Model::kRedraw, .deadline = 2});
  EXPECT_NEAR(
      *Must(policy->Evaluate(policy->network().FindNode("7"), {})).on_time, 1,
      1e-9);
  EXPECT_EQ(
      Must(AnswerHop(*policy, {.at = "0", .costs = {{"0-t", 1}}})).step.to,
      "t");
}

TEST(Deadline, OnlyTheSpanInWhichALabelChangesIsStored) {
  EXPECT_EQ(GambleBy(100)->ByteSize(), GambleBy(100'000)->ByteSize());
}

TEST(Deadline, WhatCannotKeepTimeIsRefused) {
  EXPECT_THAT(ErrorOfSpec(kGamble, {.destination = "t",
                                    .method = Method::kSearch,
                                    .deadline = 5}),
              HasSubstr("deadline: it needs the model"));
  EXPECT_THAT(ErrorOfSpec(kGamble, {.destination = "t", .deadline = -5}),
              HasSubstr("deadline: expected"));
  EXPECT_THAT(
      ErrorOfSpec(kGamble, {.destination = "t", .deadline = 5, .latest = 5}),
      HasSubstr("not both"));
  EXPECT_THAT(
      ErrorOfSpec(kGamble, {.destination = "t", .earliest = 6, .latest = 5}),
      HasSubstr("earliest: it is after"));
  EXPECT_THAT(
      ErrorOfSpec(kGamble,
                  {.destination = "t", .deadline = 5, .time_step = 1e-8}),
      HasSubstr("time_step: a table of 5"));
  EXPECT_THAT(
      ErrorOfSpec(R"({"arcs": [{"from": "s", "to": "t", "costs": [-1]}]})",
                  {.destination = "t", .deadline = 5}),
      HasSubstr("\"s-t\" has a negative one"));
}

TEST(Deadline, AReplaySetsWhatWasPromisedAgainstWhatHappened) {
  const auto network = ParseNetwork(kGamble);
  const Replay replay(network, {{0, network->FindArc("gamble"), 1},
                                {1000, network->FindArc("gamble"), 50}});
  const NodeId s = network->FindNode("s");
  const NodeId t = network->FindNode("t");
  std::vector<std::shared_ptr<const Policy>> policies;
  const std::vector<Punctuality> results = Must(ReplayDeadlines(
      replay, std::vector<ReplayedTrip>{{s, t, 0}, {s, t, 1000}},
      {.model = Model::kPersistent}, std::vector{1.0, 2.0},
      [&](PolicySpec spec) {
        spec.destination = "t";
        return AdvisorOf(*policies.emplace_back(SolvePolicy(network, spec)));
      }));
  EXPECT_NEAR(results[0].policy.predicted, 0.9, 1e-12);
  EXPECT_EQ(results[0].policy.actual.mean, 0.5);
  EXPECT_EQ(results[1].policy.actual.mean, 1);
  EXPECT_EQ(results[1].gain.mean, 0.5);
}

}  // namespace
}  // namespace recourse::test
