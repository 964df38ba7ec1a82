#include "core/solvers/table/table_policy.h"

#include <algorithm>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "core/network/probability.h"

namespace recourse {

double TablePolicy::LowestLevel(NodeId node) const {
  double level = kInfinity;
  for (const VertexId place : target_.layout->places().AllAt(node)) {
    level = std::min(level, Level(place));
  }
  return level;
}

// The nodes at which the table would count on these arcs.
std::vector<NodeId> TablePolicy::SpotsOf(const std::vector<ArcId>& arcs,
                                         NodeId at) const {
  std::vector<NodeId> spots;
  for (const ArcId arc : arcs) {
    NodeId spot = network().from(arc);
    if (network().Leaves(arc, at)) {
      spot = at;
    } else if (network().undirected(arc) &&
               LowestLevel(network().to(arc)) > LowestLevel(spot)) {
      spot = network().to(arc);
    }
    spots.push_back(spot);
  }
  return spots;
}

// Only the lowest spot matters for this destination. A few more are kept for
// the next one.
void TablePolicy::AddTroubleSpots(const std::vector<NodeId>& nodes,
                                  Trip& trip) const {
  constexpr size_t kSpotsKept = 16;
  if (nodes.empty()) return;
  std::set<std::pair<double, NodeId>> lowest;
  const auto add = [&](NodeId node) {
    lowest.emplace(LowestLevel(node), node);
    if (lowest.size() > kSpotsKept) lowest.erase(std::prev(lowest.end()));
  };
  std::ranges::for_each(trip.trouble_spots, add);
  std::ranges::for_each(nodes, add);
  trip.trouble_spots.clear();
  for (const auto& [level, node] : lowest) trip.trouble_spots.push_back(node);
}

// At the limit, every node visited so far becomes a trouble spot.
void TablePolicy::CountVisit(NodeId at, Trip& trip) const {
  if (!spec_.max_revisits || !DrawsAnew(spec_.model)) return;
  if (std::cmp_less(trip.visits[at]++, *spec_.max_revisits)) return;
  trip.guarded = true;
  std::vector<NodeId> visited;
  visited.reserve(trip.visits.size());
  for (const auto& [node, visits] : trip.visits) visited.push_back(node);
  AddTroubleSpots(visited, trip);
  trip.visits.clear();  // The table leads back to none of them.
}

std::optional<Choice> TablePolicy::ChooseIfTrusted(const Pilot* pilot,
                                                   const Sight& sight,
                                                   double ahead,
                                                   const Trip& trip) const {
  const std::optional<Choice> piloted =
      pilot != nullptr ? pilot->Choose(sight, ahead) : std::nullopt;
  const Choice choice = piloted ? *piloted : Choose(sight);
  if (choice.action == Action::kNoRoute) return std::nullopt;
  const double level =
      Level(choice.action == Action::kGo ? choice.move.head : sight.place);
  // On a cycle of zero cost, only rounding puts one level below another.
  const double clear = 1 - 1e-9 - 10 * table_.tie;
  for (const NodeId spot : trip.trouble_spots) {
    // No trip goes on from its destination, so trouble there is none.
    if (spot == target_.destination) continue;
    if (level >= clear * LowestLevel(spot) ||
        target_.layout->has_negative_costs())
      return std::nullopt;
  }
  return choice;
}

// Each at its mean when open, over the states that waiting can lead to.
std::vector<Move> TablePolicy::MovesAfterWaiting(const Sight& sight,
                                                 const Memory& memory) const {
  const NodeId node = target_.layout->places().node(sight.place);
  std::vector<double> weights;
  if (const Matrix* chain = network().joint_transitions(node)) {
    const std::vector<bool> reachable = ReachableStates(*chain, sight.belief);
    weights.assign(reachable.begin(), reachable.end());
  }
  std::vector<Move> moves(sight.moves.begin(), sight.moves.end());
  for (Move& move : moves) {
    const std::span<const double> costs = network().costs(move.link.arc);
    move.cost = memory.Recall(move.link.arc)
                    .value_or(weights.empty() || costs.size() == 1
                                  ? target_.layout->open_mean(move.link.arc)
                                  : OpenMean(costs, weights));
  }
  return moves;
}

// The advice to wait, where that is better than setting out on `route`.
std::optional<Choice> TablePolicy::WaitInstead(
    const Sight& sight, const Memory& memory,
    const BelievedRoute& route) const {
  if (sight.wait_cost == kInfinity || memory.costs_stay()) return std::nullopt;
  const BelievedRoute later =
      planner_.Plan(sight.place, MovesAfterWaiting(sight, memory), memory);
  if (later.moves.empty()) return std::nullopt;
  const Choice wait = {.action = Action::kWait,
                       .expected_cost = sight.wait_cost + later.cost};
  if (wait.expected_cost * (1 + 1e-6) < route.cost) return wait;

  // A plan takes every arc to be open, also one that no arrival finds open.
  // Leaving such an arc for another, or for itself by a cycle, saves no wait.
  const auto needs_waiting = [&](const Move& move) {
    return OpenMean(network().costs(move.link.arc),
                    network().probabilities(move.link.arc)) == kInfinity;
  };
  const Move& awaited = later.moves[0];
  const bool dearer_now =
      std::ranges::any_of(sight.moves, [&](const Move& now) {
        return now.link.arc == awaited.link.arc && now.cost > awaited.cost;
      });
  if (dearer_now && needs_waiting(awaited) &&
      std::ranges::any_of(route.moves | std::views::drop(1), needs_waiting)) {
    return wait;
  }
  return std::nullopt;
}

Choice TablePolicy::Detour(const Sight& sight, const Memory& memory,
                           BelievedRoute& route) const {
  // The fixed route heeds only closures, but pays what it sees.
  Sight heeded = sight;
  for (Move& move : heeded.moves) {
    if (spec_.method == Method::kFixedRoute && move.cost < kInfinity) {
      move.cost = target_.layout->open_mean(move.link.arc);
    }
  }
  route = planner_.Plan(sight.place, heeded.moves, memory);
  Choice best;
  if (!route.moves.empty()) best = {Action::kGo, route.moves[0], route.cost};
  best = WaitInstead(heeded, memory, route).value_or(best);
  if (best.action == Action::kNoRoute &&
      std::ranges::any_of(sight.moves, &Move::guessed)) {
    // A guess that an arc is closed is no reason to abandon the trip.
    for (Move& move : heeded.moves) {
      if (!std::exchange(move.guessed, false)) continue;
      move.cost = target_.layout->open_mean(move.link.arc);
    }
    return Detour(heeded, memory, route);
  }
  if (spec_.give_up_cost < best.expected_cost) {
    return {.action = Action::kGiveUp, .expected_cost = spec_.give_up_cost};
  }
  for (const Move& seen : sight.moves) {
    if (seen.link.arc != best.move.link.arc) continue;
    best.expected_cost += seen.cost - best.move.cost;
  }
  // The plan takes arcs to be open. Under `redraw` it is known that they may
  // strand the vehicle.
  if (spec_.method == Method::kExact && best.action == Action::kGo &&
      table_.values[best.move.head] == kInfinity) {
    best.expected_cost = kInfinity;
  }
  return best;
}

// Follows the table with every arc at its mean. Where that would circle, or
// the table is not trusted, the planner gives the rest.
std::optional<std::vector<Move>> TablePolicy::LikelyRoute(
    const Pilot* pilot, const Move& first, const Memory& memory,
    const DecideOptions& options) const {
  const auto likely_cost = [&](const Move& move) -> std::optional<double> {
    const std::optional<uint32_t> outcome =
        target_.layout->places().outcome(move.head);
    if (!outcome) return std::nullopt;
    return network().costs(move.link.arc)[*outcome];
  };
  std::vector<Move> moves = {first};
  absl::flat_hash_map<VertexId, size_t> length_at = {{first.head, 1}};
  double ahead = 0;
  while (moves.size() < options.route_ahead &&
         moves.back().link.head != target_.destination) {
    const Link last = moves.back().link;
    Sight sight = Look(*target_.layout, memory,
                       {.at = last.head,
                        .came_by = last.arc,
                        .paid = likely_cost(moves.back())});
    sight.wait_cost = kInfinity;
    ahead += moves.back().cost;
    if (const auto choice =
            ChooseIfTrusted(pilot, sight, ahead, memory.trip())) {
      if (choice->action != Action::kGo) break;
      moves.push_back(choice->move);
      const auto [known, added] =
          length_at.emplace(choice->move.head, moves.size());
      if (added) continue;
      moves.resize(known->second);
    }
    if (!options.may_search) return std::nullopt;
    const BelievedRoute rest = planner_.Plan(moves.back().head, memory);
    moves.insert(moves.end(), rest.moves.begin(), rest.moves.end());
    break;
  }
  return moves;
}

std::vector<Alternative> TablePolicy::Alternatives(const Sight& sight,
                                                   const Memory& memory,
                                                   bool by_table) const {
  std::vector<Alternative> all;
  for (const Move& move : sight.moves) {
    all.push_back(
        {Action::kGo, move.link,
         by_table ? move.cost + LandingOf(*target_.layout, table_, move).value
                  : planner_.Plan(sight.place, {&move, 1}, memory).cost});
  }
  if (by_table)
    all.push_back({.action = Action::kWait, .expected_cost = WaitTotal(sight)});
  all.push_back(
      {.action = Action::kGiveUp, .expected_cost = spec_.give_up_cost});
  std::erase_if(all, [](const Alternative& one) {
    return one.expected_cost == kInfinity;
  });
  return all;
}

void TablePolicy::NoteOutcomes(const Observation& observation,
                               Trip& trip) const {
  const Places& places = target_.layout->places();
  const bool split =
      places.outcome(places.Standing(observation.at, observation.came_by))
          .has_value();
  trip.paid = split ? PaidFor(network(), trip, observation) : std::nullopt;
  trip.view.clear();
  if (!UsesGiven(target_.layout->drawing())) return;
  for (const Link& link : network().links(observation.at)) {
    const auto seen = std::ranges::lower_bound(observation.costs, link.arc, {},
                                               &SeenCost::arc);
    if (seen != observation.costs.end() && seen->arc == link.arc &&
        places.IsSplit(link))
      trip.view.push_back(*seen);
  }
}

absl::StatusOr<PolicyChain> TablePolicy::Unfold(
    std::span<const NodeId> origins, const Progress& /*progress*/) const {
  std::vector<VertexId> starts;
  for (const NodeId origin : origins) {
    if (values()[Index(origin)] == kInfinity)
      return MayNotEnd(network(), origin);
    starts.push_back(Places::Start(origin));
  }
  return UnfoldTable(target_, table_, preference(), starts);
}

DecisionOr TablePolicy::DecideWith(const Pilot* pilot, Trip& trip,
                                   const Observation& observation,
                                   const DecideOptions& options) const {
  Memory memory(*target_.layout, spec_, trip);
  CountVisit(observation.at, trip);
  AddTroubleSpots(SpotsOf(memory.Record(observation), observation.at), trip);
  const Sight sight = Look(*target_.layout, memory, observation);

  std::optional<Choice> choice = ChooseIfTrusted(pilot, sight, 0, trip);
  const bool by_table = choice.has_value();
  BelievedRoute route;
  if (choice) {
    memory.ForgetTheDistantPast(observation.at);
    if (choice->action == Action::kGo && options.route_ahead > 0) {
      auto likely = LikelyRoute(pilot, choice->move, memory, options);
      if (!likely) return std::nullopt;
      route.moves = *std::move(likely);
    }
  } else {
    if (!options.may_search) return std::nullopt;
    if (memory.costs_stay()) AddTroubleSpots({observation.at}, trip);
    choice = Detour(sight, memory, route);
  }

  Decision decision = {.action = choice->action,
                       .link = choice->move.link,
                       .expected_cost = choice->expected_cost,
                       .off_model = sight.off_model};
  for (const Move& move : route.moves) {
    if (decision.action != Action::kGo ||
        decision.route_ahead.size() == options.route_ahead) {
      break;
    }
    decision.route_ahead.push_back(move.link);
  }
  if (options.alternatives)
    decision.alternatives = Alternatives(sight, memory, by_table);
  if (pilot != nullptr)
    pilot->Appraise(sight, by_table ? std::span<const Move>() : route.moves,
                    decision);
  NoteOutcomes(observation, trip);
  trip.belief.clear();
  if (decision.action == Action::kWait &&
      network().joint_transitions(observation.at) != nullptr) {
    trip.belief.assign(sight.belief.begin(), sight.belief.end());
  }
  return decision;
}

}  // namespace recourse
