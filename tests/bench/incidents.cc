// Chicago Regional, with scenarios that each hit several districts.
#include <algorithm>

#include "core/base/random.h"
#include "core/formats/import.h"
#include "core/solvers/solver.h"
#include "tests/bench/bench.h"

namespace recourse::bench {
namespace {

constexpr size_t kScenarios = 50;
constexpr int kDistricts = 5;
constexpr int kTrips = 6;

// The arcs out of the nodes that are fewest arcs from a random one. A zone's
// own links are spared.
std::vector<ArcId> District(const Network& network, size_t size,
                            Random& random) {
  std::vector<NodeId> nodes = {
      IdAt<NodeId>(random.Below(network.node_count()))};
  std::vector<ArcId> arcs;
  for (size_t i = 0; i < std::min(size, nodes.size()); ++i) {
    for (const auto& [arc, head] : network.links(nodes[i])) {
      if (!network.through(head)) continue;
      if (network.through(nodes[i])) arcs.push_back(arc);
      if (std::ranges::count(nodes, head) == 0) nodes.push_back(head);
    }
  }
  return arcs;
}

// Under `scenarios` a district of 400 nodes is three to six times slower. Under
// `failures`, half the arcs of one of 200 fail.
absl::StatusOr<BuiltNetwork> WithIncidents(const Network& roads, Model model) {
  Random random(1);
  NetworkBuilder builder;
  IdVector<ArcId, std::vector<double>> costs;
  for (const ArcId arc : roads.arcs()) costs.push_back({roads.costs(arc)[0]});
  for (size_t i = 0; i < kScenarios; ++i) {
    ScenarioSpec scenario;
    const bool fails = model == Model::kFailures;
    for (int district = 0; district < kDistricts; ++district) {
      const double factor = random.Uniform(3, 6);
      for (const ArcId arc : District(roads, fails ? 200 : 400, random)) {
        if (!fails) {
          costs[arc].resize(kScenarios, roads.costs(arc)[0]);
          costs[arc][i] = factor * roads.costs(arc)[0];
        } else if (random.Chance(0.5)) {
          scenario.failed.emplace_back(roads.id(arc));
        }
      }
    }
    builder.AddScenario(std::move(scenario));
  }
  for (const NodeId node : roads.nodes()) {
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(
        {.id = std::string(roads.id(node)), .through = roads.through(node)}));
  }
  for (const ArcId arc : roads.arcs()) {
    RECOURSE_RETURN_IF_ERROR(
        builder.AddArc({.id = std::string(roads.id(arc)),
                        .from = std::string(roads.id(roads.from(arc))),
                        .to = std::string(roads.id(roads.to(arc))),
                        .costs = costs[arc]}));
  }
  return std::move(builder).Build();
}

// The first plan is the first decision. `seconds` has all its preparation.
absl::StatusOr<Estimate> Plan(const std::shared_ptr<const Network>& network,
                              const PolicySpec& spec, NodeId origin) {
  absl::StatusOr<Estimate> estimate;
  const double seconds = Seconds([&] {
    const auto solution = Solver(network).Solve(spec);
    estimate = solution.ok() ? solution->policy->Evaluate(origin, {})
                             : solution.status();
  });
  if (estimate.ok()) estimate->seconds = seconds;
  return estimate;
}

absl::StatusOr<bool> PrintTrip(const std::shared_ptr<const Network>& network,
                               const PolicySpec& spec, NodeId origin) {
  RECOURSE_ASSIGN_OR_RETURN(const Estimate ours, Plan(network, spec, origin));
  std::pair<double, Method> best = {kInfinity, Method::kFixedRoute};
  for (const Method method : MethodsOf(spec.model)) {
    if (method == Method::kExact || method == Method::kSearch) continue;
    RECOURSE_ASSIGN_OR_RETURN(const Estimate theirs,
                              Plan(network, WithMethod(spec, method), origin));
    best = std::min(best, {theirs.expected_cost, method});
  }
  Say("| `{}` | {} to {} | {:.2f} | {:.3f} | {:.2f}% | {:.3f}, `{}` |\n",
      NameOf(spec.model), network->id(origin), spec.destination, ours.seconds,
      ours.expected_cost, 100 * (1 - ours.lower_bound / ours.upper_bound),
      best.first, NameOf(best.second));
  return ours.seconds < 1 && ours.expected_cost <= best.first * (1 + 1e-9);
}

}  // namespace

absl::StatusOr<bool> Incidents(const Data& data) {
  const std::filesystem::path file = data / "tntp/ChicagoRegional_net.tntp";
  if (!Present(file)) return true;
  RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork roads, ImportNetworkFile(file));
  Say("| model | trip | first decision, s | `auto` | gap | the papers' best |\n"
      "|---|---|--:|--:|--:|---|\n");
  bool met = true;
  for (const Model model : {Model::kScenarios, Model::kFailures}) {
    RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built,
                              WithIncidents(*roads.network, model));
    Random random(2);
    for (int trip = 0; trip < kTrips; ++trip) {
      constexpr size_t kZones = 1790;
      const NodeId origin =
          built.network->FindNode(std::to_string(1 + random.Below(kZones)));
      // Some zones are cut off in some scenario.
      const PolicySpec spec = {std::to_string(1 + random.Below(kZones)), model,
                               Method::kAuto, 600};
      RECOURSE_ASSIGN_OR_RETURN(const bool row,
                                PrintTrip(built.network, spec, origin));
      met = met && row;
    }
  }
  Say("\nPeak memory: {:.0f} MiB.\n", PeakMebibytes());
  return met && PeakMebibytes() < 1024;
}

}  // namespace recourse::bench
