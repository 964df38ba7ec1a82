// What a trip learns under the methods that plan, and their limits.
#include <gmock/gmock.h>

#include "core/evaluation/report.h"
#include "core/evaluation/simulate.h"
#include "core/network/generators/generators.h"
#include "tests/core/driving.h"
#include "tests/support/cases.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

// The cost of s-a shows whether the low road is flooded.
//
//   s --10 or 20--> a --5--> b --5 or 100--> t
//                    \------------40------->/
constexpr const char* kValley = R"({
  "scenarios": [{"id": "dry", "probability": 0.9},
                {"id": "flood", "probability": 0.1}],
  "arcs": [{"from": "s", "to": "a", "costs": [10, 20]},
           {"from": "a", "to": "b", "costs": [5]},
           {"from": "b", "to": "t", "costs": [5, 100]},
           {"from": "a", "to": "t", "costs": [40]}]})";

HopAnswer AtTheFork(double seen, const PolicySpec& spec = {"t"}) {
  Van van(SolvePolicy(ParseNetwork(kValley), spec));
  van.Ask({.at = "s", .costs = {{"s-a", seen}}});
  return van.Ask({.at = "a"});
}

TEST(Scenarios, ACostNearAScenariosCountsAsThatScenario) {
  EXPECT_EQ(AtTheFork(10.3).step.arc, "a-b");
  EXPECT_EQ(AtTheFork(19.5).step.arc, "a-t");
  EXPECT_FALSE(AtTheFork(19.5).off_model);
  EXPECT_TRUE(
      AtTheFork(19.5, {.destination = "t", .tolerance = 0.01}).off_model);
  // Where both fit, nothing is learned.
  const HopAnswer unsure =
      AtTheFork(16, {.destination = "t", .tolerance = 0.5});
  EXPECT_DOUBLE_EQ(unsure.expected_cost, 5 + 0.9 * 5 + 0.1 * 100);
}

TEST(Scenarios, WhenAllAreRefutedTheNearestLeadsOn) {
  const HopAnswer answer = AtTheFork(47.3);
  EXPECT_TRUE(answer.off_model);
  EXPECT_EQ(answer.step.arc, "a-t");
}

TEST(Scenarios, AReportFromAfarIsRememberedByThatTripAlone) {
  const auto policy = SolvePolicy(ParseNetwork(kValley), {"t"});
  for (const double cost : {100.0, kInfinity}) {
    Van told(policy);
    told.Ask({.at = "s", .costs = {{"b-t", cost}}});
    EXPECT_EQ(told.Ask({.at = "a"}).step.arc, "a-t");
    Van other(policy);
    other.Ask({.at = "s"});
    EXPECT_EQ(other.Ask({.at = "a"}).step.arc, "a-b");
  }
}

TEST(Scenarios, ATripCanChangeItsDestinationAndSeeAhead) {
  const auto network = ParseNetwork(kValley);
  Van van(SolvePolicy(network, {"b"}));
  EXPECT_EQ(
      van.Ask({.at = "s", .state = 1, .route_ahead = 9}).route_ahead.size(), 2);
  van.SwitchTo(SolvePolicy(network, {"t"}));
  EXPECT_EQ(van.Ask({.at = "a"}).step.arc, "a-t");
}

TEST(Scenarios, MayNumberThousands) {
  // Eleven arcs in a row each show one bit of the scenario.
  NetworkBuilder builder;
  constexpr int kBits = 11;
  for (int i = 0; i < 1 << kBits; ++i) builder.AddScenario({});
  for (int bit = 0; bit < kBits; ++bit) {
    const std::string from = std::to_string(bit);
    const std::string to = std::to_string(bit + 1);
    std::vector<double> costs(1 << kBits);
    for (int i = 0; i < 1 << kBits; ++i) costs[i] = (i >> bit) % 2 == 0 ? 1 : 5;
    Must(builder.AddArc({.from = from, .to = to, .costs = costs}));
    Must(builder.AddArc({.from = from, .to = to, .costs = {3}}));
  }
  const auto policy =
      SolvePolicy(Must(std::move(builder).Build()).network, {"11"});
  const Estimate estimate = Must(policy->Evaluate(NodeId{0}, {}));
  EXPECT_TRUE(estimate.exact());
  EXPECT_NEAR(estimate.expected_cost, 2 * kBits, 1e-9);
}

TEST(NaiveAdaptive, CostsWhatThePaperSaysOnItsStar) {
  const auto network =
      ParseNetwork(CaseNamed("polychronopoulos-star-with-lookout").network);
  const auto policy = SolvePolicy(network, {.destination = "t",
                                            .method = Method::kNaiveAdaptive,
                                            .replan_from_origin = true});
  EXPECT_NEAR(Must(policy->Evaluate(network->FindNode("s"), {})).expected_cost,
              5, 1e-9);
}

TEST(Failures, AFailureOfProbabilityZeroIsOffTheModel) {
  Van van(SolvePolicy(ParseNetwork(CaseNamed("failed-arc-is-paid").network),
                      {"t"}));
  EXPECT_EQ(van.Ask({.at = "s"}).step.arc, "s-a");
  const HopAnswer answer = van.Ask({.at = "s", .failed = true});
  EXPECT_TRUE(answer.off_model);
  EXPECT_EQ(answer.step.arc, "s-t");
  EXPECT_EQ(van.Ask({.at = "s", .failed = true}).action, Action::kNoRoute);
}

TEST(Failures, ReportedCostsDoNotShowThatAnArcHolds) {
  Van van(SolvePolicy(ParseNetwork(CaseNamed("failed-arc-is-paid").network),
                      {"t"}));
  van.Ask({.at = "s", .costs = {{"s-a", 1}, {"s-t", 10}}});
  EXPECT_DOUBLE_EQ(van.Ask({.at = "a", .costs = {{"a-t", 2}}}).expected_cost,
                   2 + 0.4 * 10);
}

TEST(NegativeCosts, ACycleIsShown) {
  const Solver solver(ParseNetwork(R"({
    "scenarios": [{"id": "fair"}, {"id": "odd"}],
    "arcs": [{"from": "a", "to": "b", "costs": [1, -3]},
             {"from": "b", "to": "a", "costs": [-1, 2]},
             {"from": "a", "to": "t", "costs": [1]}]})"));
  const std::string scenarios = solver.Solve({"t"}).status().ToString();
  EXPECT_THAT(scenarios, HasSubstr("scenario \"odd\""));
  EXPECT_THAT(scenarios, HasSubstr("\"a\" -> \"b\" -> \"a\""));
  EXPECT_THAT(solver.Solve({"t", Model::kPersistent}).status().ToString(),
              HasSubstr("costs -4"));
}

std::shared_ptr<const Network> Town() {
  return Must(GenerateCity({.size = 8}));
}

TEST(Budgets, ExactFailsWithinItsOwnAndNamesTheAlternative) {
  const auto policy = SolvePolicy(
      Town(),
      {.destination = "63", .method = Method::kExact, .budget = 1'000'000});
  for (const absl::Status& status :
       {policy->Evaluate(NodeId{0}, {}).status(),
        policy->EvaluateAll({}).status(),
        AnswerHop(*policy, {.at = "0"}).status()}) {
    EXPECT_TRUE(absl::IsResourceExhausted(status));
    EXPECT_THAT(status.ToString(), HasSubstr("\"search\""));
  }
}

TEST(Budgets, ASearchStopsWhenItIsCancelled) {
  const auto policy =
      SolvePolicy(Town(), {.destination = "63", .method = Method::kExact});
  const Progress cancel([](double) { return absl::CancelledError(); });
  EXPECT_TRUE(absl::IsCancelled(policy->Evaluate(NodeId{0}, cancel).status()));
}

TEST(Budgets, ASampledCostHasAStandardErrorAndIsNoBound) {
  const Solver solver(Town());
  const Solution solution = Must(solver.Solve(
      {.destination = "63", .method = Method::kSearch, .budget = 200'000}));
  const Report report = Must(MakeReport(solver, solution, "0"));
  EXPECT_FALSE(report.exact);
  EXPECT_GT(report.estimate->standard_error.value_or(0), 0);
  EXPECT_NEAR(report.estimate->upper_bound, report.fixed_route_cost, 1e-6);
  EXPECT_LT(report.estimate->lower_bound, report.estimate->upper_bound);
}

TEST(Replicas, GiveTheSameAnswersAtEveryHop) {
  const auto links = Must(GenerateFailures({.scenarios = 30}));
  for (const auto& [network, spec] :
       {std::pair{Town(),
                  PolicySpec{"63", Model::kPersistent, Method::kSearch}},
        {links, {"24", Model::kFailures, Method::kSearch}},
        {links, {"24", Model::kFailures, Method::kPartition}}}) {
    const auto roads = network;
    PolicySpec limited = spec;
    limited.budget = 100'000;
    const auto warm = SolvePolicy(roads, limited);
    const Advisor both = [&](std::span<const HopRequest> requests) {
      std::vector<HopAnswer> answers;
      for (const HopRequest& request : requests) {
        answers.push_back(
            Must(AnswerHop(*SolvePolicy(roads, limited), request)));
        EXPECT_EQ(answers.back().token, Must(AnswerHop(*warm, request)).token);
      }
      return answers;
    };
    for (const TripResult& trip : Must(Simulate(
             *roads, limited, both, {.origins = std::vector(5, NodeId{0})}))) {
      EXPECT_EQ(trip.end, Action::kArrived);
    }
  }
}

}  // namespace
}  // namespace recourse::test
