#include "tests/support/cases.h"

#include <gmock/gmock.h>

#include "core/evaluation/report.h"
#include "core/evaluation/statistics.h"
#include "tests/core/driving.h"
#include "tests/reference/redraw_mdp.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

// The values that a case states, by node.
std::map<std::string, double> ExpectedValues(const Case& c) {
  if (!c.expect.contains("values")) {
    return {{c.query.at("from"), NumberOf(c.expect.at("expected_cost"))}};
  }
  std::map<std::string, double> values;
  for (const auto& [node, value] : c.expect.at("values").items()) {
    values[node] = NumberOf(value);
  }
  return values;
}

// Where there is a state, it passes on either that or the costs.
Advisor Reporting(const Policy& policy, bool state) {
  return [&policy, state](std::span<const HopRequest> full) {
    std::vector<HopRequest> requests(full.begin(), full.end());
    for (HopRequest& request : requests) {
      if (state && request.state) request.costs.clear();
      if (!state) request.state.reset();
    }
    return AdvisorOf(policy)(requests);
  };
}

TEST(Cases, EveryNetworkLoadsAndSurvivesARoundTrip) {
  ASSERT_GE(AllCases().size(), 266);
  for (const Case& c : AllCases()) {
    SCOPED_TRACE(c.name);
    const std::string json = JsonOf(*ParseNetwork(c.network));
    EXPECT_EQ(JsonOf(*ParseNetwork(json)), json);
  }
}

TEST(Cases, BoundsHoldThePersistentOptimum) {
  int checked = 0;
  for (const Case& c : AllCases()) {
    if (c.query.value("model", "") != "persistent") continue;
    if (c.query.contains("method")) continue;
    SCOPED_TRACE(c.name);
    const auto policy = SolvePolicy(ParseNetwork(c.network),
                                    WithMethod(SpecOf(c), Method::kForward));
    for (const auto& [node, optimum] : ExpectedValues(c)) {
      const Estimate estimate =
          Must(policy->Evaluate(policy->network().FindNode(node), {}));
      EXPECT_LE(estimate.lower_bound, optimum * (1 + 1e-9));
      EXPECT_GE(estimate.upper_bound, optimum * (1 - 1e-9));
      EXPECT_TRUE(!estimate.exact() || Agrees(estimate.expected_cost, optimum));
      ++checked;
    }
  }
  EXPECT_GE(checked, 25);
}

// This is also the test of the reference itself.
TEST(Cases, TheReferenceAndEachDecisionGiveTheRedrawOptimum) {
  int checked = 0;
  for (const Case& c : SupportedCases()) {
    const PolicySpec spec = SpecOf(c);
    // The joint outcomes of wide-node are too many to list.
    if (spec.model != Model::kRedraw || spec.method != Method::kAuto ||
        c.name == "wide-node")
      continue;
    SCOPED_TRACE(c.name);
    const auto network = ParseNetwork(c.network);
    const reference::Mdp mdp = reference::RedrawMdp(
        *network, network->FindNode(spec.destination), spec.give_up_cost);
    const std::vector<double> optimal = OptimalValues(mdp);
    const std::vector<double> driven =
        OptimalValues(Following(*SolvePolicy(network, spec), mdp));
    for (const auto& [node, value] : ExpectedValues(c)) {
      EXPECT_PRED2(Agrees, optimal[Index(network->FindNode(node))], value);
      EXPECT_PRED2(Agrees, driven[Index(network->FindNode(node))], value);
    }
    ++checked;
  }
  EXPECT_GE(checked, 60);
}

TEST(Cases, TheReferenceAndTheSolverFindTheSameOnesUnbounded) {
  int checked = 0;
  for (const Case& c : AllCases()) {
    if (!c.expect.contains("error")) continue;
    SCOPED_TRACE(c.name);
    const Solver solver(ParseNetwork(c.network));
    const PolicySpec spec = SpecOf(c);
    EXPECT_THAT(solver.Solve(spec).status().ToString(),
                testing::HasSubstr(c.expect.at("error")));
    const Network& network = *solver.network();
    EXPECT_TRUE(OptimalValues(reference::RedrawMdp(
                                  network, network.FindNode(spec.destination),
                                  spec.give_up_cost))
                    .empty());
    ++checked;
  }
  EXPECT_GE(checked, 2);
}

class SupportedCase : public testing::TestWithParam<Case> {};

TEST_P(SupportedCase, GivesItsValuesAndIsDrivenAtThatCost) {
  const Solver solver(ParseNetwork(GetParam().network));
  const Network& network = *solver.network();
  const Solution solution = Must(solver.Solve(SpecOf(GetParam())));
  const Policy& policy = *solution.policy;
  const Survey all = Must(policy.EvaluateAll({}));
  SimulationOptions options = {.seed = 1};
  std::vector<double> values;  // For each trip.
  const std::map<std::string, double> expected = ExpectedValues(GetParam());
  for (const auto& [node, value] : expected) {
    const Report report = Must(MakeReport(solver, solution, node));
    EXPECT_PRED2(Agrees, report.estimate->expected_cost, value) << node;
    EXPECT_PRED2(Agrees, all.values.at(Index(network.FindNode(node))), value);
    EXPECT_TRUE(report.exact || GetParam().query.contains("method"));
    if (value == kInfinity) continue;
    values.resize(values.size() + 3000 / expected.size(), value);
    options.origins.resize(values.size(), network.FindNode(node));
  }
  // Its trips have two million hops; the test above checks each decision.
  if (values.empty() || GetParam().name == "rare-good-outcome") return;

  for (const bool state : {false, true}) {
    const std::vector<TripResult> trips = Must(
        Simulate(network, policy.spec(), Reporting(policy, state), options));
    std::vector<double> errors;
    for (size_t i = 0; i < trips.size(); ++i) {
      ASSERT_TRUE(trips[i].completed());
      errors.push_back(trips[i].cost - values[i]);
    }
    const Sampled error = MeanOf(errors);
    EXPECT_NEAR(error.mean, 0, 4.5 * error.standard_error + 1e-6)
        << "reporting " << (state ? "states" : "costs");
  }
}

INSTANTIATE_TEST_SUITE_P(Cases, SupportedCase,
                         testing::ValuesIn(SupportedCases()),
                         [](const auto& c) { return TestNameOf(c.param); });

}  // namespace
}  // namespace recourse::test
