// Choosing a solver, reports, and simulation.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/base/status.h"
#include "core/evaluation/report.h"
#include "core/evaluation/statistics.h"
#include "core/network/generators/generators.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// The fixed route costs 5; looking first costs 3.5.
constexpr std::string_view kPair = R"({"arcs": [
  {"id": "x", "from": "s", "to": "t", "costs": [1, 9]},
  {"id": "y", "from": "s", "to": "t", "costs": [6]}]})";

std::string OneArc(const std::string& costs, const std::string& rest = "") {
  return R"({"arcs": [{"id": "e", "from": "s", "to": "t",
    "costs": )" +
         costs + "}]," + rest + "}";
}

Report ReportOf(std::string_view network, const PolicySpec& spec,
                const std::string& origin) {
  const Solver solver(ParseNetwork(network));
  return Must(MakeReport(solver, Must(solver.Solve(spec)), origin));
}

TEST(Solver, LetsTheNetworkChooseTheModel) {
  const auto model = [](const std::string& text) {
    return NameOf(DefaultModel(*ParseNetwork(text)));
  };
  EXPECT_EQ(model(OneArc("[1]")), "persistent");
  EXPECT_EQ(model(OneArc("[-1]")), "redraw");
  EXPECT_EQ(model(OneArc("[1]", R"("nodes": [{"id": "s", "wait_cost": 0}])")),
            "redraw");
  EXPECT_EQ(model(OneArc("[-1]", R"("scenarios": [{}])")), "scenarios");
  EXPECT_EQ(model(OneArc("[1]", R"("scenarios": [{"failed": ["e"]}])")),
            "failures");
}

TEST(Solver, WarnsOfStatesThatItDrawsAlone) {
  const Report report = ReportOf(
      OneArc(
          "[1, 5]",
          R"("nodes": [{"id": "s", "states": {"probabilities": [0.75, 0.25]}}])"),
      {"t", Model::kPersistent}, "s");
  EXPECT_EQ(report.policy_cost, 2);
  EXPECT_THAT(report.warnings, ElementsAre(HasSubstr("node states")));
}

TEST(Solver, RefusesABadSpec) {
  const Solver solver(ParseNetwork(kPair));
  const auto field = [&](const PolicySpec& spec) {
    return FieldOf(solver.Solve(spec).status());
  };
  EXPECT_EQ(field({"nowhere"}), "destination");
  EXPECT_EQ(field({.destination = "t", .give_up_cost = -1}), "give_up_cost");
  EXPECT_EQ(field({.destination = "t", .give_up_cost = NAN}), "give_up_cost");
  EXPECT_EQ(field({.destination = "t", .max_revisits = -1}), "max_revisits");
  EXPECT_THAT(MessageOf(ParseModel("redrw").status()),
              HasSubstr("\"redraw\"?"));
}

TEST(Solver, StopsWhenItsProgressSaysSo) {
  const Solver solver(Must(GenerateCity({.size = 120})));
  const Progress stop([](double) { return absl::CancelledError(); });
  for (const Model model : {Model::kRedraw, Model::kPersistent}) {
    EXPECT_TRUE(absl::IsCancelled(solver.Solve({"0", model}, stop).status()));
  }
}

TEST(Report, GivesTheSavingAgainstTheFixedRoute) {
  for (const char* origin : {"s", ""}) {
    const Report report = ReportOf(kPair, {"t"}, origin);
    EXPECT_EQ(report.spec.method, Method::kForward);
    EXPECT_EQ(report.policy_cost, 3.5);
    EXPECT_EQ(report.fixed_route_cost, 5);
    EXPECT_EQ(report.saving(), 0.3);
    EXPECT_TRUE(report.exact);
  }
  EXPECT_FALSE(
      ReportOf(kPair, {"t", Model::kRedraw, Method::kFixedRoute}, "s").exact);
}

TEST(Report, SaysWhyAValueIsInfinite) {
  EXPECT_THAT(ReportOf(kPair, {"s"}, "t").warnings,
              ElementsAre(HasSubstr("no route leads")));
  const Report report =
      ReportOf(OneArc(R"([1, "Infinity"])"), {"t", Model::kRedraw}, "s");
  EXPECT_THAT(report.warnings, ElementsAre(HasSubstr("can strand")));
  EXPECT_FALSE(report.saving());
}

std::vector<TripResult> Fleet(const Policy& policy, size_t trips,
                              SimulationOptions options = {}) {
  options.origins.assign(trips, NodeId{0});
  return Must(
      Simulate(policy.network(), policy.spec(), AdvisorOf(policy), options));
}

TEST(Simulation, GivesEachPolicyTheSameWorlds) {
  const auto network = ParseNetwork(kPair);
  const auto policy = SolvePolicy(network, {"t"});
  const auto trips = Fleet(*policy, 2500);
  const auto fixed = Fleet(
      *SolvePolicy(network, {"t", Model::kDefault, Method::kFixedRoute}), 2500);
  for (size_t i = 0; i < trips.size(); ++i) {
    ASSERT_EQ(trips[i].cost, std::min(6.0, fixed[i].cost));
  }
  const Sampled saving = SavingOf(trips, fixed).value();
  EXPECT_NEAR(saving.mean, 0.3, 4 * saving.standard_error);
  EXPECT_LT(saving.standard_error, 0.01);
  EXPECT_NE(Summarize(Fleet(*policy, 2500, {.seed = 1})).completed->cost.mean,
            Summarize(trips).completed->cost.mean);
}

TEST(Simulation, TracesATripAndStopsOneThatGoesOn) {
  const auto policy = SolvePolicy(
      ParseNetwork(OneArc(R"([1, "Infinity"], "probabilities": [1e-9, 1])",
                          R"("nodes": [{"id": "s", "wait_cost": 2}])")),
      {"t"});
  const TripResult trip = Fleet(*policy, 1, {.max_steps = 5, .trace = true})[0];
  EXPECT_EQ(trip.end, Action::kWait);
  EXPECT_EQ(trip.steps, 5);
  EXPECT_EQ(trip.cost, 10);
  ASSERT_EQ(trip.trace.size(), 5);
  EXPECT_EQ(trip.trace[4].paid, 2);
  const auto direct = SolvePolicy(ParseNetwork(kPair), {"t"});
  EXPECT_TRUE(Fleet(*direct, 1, {.max_steps = 1})[0].completed());
}

TEST(Simulation, RefusesAdviceThatCannotBeFollowed) {
  const auto network = ParseNetwork(kPair);
  for (const std::vector<HopAnswer>& answers :
       std::vector<std::vector<HopAnswer>>{{},
                                           {{Action::kArrived}},
                                           {{Action::kWait}},
                                           {{Action::kGiveUp}},
                                           {{Action::kGo, {"z", "t"}}},
                                           {{Action::kGo, {"x", "s"}}}}) {
    const Advisor advisor = [&](std::span<const HopRequest>) {
      return answers;
    };
    EXPECT_TRUE(absl::IsInternal(
        Simulate(*network, {"t"}, advisor, {{NodeId{0}}}).status()));
  }
}

TEST(Statistics, CoverTheCompletedTrips) {
  std::vector<TripResult> trips = {
      {Action::kNoRoute, 1e9}, {Action::kGo, 1e9}, {Action::kGiveUp, 100, 3}};
  for (int cost = 99; cost > 0; --cost) {
    trips.push_back({Action::kArrived, static_cast<double>(cost), 3});
  }
  const FleetStatistics fleet = Summarize(trips);
  EXPECT_THAT(std::vector({fleet.arrived, fleet.gave_up, fleet.no_route,
                           fleet.stopped}),
              ElementsAre(99, 1, 1, 1));
  const CostStatistics costs = fleet.completed.value();
  EXPECT_EQ(costs.cost.mean, 50.5);
  EXPECT_DOUBLE_EQ(costs.cost.standard_error, std::sqrt(101.0 / 12));
  EXPECT_EQ(costs.median, 50);
  EXPECT_EQ(costs.percentile_90, 90);
  EXPECT_EQ(costs.percentile_99, 99);
  EXPECT_EQ(costs.mean_steps, 3);
  EXPECT_FALSE(Summarize(std::span(trips).first(2)).completed);
}

}  // namespace
}  // namespace recourse::test
