// The papers' worked examples, step by step.
#include <gmock/gmock.h>

#include "absl/strings/match.h"
#include "core/evaluation/flows.h"
#include "core/network/generators/generators.h"
#include "core/solvers/papers/primal_dual.h"
#include "core/solvers/papers/waiting.h"
#include "core/solvers/redraw/sweep.h"
#include "tests/core/driving.h"
#include "tests/core/problems.h"
#include "tests/support/cases.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

auto Are(const std::vector<double>& expected, double within = 1e-12) {
  return Pointwise(DoubleNear(within), expected);
}

std::shared_ptr<const Network> NetworkOf(const std::string& name) {
  return ParseNetwork(CaseNamed(name).network);
}

TEST(Provan, ThePrimalDualMethodTakesTheStepsOfTable2) {
  const Solver solver(NetworkOf("provan-figure-3"));
  std::vector<double> steps;
  std::vector<double> last;
  Must(SolvePrimalDual(
      {Must(solver.LayoutFor(Model::kRedraw)), solver.network()->FindNode("4")},
      {}, [&](double delta, const Values& values) {
        steps.push_back(delta);
        last = values;
      }));
  EXPECT_THAT(steps, Are({1, 1, 2, 0.8, 3.2, 1.6, 1.8, 5.6}));
  EXPECT_THAT(last, Are({9, 6, 8, 0}));
}

TEST(Provan, ThePrimalDualMethodRefusesALargeNetwork) {
  const Solver solver(Must(GenerateGrid({.width = 100, .height = 100})));
  EXPECT_TRUE(absl::IsResourceExhausted(
      solver.Solve({"0", Model::kRedraw, Method::kPrimalDual}).status()));
}

TEST(Provan, TheFlowsAreThoseOfFigure3) {
  const Flows flows = Must(ComputeFlows(
      *SolvePolicy(NetworkOf("provan-figure-3"), {"4", Model::kRedraw}),
      {{"1", 1}}));
  std::vector<double> visits;
  for (const NodeFlow& node : flows.nodes) visits.push_back(node.visits);
  EXPECT_THAT(visits, Are({8.0 / 7, 8.0 / 7, 4.0 / 7, 1}));
  double cost = 0;
  for (const ArcFlow& arc : flows.arcs) cost += arc.cost * arc.uses;
  EXPECT_DOUBLE_EQ(cost, 9);
  EXPECT_DOUBLE_EQ(flows.total_arcs, 20.0 / 7);
  EXPECT_DOUBLE_EQ(flows.MostChanceOfOver(19), 1.0 / 7);
}

// The cost is 1 + 3k with probability 2^-(k + 1).
TEST(Provan, TheCostOfFigure1IsGeometric) {
  const Flows flows = Must(ComputeFlows(
      *SolvePolicy(NetworkOf("provan-figure-1"), {"4", Model::kRedraw}),
      {{"1", 1}}));
  EXPECT_EQ(flows.percentiles.at(47), 1);
  EXPECT_EQ(flows.percentiles.at(51), 4);
  EXPECT_EQ(flows.percentiles.at(89), 10);
}

TEST(Flows, OfAPlanCostItsValue) {
  int checked = 0;
  for (const Case& c : SupportedCases()) {
    const auto policy = SolvePolicy(ParseNetwork(c.network), SpecOf(c));
    if (!policy->values().empty() || !c.expect.contains("expected_cost"))
      continue;
    const double value = NumberOf(c.expect.at("expected_cost"));
    const auto flows = ComputeFlows(*policy, {{c.query.at("from"), 1}});
    EXPECT_PRED2(Agrees, flows.ok() ? flows->total_cost : kInfinity, value)
        << c.name << flows.status();
    ++checked;
  }
  EXPECT_GE(checked, 30);
}

TEST(Alternatives, AreRankedAfterTheAdvice) {
  Van van(SolvePolicy(
      NetworkOf("provan-figure-3"),
      {.destination = "4", .model = Model::kRedraw, .give_up_cost = 100}));
  const HopAnswer answer = van.Ask(
      {.at = "2", .costs = {{"2-3", 5}, {"2-4", 17}}, .alternatives = true});
  std::vector<std::string> arcs;
  std::vector<double> costs;
  for (const HopAlternative& choice : answer.alternatives) {
    arcs.push_back(choice.step.arc);
    costs.push_back(choice.expected_cost);
  }
  EXPECT_THAT(arcs, testing::ElementsAre("2-3", "2-4", ""));
  EXPECT_THAT(costs, Are({13, 17, 100}));
  EXPECT_THAT(van.Ask({.at = "3"}).alternatives, testing::IsEmpty());
}

WaitProblem Figure2() {
  return {{1, 5, 10}, {{0.5, 0.5, 0}, {0, 0.2, 0.8}, {0.4, 0, 0.6}}, 1};
}

TEST(Psaraftis, SuccessiveApproximationGivesTable1) {
  std::vector<StateValues> rows;
  EXPECT_THAT(
      Must(ApproximateSuccessively(
          Figure2(), [&](const StateValues& row) { rows.push_back(row); })),
      Are({1, 4.75, 3.5}, 1e-8));
  const Matrix table = {{1, 5, 10},        {1, 5, 7.4},      {1, 5, 5.84},
                        {1, 5, 4.904},     {1, 5, 4.342},    {1, 5, 4.005},
                        {1, 5, 3.803},     {1, 5, 3.682},    {1, 4.946, 3.609},
                        {1, 4.876, 3.566}, {1, 4.828, 3.539}};
  for (size_t i = 0; i < table.size(); ++i)
    EXPECT_THAT(rows.at(i), Are(table[i], 1e-3));
}

TEST(Psaraftis, PolicyIterationGivesTable2) {
  std::vector<StateValues> rows;
  IterateColours(Figure2(),
                 [&](const StateValues& row) { rows.push_back(row); });
  EXPECT_THAT(rows, testing::ElementsAre(Are({1, 5, 10}), Are({1, 5, 3.5}),
                                         Are({1, 4.75, 3.5})));
}

TEST(Psaraftis, CommittingToAnArcCostsAHundredTimesTheOptimumInFigure3) {
  const auto network = NetworkOf("psaraftis-figure-3");
  EXPECT_NEAR(
      SolvePolicy(network, {"4", Model::kRedraw, Method::kCommit})->values()[0],
      3 * (2 + 1 / 0.01), 1e-9);
  EXPECT_NEAR(SolvePolicy(network, {"4", Model::kRedraw, Method::kAcyclic})
                  ->values()[0],
              3, 1e-9);
}

// With ε = 0.1 and M = 100. The chain at node 1 is periodic.
constexpr std::string_view kFigure4 = R"({
  "nodes": [{"id": "1", "wait_cost": 1, "states": {"transitions": [[0, 1], [1, 0]]}},
            {"id": "2", "wait_cost": 1, "states": {"probabilities": [0.9, 0.1], "transitions": [[0.9, 0.1], [0, 1]]}}],
  "arcs": [{"from": "1", "to": "2", "costs": [0, 100]}, {"from": "1", "to": "3", "costs": [100, 1]},
           {"from": "2", "to": "3", "costs": [100, 0]}]})";

TEST(Psaraftis, AStateOfFigure4GoesFromGreenToRedAndBack) {
  const Solver solver(ParseNetwork(kFigure4));
  const std::vector<SweepCurve> curves =
      Must(SweepWaitingCost(solver, {{"3"}}));
  ASSERT_EQ(curves.at(1).state, 0);
  const std::vector<SweepPiece>& pieces = curves[1].pieces;
  ASSERT_EQ(pieces.size(), 3);
  EXPECT_EQ(pieces[0].action, Action::kGo);
  EXPECT_EQ(pieces[1].action, Action::kWait);
  EXPECT_EQ(pieces[2].action, Action::kGo);
  EXPECT_NEAR(pieces[1].from, 0.1 / (1 - 2 * 0.1), 1e-12);
  EXPECT_NEAR(pieces[1].to, (1 - 0.1) * 100 - 1, 1e-10);
  EXPECT_THAT(SweepWaitingCost(solver, {.spec = {"3"}, .most_breakpoints = 1})
                  .status()
                  .ToString(),
              HasSubstr("breakpoints"));
}

std::shared_ptr<const Network> WaitingAt(const Network& network,
                                         const std::string& only, double cost) {
  NetworkBuilder builder;
  for (const NodeId node : network.nodes()) {
    NodeSpec spec = SpecOf(network, node);
    if (spec.wait_cost < kInfinity && (only.empty() || only == spec.id))
      spec.wait_cost = cost;
    if (const NodeStates* states = network.states(node))
      spec.states = {states->probabilities, states->transitions};
    Must(builder.AddNode(spec));
  }
  for (const ArcId arc : network.arcs())
    Must(builder.AddArc(SpecOf(network, arc)));
  return Must(std::move(builder).Build()).network;
}

void ExpectSweepMatchesSolves(const Problem& problem, const std::string& node) {
  const auto curves = SweepWaitingCost(Solver(problem.network),
                                       {.spec = problem.spec, .node = node});
  if (absl::StrContains(curves.status().message(), "a wait_cost to vary"))
    return;
  for (const SweepCurve& curve : Must(curves)) {
    double reached = 0;
    for (const SweepPiece& piece : curve.pieces) {
      EXPECT_EQ(std::exchange(reached, piece.to), piece.from);
      for (const double cost :
           {piece.from,
            piece.to < kInfinity ? piece.to : 3 * piece.from + 100}) {
        const auto policy =
            SolvePolicy(WaitingAt(*problem.network, node, cost), problem.spec);
        EXPECT_PRED3(
            Near, piece.intercept + piece.slope * cost,
            curve.state
                ? Van(policy)
                      .Ask({.at = curve.node, .state = curve.state})
                      .expected_cost
                : policy
                      ->values()[Index(policy->network().FindNode(curve.node))],
            1e-8)
            << "node " << curve.node << " at " << cost << ", varying " << node;
      }
    }
    EXPECT_EQ(reached, kInfinity);
  }
}

TEST(Sweep, MatchesASolveAtEachBreakpoint) {
  for (const bool acyclic : {false, true}) {
    ForEachProblem(400, {.turns = false, .acyclic = acyclic},
                   [](Problem problem) {
                     if (!problem.network->scenarios().empty()) return;
                     problem.spec.model = Model::kRedraw;
                     for (const char* node : {"", "1"})
                       ExpectSweepMatchesSolves(problem, node);
                   });
  }
}

}  // namespace
}  // namespace recourse::test
