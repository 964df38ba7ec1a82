// Live updates, and the repair of tables after them.
#include <gmock/gmock.h>

#include "core/evaluation/matrix.h"
#include "core/history/fit.h"
#include "core/live/live_arcs.h"
#include "core/live/update_table.h"
#include "core/network/generators/generators.h"
#include "core/policy/look_up.h"
#include "tests/core/driving.h"
#include "tests/core/problems.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

using Kind = ArcUpdate::Kind;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kRoad =
    R"({"fading": {"weight": 0.5, "half_life": 800},
  "arcs": [{"id": "road", "from": "s", "to": "t", "costs": [10, 30]}, {"id": "lane", "from": "s", "to": "t", "costs": [50]}]})";

LiveArcs Applied(const LiveArcs& live, const ArcUpdate& update, double now) {
  return live.With({Must(Settle(update, live.base(), now))});
}

std::vector<double> CostsAt(const LiveArcs& live, double now) {
  const auto network = live.At(now);
  return {network->costs(ArcId{0}).begin(), network->costs(ArcId{0}).end()};
}

TEST(LiveArcs, AReadingFadesTowardsTheHistory) {
  const LiveArcs live =
      Applied(LiveArcs(ParseNetwork(kRoad)),
              {.arc = "road", .kind = Kind::kReading, .reading = 90}, 1000);
  EXPECT_THAT(CostsAt(live, 1000), ElementsAre(50, 60));
  EXPECT_THAT(CostsAt(live, 1800), ElementsAre(30, 45));
  EXPECT_EQ(live.NextChange(1810), 1900);
  EXPECT_THAT(CostsAt(live, 5800), ElementsAre(10, 30));
  EXPECT_EQ(live.NextChange(5800), kInfinity);
  const LiveArcs late = Applied(
      live, {.arc = "road", .kind = Kind::kReading, .reading = 1, .time = 900},
      1000);
  EXPECT_THAT(CostsAt(late, 1000), ElementsAre(50, 60));
}

TEST(LiveArcs, EachKindOfUpdateEndsOnItsOwn) {
  const LiveArcs plain(ParseNetwork(kRoad));
  const LiveArcs works = Applied(plain,
                                 {.arc = "road",
                                  .kind = Kind::kOutcomes,
                                  .outcomes = {{7, 8, 9}},
                                  .expiry = 500},
                                 0);
  const LiveArcs closed =
      Applied(works, {.arc = "road", .kind = Kind::kClose, .lifetime = 60}, 40);
  EXPECT_THAT(CostsAt(closed, 99), ElementsAre(kInfinity));
  EXPECT_EQ(closed.NextChange(99), 100);
  EXPECT_THAT(CostsAt(closed, 100), ElementsAre(7, 8, 9));
  EXPECT_THAT(CostsAt(closed, 500), ElementsAre(10, 30));
  EXPECT_THAT(CostsAt(Applied(closed, {"road", Kind::kOpen}, 50), 50),
              ElementsAre(7, 8, 9));
  EXPECT_THAT(CostsAt(Applied(closed, {"road", Kind::kReset}, 50), 50),
              ElementsAre(10, 30));
  EXPECT_THAT(CostsAt(plain, 50), ElementsAre(10, 30));
}

TEST(LiveArcs, ABadUpdateNamesItsArcAndCause) {
  const auto network = ParseNetwork(kRoad);
  for (const auto& [update, cause] :
       std::vector<std::pair<ArcUpdate, std::string>>{
           {{"ford", Kind::kClose}, "no arc \"ford\""},
           {{"road", Kind::kOutcomes}, "arc \"road\": there are no costs"},
           {{"road", Kind::kOutcomes, {{1, 2}, {0.5, 0.2}}}, "sum"},
           {{.arc = "road", .kind = Kind::kReading, .reading = -1}, "negative"},
           {{.arc = "road", .kind = Kind::kReading, .reading = std::nan("")},
            "not a cost"},
           {{.arc = "road", .kind = Kind::kClose, .lifetime = -5},
            "lifetime"}}) {
    EXPECT_THAT(Settle(update, *network, 0).status().ToString(),
                HasSubstr(cause));
  }
}

absl::StatusOr<UpdateTable> ReadTable(std::string_view text) {
  TextReader reader([text]() mutable -> absl::StatusOr<std::string_view> {
    return std::exchange(text, "");
  });
  return ReadUpdateTable(reader, {}, DateOrder::kUnknown, "s");
}

TEST(UpdateTable, ReadsEachKindOfRow) {
  const UpdateTable table = Must(
      ReadTable("Link ID;Cost (min);Probability;Reading;Closed;TTL;Until\r\n"
                "a;1,5;0,25;;;;\r\nb;;;;yes;2min;\r\na;3;0,75;;;;\r\nc;;;40;no;"
                ";1970-01-01T01:00:10+01:00\r\n"));
  ASSERT_EQ(table.updates.size(), 4);
  EXPECT_THAT(table.updates[0].outcomes.costs, ElementsAre(90, 180));
  EXPECT_THAT(table.updates[0].outcomes.probabilities, ElementsAre(0.25, 0.75));
  EXPECT_EQ(table.updates[1].kind, Kind::kClose);
  EXPECT_EQ(table.updates[1].lifetime, 120);
  EXPECT_EQ(table.updates[2].kind, Kind::kOpen);
  EXPECT_EQ(table.updates[3].reading, 40);
  EXPECT_EQ(table.updates[3].expiry, 10);
  EXPECT_THAT(table.lines, ElementsAre(2, 3, 5, 5));
  EXPECT_THAT(ReadTable("arc,reading\na,1\nb,slow\n").status().ToString(),
              HasSubstr("line 3"));
  EXPECT_THAT(ReadTable("arc,time,cost\na,2026-01-01,3\n").status().ToString(),
              HasSubstr("--column reading=cost"));
}

// Each departure from the mean is 0.8 of the last, plus noise.
TEST(Fading, IsLearnedFromHowLongDeparturesLast) {
  Fitter fitter(ParseNetwork(kRoad), {});
  Random random(1);
  double departure = 0;
  for (int64_t step = 0; step < 50'000; ++step) {
    departure = 0.8 * departure + random.Uniform(-5, 5);
    Must(fitter.Add({300 * step, ArcId{0}, 100 + departure}));
  }
  const Fading fading =
      ParseNetwork(JsonOf(*Must(std::move(fitter).Finish()).built.network))
          ->fading();
  EXPECT_NEAR(fading.weight, 0.8, 0.02);
  EXPECT_NEAR(fading.half_life, 300 / std::log2(1 / 0.8), 60);
}

ArcUpdate RandomUpdate(const Network& network, Random& random) {
  const auto arc = IdAt<ArcId>(random.Below(network.arc_count()));
  ArcUpdate update = {std::string(network.id(arc)),
                      static_cast<Kind>(random.Below(5))};
  update.reading = static_cast<double>(random.Below(30));
  update.outcomes.costs.resize(random.Chance(0.5) ? 1
                                                  : network.costs(arc).size());
  for (double& cost : update.outcomes.costs)
    cost = static_cast<double>(1 + random.Below(20));
  return update;
}

// Repairs from one repair to the next. Returns how many were not fresh solves.
int ExpectRepairsMatchSolves(const std::shared_ptr<const Network>& network,
                             const PolicySpec& spec, int rounds,
                             Random random) {
  LiveArcs live(network);
  Solution solution = Must(Solver(network).Solve(spec));
  int repaired = 0;
  for (int round = 0; round < rounds && !testing::Test::HasFailure(); ++round) {
    for (size_t more = 1 + random.Below(3); more > 0; --more)
      live = Applied(live, RandomUpdate(*network, random), 0);
    const Solver solver(live.At(0));
    solution = Must(solver.Repair(spec, *solution.policy));
    repaired += solution.repaired ? 1 : 0;
    const Policy& policy = *solution.policy;
    const auto fresh = Must(solver.Solve(spec)).policy;
    ExpectValues(policy, {fresh->values().begin(), fresh->values().end()},
                 spec.method == Method::kForward ? 1e-12 : kExactness);
    for (int i = 0; i < 10; ++i) {
      const auto node = IdAt<NodeId>(random.Below(network->node_count()));
      const HopRequest request = {.at = std::string(network->id(node))};
      EXPECT_PRED3(Near, Must(AnswerHop(policy, request)).expected_cost,
                   Must(AnswerHop(*fresh, request)).expected_cost, kExactness);
      if (spec.method != Method::kExact) continue;
      EXPECT_TRUE(Must(policy.Evaluate(node, {})).exact());
      EXPECT_GE(Must(policy.Evaluate(node, {})).upper_bound,
                Must(fresh->Evaluate(node, {})).lower_bound);
    }
  }
  return repaired;
}

TEST(Repair, OfForwardMatchesASolveOnAwkwardNetworks) {
  int repaired = 0;
  uint64_t seed = 0;
  ForEachProblem(
      600, {.most_nodes = 25, .most_random_arcs = 40, .states = false},
      [&](const Problem& problem) {
        if (problem.network->arc_count() == 0) return;
        repaired +=
            ExpectRepairsMatchSolves(problem.network,
                                     {"0", Model::kPersistent, Method::kForward,
                                      problem.spec.give_up_cost},
                                     6, Random(++seed));
      });
  EXPECT_GT(repaired, Rounds(3000));
}

TEST(Repair, MatchesASolveThroughManyUpdates) {
  for (const auto& network :
       {Must(GenerateCity({.size = 25})),
        Must(GenerateRandom(
            {.nodes = 600, .degree = 2, .min_cost = 0, .max_cost = 9})),
        Must(GenerateGrid({.width = 25,
                           .height = 25,
                           .spread = {{1, 2, 10}, {0.6, 0.3, 0.1}}}))}) {
    for (const double price : {kInfinity, 150.0}) {
      EXPECT_EQ(ExpectRepairsMatchSolves(
                    network, {"7", Model::kPersistent, Method::kForward, price},
                    100, Random(1)),
                100);
      EXPECT_GT(ExpectRepairsMatchSolves(
                    network, {"7", Model::kRedraw, Method::kExact, price}, 100,
                    Random(2)),
                20);
    }
  }
}

TEST(Repair, OfTheOptimumMatchesASolveWithStatesAndTables) {
  int repaired = 0;
  for (uint64_t seed = 0; seed < Rounds(24); ++seed) {
    Random random(seed);
    const auto model = static_cast<Model>(1 + seed % 3);
    const auto network =
        RandomNetwork(random, reference::Mix{.most_nodes = 300,
                                             .most_random_arcs = 300,
                                             .states = !IsSpatial(model),
                                             .given = IsSpatial(model)});
    SCOPED_TRACE(seed);
    repaired += ExpectRepairsMatchSolves(
        network, {"0", model, Method::kExact, seed % 2 == 0 ? kInfinity : 60},
        12, random);
  }
  EXPECT_GT(repaired, Rounds(30));
}

TEST(KnownClosures, AreNeverAdvisedWhateverTheTableOrTheVehicleHolds) {
  const auto policy = SolvePolicy(Must(GenerateGrid({.width = 6, .height = 6})),
                                  {"35", Model::kRedraw});
  const HopAnswer open =
      Must(AnswerHop(*policy, {.at = "0", .route_ahead = 20}));
  const auto closing = [&](const Step& step) {
    return [&](ArcId arc) { return policy->network().id(arc) == step.arc; };
  };
  EXPECT_NE(Must(AnswerHop(*policy, {.at = "0", .costs = {{open.step.arc, 0}}},
                           {}, closing(open.step)))
                .step.arc,
            open.step.arc);
  EXPECT_EQ(Must(AnswerHop(*policy, {.at = "0", .route_ahead = 20}, {},
                           closing(open.route_ahead[3])))
                .route_ahead.size(),
            3);
}

TEST(LookUp, AnswersAsAtTheStartOfATrip) {
  ForEachProblem(300, {}, [](const Problem& problem) {
    const Network& network = *problem.network;
    const auto policy = problem.Solve(Model::kRedraw, Method::kExact);
    LookUps vehicles;
    std::vector<double> costs;
    std::vector<HopAnswer> expected;
    for (const NodeId node : network.nodes()) {
      HopRequest request = {
          .at = std::string(vehicles.at.emplace_back(network.id(node)))};
      for (const Link& link : network.links(node)) {
        costs.push_back(Index(link.arc) % 4 == 0
                            ? std::nan("")
                            : network.costs(link.arc).back());
        if (!std::isnan(costs.back()))
          request.costs.emplace_back(network.id(link.arc), costs.back());
      }
      expected.push_back(Must(AnswerHop(*policy, request)));
    }
    vehicles.costs = costs;
    const LookedUp answers = Must(LookUpHops(*policy, vehicles));
    for (const NodeId node : network.nodes()) {
      const HopAnswer& answer = expected[Index(node)];
      EXPECT_EQ(answers.actions[Index(node)], answer.action);
      EXPECT_EQ(answers.expected_costs[Index(node)], answer.expected_cost);
      EXPECT_EQ(std::ranges::binary_search(answers.off_model, Index(node)),
                answer.off_model);
      if (answer.action != Action::kGo) continue;
      EXPECT_EQ(network.id(network.links(node)[answers.arcs[Index(node)]].arc),
                answer.step.arc);
    }
    costs.push_back(1);
    vehicles.costs = costs;
    EXPECT_FALSE(LookUpHops(*policy, vehicles).ok());
  });
}

TEST(Matrix, HoldsEachDestinationsValues) {
  const Solver solver(Must(GenerateCity({.size = 12})));
  const MatrixQuery query = {
      {}, {"3", "50", "3"}, {"9", "3", "100", "77", "140"}};
  const auto columns = Must(ComputeMatrix(solver, query, {.threads = 3}));
  for (size_t i = 0; i < query.destinations.size(); ++i) {
    const auto policy = SolvePolicy(solver.network(), {query.destinations[i]});
    EXPECT_THAT(columns.at(i).costs,
                ElementsAre(policy->values()[3], policy->values()[50],
                            policy->values()[3]));
  }
  EXPECT_TRUE(absl::IsNotFound(
      ComputeMatrix(solver, {{}, {"3"}, {"nowhere"}}, {}).status()));
}

}  // namespace
}  // namespace recourse::test
