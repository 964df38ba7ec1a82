#include "core/solvers/scenarios/scenario_table.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

// The majority of the costs, if there is one, by Boyer and Moore's vote.
double Commonest(const std::vector<double>& costs) {
  double leader = 0;
  int lead = 0;
  for (const double cost : costs) {
    if (lead == 0) leader = cost;
    lead += cost == leader ? 1 : -1;
  }
  return leader;
}

void AddArc(const std::vector<double>& costs, ScenarioTable& table) {
  const double usual = table.usual.emplace_back(Commonest(costs));
  double closed = 0;
  bool varies = false;
  for (uint32_t scenario = 0; scenario < costs.size(); ++scenario) {
    if (costs[scenario] == kInfinity) closed += table.probabilities[scenario];
    if (costs[scenario] == usual) continue;
    table.exceptions.Add({scenario, costs[scenario]});
    varies = true;
  }
  table.exceptions.EndList();
  table.open_means.push_back(varies ? OpenMean(costs, table.probabilities)
                                    : usual);
  table.closed.push_back(closed);
}

absl::Status CheckFits(const Network& network, Model model) {
  const ArcId negative = network.features().negative_arc;
  if (model == Model::kFailures && negative != kNo<ArcId>) {
    return Invalid(
        "arc {} has a negative cost, which \"failures\" does not take",
        Quote(network.id(negative)));
  }
  for (const ArcId arc : network.arcs()) {
    if (network.scenarios().empty() && network.costs(arc).size() > 1) {
      return Invalid(
          "the model \"{}\" needs scenarios, and the network has none to index "
          "the costs of arc {}; use \"persistent\"",
          NameOf(model), Quote(network.id(arc)));
    }
  }
  return absl::OkStatus();
}

}  // namespace

double ScenarioTable::Cost(ArcId arc, uint32_t scenario) const {
  const std::span<const Exception> some = exceptions[arc];
  const auto found =
      std::ranges::lower_bound(some, scenario, {}, &Exception::scenario);
  return found != some.end() && found->scenario == scenario ? found->cost
                                                            : usual[arc];
}

IdVector<ArcId, double> ScenarioTable::CostsIn(uint32_t scenario) const {
  IdVector<ArcId, double> costs = usual;
  for (const ArcId arc : costs.ids()) {
    if (!exceptions[arc].empty()) costs[arc] = Cost(arc, scenario);
  }
  return costs;
}

absl::StatusOr<std::shared_ptr<const ScenarioTable>> ScenarioTable::Build(
    const Roads& roads, Model model, const Progress& progress) {
  const Network& network = roads.network();
  RECOURSE_RETURN_IF_ERROR(CheckFits(network, model));
  ScenarioTable table;
  std::vector<size_t> possible;
  for (size_t i = 0; i < std::max<size_t>(1, network.scenarios().size()); ++i) {
    const double probability =
        network.scenarios().empty() ? 1 : network.scenario_probabilities()[i];
    if (probability == 0) continue;
    possible.push_back(i);
    table.probabilities.push_back(probability);
  }
  const bool failures = model == Model::kFailures;
  const auto failed_in = IdLists<ArcId, uint32_t>::Group(
      network.arc_count(), [&](const auto& add) {
        if (!failures || network.scenarios().empty()) return;
        for (uint32_t i = 0; i < possible.size(); ++i) {
          for (const ArcId arc : network.scenarios()[possible[i]].failed) {
            add(arc, i);
          }
        }
      });
  std::vector<double> costs(possible.size());
  for (const ArcId arc : network.arcs()) {
    const double mean =
        failures ? OpenMean(network.costs(arc), network.probabilities(arc)) : 0;
    for (size_t i = 0; i < costs.size(); ++i) {
      costs[i] = network.CostInState(arc, possible[i]);
      if (failures && costs[i] < kInfinity) costs[i] = mean;
    }
    for (const uint32_t scenario : failed_in[arc]) costs[scenario] = kInfinity;
    AddArc(costs, table);
    if (Index(arc) % 4096 == 0) RECOURSE_RETURN_IF_ERROR(progress.Report(0));
  }
  if (network.features().negative_arc != kNo<ArcId>) {
    for (uint32_t i = 0; i < possible.size(); ++i) {
      auto potentials = FindPotentials(roads, table.CostsIn(i), progress);
      if (!potentials.ok() && network.scenarios().empty()) {
        return potentials.status();
      }
      if (!potentials.ok()) {
        return At("scenario " + Quote(network.scenarios()[possible[i]].id),
                  potentials.status());
      }
      table.potentials.push_back(*std::move(potentials));
    }
  }
  return std::make_shared<const ScenarioTable>(std::move(table));
}

}  // namespace recourse
