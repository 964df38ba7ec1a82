#include "core/solvers/table/sight.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/network/probability.h"

namespace recourse {
namespace {

// 0 for costs that agree to six digits, as a float's would; at most 1 for two
// open ones; 2 where just one is closed.
double Distance(double a, double b) {
  if (a == b) return 0;
  if (a == kInfinity || b == kInfinity) return 2;
  const double share = std::abs(a - b) / (std::abs(a) + std::abs(b));
  return share < 5e-7 ? 0 : share;
}

// Any outcome counts where there are no `odds`.
bool IsOutcome(const Network& network, const SeenCost& seen,
               std::span<const double> odds) {
  const std::span<const double> costs = network.costs(seen.arc);
  for (size_t k = 0; k < costs.size(); ++k) {
    if ((odds.empty() || odds[k] > 0) && Distance(costs[k], seen.cost) == 0)
      return true;
  }
  return false;
}

StateOdds PriorBelief(const Network& network, const Trip& trip, NodeId at) {
  const std::span<const double> arrival = network.joint_probabilities(at);
  const Matrix* chain = network.joint_transitions(at);
  if (chain == nullptr || trip.at != at ||
      trip.belief.size() != arrival.size()) {
    return {arrival.begin(), arrival.end()};
  }
  StateOdds prior(arrival.size());
  for (size_t before = 0; before < prior.size(); ++before) {
    if (trip.belief[before] == 0) continue;
    for (size_t state = 0; state < prior.size(); ++state) {
      prior[state] += trip.belief[before] * (*chain)[before][state];
    }
  }
  return prior;
}

// Returns whether the observation fits a state that was possible.
bool InferState(const Network& network, const Observation& observation,
                StateOdds& belief) {
  StateOdds distances(belief.size());
  for (const SeenCost& seen : observation.costs) {
    if (!network.Leaves(seen.arc, observation.at)) continue;
    for (size_t state = 0; state < belief.size(); ++state) {
      distances[state] +=
          Distance(network.CostInState(seen.arc, state), seen.cost);
    }
  }
  if (observation.state) {
    const bool possible = belief[*observation.state] > 0;
    std::ranges::fill(belief, 0);
    belief[*observation.state] = 1;
    return possible && distances[*observation.state] == 0;
  }
  const double nearest = std::ranges::min(distances);
  for (size_t state = 0; state < belief.size(); ++state) {
    if (distances[state] > nearest) belief[state] = 0;
  }
  double sum = std::accumulate(belief.begin(), belief.end(), 0.0);
  const bool fits = nearest == 0 && sum > 0;
  if (sum == 0) {
    for (size_t state = 0; state < belief.size(); ++state) {
      if (distances[state] == nearest) sum += belief[state] = 1;
    }
  }
  for (double& probability : belief) probability /= sum;
  return fits;
}

uint32_t LikeliestOpen(std::span<const double> costs,
                       std::span<const double> odds) {
  return std::ranges::max(Ids<uint32_t>(0, costs.size()), {}, [&](uint32_t k) {
    return costs[k] < kInfinity ? odds[k] : -1;
  });
}

// Under the spatial models, the outcome of the way in sets the odds of the ways
// on, and their outcomes set their heads.
void Condition(const Layout& layout, const Memory& memory,
               const Observation& observation, Sight& sight) {
  const Network& network = layout.network();
  const Places& places = layout.places();
  const ArcId came_by = observation.came_by;
  const std::optional<double> paid =
      PaidFor(network, memory.trip(), observation);
  const bool split = places.outcome(sight.place).has_value();
  if (split) {
    sight.place =
        places.Standing(observation.at, came_by,
                        paid ? network.NearestOutcome(came_by, *paid)
                             : LikeliestOpen(network.costs(came_by),
                                             network.probabilities(came_by)));
    if (observation.paid && !IsOutcome(network, {came_by, *paid}, {}))
      sight.off_model = true;
  }
  const VertexId known = paid ? sight.place : Places::Start(observation.at);
  for (const SeenCost& seen : observation.costs) {
    const bool foreseen =
        network.Leaves(seen.arc, observation.at) && (paid || !split);
    if (!IsOutcome(network, seen,
                   foreseen ? OddsAt(network, places, known, seen.arc)
                            : std::span<const double>())) {
      sight.off_model = true;
    }
  }
  for (Move& move : sight.moves) {
    const ArcId arc = move.link.arc;
    if (std::ranges::binary_search(observation.costs, arc, {},
                                   &SeenCost::arc) ||
        memory.Recall(arc)) {
      move.head =
          places.Head(move.link, network.NearestOutcome(arc, move.cost));
      continue;
    }
    move.odds = OddsAt(network, places, known, arc);
    move.cost = OpenMean(network.costs(arc), move.odds);
    move.head =
        places.Head(move.link, LikeliestOpen(network.costs(arc), move.odds));
  }
}

}  // namespace

Landing LandingOf(const Layout& layout, const Table& table, const Move& move) {
  if (move.odds.empty())
    return {table.values[move.head], table.rank(move.head)};
  const std::span<const double> costs = layout.network().costs(move.link.arc);
  Landing landing = {0, kUnranked};
  double open = 0;
  for (uint32_t k = 0; k < costs.size(); ++k) {
    if (move.odds[k] == 0) continue;
    if (costs[k] == kInfinity) {
      if (layout.drawing() == Drawing::kGivenUnseen)
        return {kInfinity, kUnranked};
      continue;
    }
    const VertexId head = layout.places().Head(move.link, k);
    landing = {landing.value + move.odds[k] * table.values[head],
               std::min(landing.rank, table.rank(head))};
    open += move.odds[k];
  }
  return {open > 0 ? landing.value / open : kInfinity, landing.rank};
}

std::optional<double> PaidFor(const Network& network, const Trip& trip,
                              const Observation& observation) {
  const ArcId arc = observation.came_by;
  if (observation.paid || arc == kNo<ArcId>) return observation.paid;
  const bool looped =
      network.from(arc) == network.to(arc) && trip.advised == arc;
  if (trip.at == observation.at && trip.came_by == arc && !looped)
    return trip.paid;
  const auto seen = std::ranges::find(trip.view, arc, &SeenCost::arc);
  if (seen == trip.view.end()) return std::nullopt;
  return seen->cost;
}

Sight Look(const Layout& layout, const Memory& memory,
           const Observation& observation) {
  const Network& network = layout.network();
  const NodeId at = observation.at;
  const bool jointly = layout.drawing() == Drawing::kNodesJointly;
  const bool spatial = UsesGiven(layout.drawing());
  Sight sight = {.place = layout.places().Standing(at, observation.came_by),
                 .wait_cost = jointly ? network.wait_cost(at) : kInfinity};
  if (observation.state ||
      (jointly && !network.joint_probabilities(at).empty())) {
    sight.belief = PriorBelief(network, memory.trip(), at);
    sight.off_model = !InferState(network, observation, sight.belief);
  }
  for (const SeenCost& seen : observation.costs) {
    const bool inferred = !sight.belief.empty() && network.Leaves(seen.arc, at);
    if (!inferred && !spatial &&
        !IsOutcome(network, seen, network.probabilities(seen.arc)))
      sight.off_model = true;
  }

  for (const Link& link : network.links(at)) {
    if (network.IsForbidden(observation.came_by, link.arc)) {
      // A zone's one place bars no turn, so its table may wait for this arc.
      if (!network.through(at)) sight.wait_cost = kInfinity;
      continue;
    }
    Move move = {link, layout.places().Head(link), layout.open_mean(link.arc)};
    const auto seen = std::ranges::lower_bound(observation.costs, link.arc, {},
                                               &SeenCost::arc);
    const std::span<const double> costs = network.costs(link.arc);
    const bool indexed = !sight.belief.empty() && costs.size() > 1;
    const std::optional<double> recalled = memory.Recall(link.arc);
    if (seen != observation.costs.end() && seen->arc == link.arc) {
      move.cost = seen->cost;
      move.known = true;
    } else if (recalled && !(indexed && observation.state)) {
      move.cost = *recalled;
      move.known = true;
    } else if (indexed) {
      move.cost = OpenMean(costs, sight.belief);
      move.guessed = sight.off_model && !observation.state;
    }
    sight.moves.push_back(move);
  }
  if (spatial) Condition(layout, memory, observation, sight);
  return sight;
}

}  // namespace recourse
