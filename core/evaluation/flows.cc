#include "core/evaluation/flows.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/base/random.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/redraw/chain.h"

namespace recourse {
namespace {

using Kind = Transition::Kind;

double SampleCost(const PolicyChain& chain, uint32_t state, Random& random) {
  double cost = 0;
  while (state != PolicyChain::kEnd) {
    const Transition* step = chain.states[state].data();
    double left = random.Uniform();
    for (; step != &chain.states[state].back() && left >= step->probability;
         ++step)
      left -= step->probability;
    cost += step->cost;
    state = step->to;
  }
  return cost;
}

void AddPercentiles(const PolicyChain& chain, std::vector<double> amounts,
                    double samples, uint64_t seed, Flows& flows) {
  if (samples < 100) return;
  flows.samples = static_cast<int64_t>(samples);
  std::partial_sum(amounts.begin(), amounts.end(), amounts.begin());
  Random random(seed);
  std::vector<double> costs(flows.samples);
  for (double& cost : costs) {
    const size_t origin =
        std::ranges::upper_bound(amounts, random.Uniform() * flows.trips) -
        amounts.begin();
    cost = SampleCost(chain, chain.starts[std::min(origin, amounts.size() - 1)],
                      random);
  }
  std::ranges::sort(costs);
  for (size_t percent = 1; percent < 100; ++percent) {
    flows.percentiles.push_back(costs[(percent * costs.size() + 99) / 100 - 1]);
  }
}

void AddUses(const Network& network, const PolicyChain& chain,
             const std::vector<double>& visits,
             std::map<NodeId, NodeFlow> nodes, Flows& flows) {
  std::map<std::pair<ArcId, double>, double> arcs;
  for (size_t state = 0; state < visits.size(); ++state) {
    for (const Transition& step : chain.states[state]) {
      const double flow = visits[state] * step.probability;
      flows.total_cost += flow * step.cost;
      if (step.kind == Kind::kWait) nodes[step.link.head].waits += flow;
      if (step.kind == Kind::kGiveUp) nodes[step.link.head].gave_up += flow;
      if (step.kind != Kind::kGo) continue;
      nodes[step.link.head].visits += flow;
      arcs[{step.link.arc, step.cost}] += flow;
      flows.total_arcs += flow;
    }
  }
  for (const auto& [node, flow] : nodes)
    flows.nodes.emplace_back(flow).node = network.id(node);
  for (const auto& [outcome, uses] : arcs) {
    flows.arcs.push_back(
        {std::string(network.id(outcome.first)), outcome.second, uses});
  }
}

}  // namespace

// Markov's inequality.
double Flows::MostChanceOfOver(int64_t count) const {
  return std::min(1.0, total_arcs / trips / (static_cast<double>(count) + 1));
}

absl::StatusOr<Flows> ComputeFlows(const Policy& policy, const Demand& demand,
                                   const Progress& progress, int64_t samples) {
  const Network& network = policy.network();
  Flows flows;
  std::vector<NodeId> origins;
  std::vector<double> amounts;
  std::map<NodeId, NodeFlow> nodes;
  for (const auto& [origin, amount] : demand) {
    const absl::StatusOr<NodeId> node = network.GetNode(origin);
    if (!node.ok()) return InField("demand", node.status());
    if (!(amount >= 0 && amount <= 1e100)) {
      return InField("demand", Invalid("node {} cannot have {} trips",
                                       Quote(origin), amount));
    }
    if (amount == 0) continue;
    origins.push_back(*node);
    flows.trips += amounts.emplace_back(amount);
    nodes[*node].visits += amount;
  }
  if (origins.empty()) return InField("demand", Invalid("there are no trips"));
  RECOURSE_ASSIGN_OR_RETURN(const PolicyChain chain,
                            policy.Unfold(origins, progress));
  std::vector<double> starts(chain.states.size());
  for (size_t i = 0; i < origins.size(); ++i) {
    if (chain.starts[i] != PolicyChain::kEnd)
      starts[chain.starts[i]] += amounts[i];
  }
  int64_t budget = 4'000'000'000;
  const auto visits = CountVisits(ChainStatesOf(chain, &Transition::cost),
                                  std::move(starts), budget);
  if (!visits)
    return Exhausted(
        "the policy's cycles are too entangled to count its flows");
  AddUses(network, chain, *visits, std::move(nodes), flows);
  const double steps =
      std::accumulate(visits->begin(), visits->end(), 0.0) / flows.trips;
  AddPercentiles(chain, std::move(amounts),
                 std::min(static_cast<double>(samples), 5e7 / (steps + 1)),
                 policy.spec().seed, flows);
  return flows;
}

}  // namespace recourse
