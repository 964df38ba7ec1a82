#include "core/solvers/table/table_policy.h"

#include <algorithm>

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

// Only the lowest spot matters for this destination. A few more are kept for
// the next one.
void TablePolicy::AddTroubleSpots(const std::vector<NodeId>& nodes,
                                  Trip& trip) const {
  constexpr size_t kSpotsKept = 16;
  if (nodes.empty()) return;
  std::vector<NodeId>& spots = trip.trouble_spots;
  spots.insert(spots.end(), nodes.begin(), nodes.end());
  std::ranges::sort(spots, {}, [&](NodeId node) {
    return std::pair(LowestLevel(node), node);
  });
  spots.erase(std::unique(spots.begin(), spots.end()), spots.end());
  if (spots.size() > kSpotsKept) spots.resize(kSpotsKept);
}

// At the limit, every node visited so far becomes a trouble spot.
void TablePolicy::CountVisit(NodeId at, Trip& trip) const {
  if (!spec_.max_revisits || spec_.model != Model::kRedraw) return;
  if (std::cmp_less(trip.visits[at]++, *spec_.max_revisits)) return;
  trip.guarded = true;
  std::vector<NodeId> visited;
  visited.reserve(trip.visits.size());
  for (const auto& [node, visits] : trip.visits) visited.push_back(node);
  AddTroubleSpots(visited, trip);
  trip.visits.clear();  // The table leads back to none of them.
}

std::optional<Choice> TablePolicy::ChooseIfTrusted(const Sight& sight,
                                                   const Trip& trip) const {
  const Choice choice = Choose(sight);
  if (choice.action == Action::kNoRoute) return std::nullopt;
  const double level =
      Level(choice.action == Action::kGo ? choice.move.head : sight.place);
  for (const NodeId spot : trip.trouble_spots) {
    if (level >= LowestLevel(spot)) return std::nullopt;
  }
  return choice;
}

// Whether waiting can bring the move down to the cost that the plan assumes.
bool TablePolicy::WaitingCanOpen(const Sight& sight, const Move& move) const {
  const NodeId node = target_.layout->places().node(sight.place);
  const Matrix* chain = network().joint_transitions(node);
  if (chain == nullptr) return true;
  const std::vector<bool> reachable = ReachableStates(*chain, sight.belief);
  for (size_t state = 0; state < reachable.size(); ++state) {
    if (reachable[state] &&
        network().CostInState(move.link.arc, state) <= move.cost) {
      return true;
    }
  }
  return false;
}

Choice TablePolicy::Detour(Sight sight, const Memory& memory,
                           Route& route) const {
  if (spec_.method == Method::kFixedRoute) {
    for (Move& move : sight.moves) {
      if (move.cost == kInfinity) continue;
      move.cost = target_.layout->open_mean(move.link.arc);
    }
  }
  route = planner_.Plan(sight.place, sight.moves, memory);
  Choice best;
  if (!route.moves.empty()) best = {Action::kGo, route.moves[0], route.cost};
  if (sight.wait_cost < kInfinity && !memory.costs_stay()) {
    const Route later = planner_.Plan(sight.place, memory);
    const double total = sight.wait_cost + later.cost;
    if (total * (1 + 1e-6) < best.expected_cost &&
        WaitingCanOpen(sight, later.moves[0])) {
      best = {.action = Action::kWait, .expected_cost = total};
    }
  }
  if (spec_.give_up_cost < best.expected_cost) {
    return {.action = Action::kGiveUp, .expected_cost = spec_.give_up_cost};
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
    const Move& first, const Memory& memory,
    const DecideOptions& options) const {
  std::vector<Move> moves = {first};
  absl::flat_hash_map<VertexId, size_t> length_at = {{first.head, 1}};
  while (moves.size() < options.route_ahead &&
         moves.back().link.head != target_.destination) {
    const Link last = moves.back().link;
    Sight sight =
        Look(*target_.layout, memory, {.at = last.head, .came_by = last.arc});
    sight.wait_cost = kInfinity;
    if (const auto choice = ChooseIfTrusted(sight, memory.trip())) {
      if (choice->action != Action::kGo) break;
      moves.push_back(choice->move);
      const auto [known, added] =
          length_at.emplace(choice->move.head, moves.size());
      if (added) continue;
      moves.resize(known->second);
    }
    if (!options.may_search) return std::nullopt;
    const Route rest = planner_.Plan(moves.back().head, memory);
    moves.insert(moves.end(), rest.moves.begin(), rest.moves.end());
    break;
  }
  return moves;
}

std::optional<Decision> TablePolicy::Decide(
    Trip& trip, const Observation& observation,
    const DecideOptions& options) const {
  Memory memory(*target_.layout, spec_, trip);
  CountVisit(observation.at, trip);
  AddTroubleSpots(memory.Record(observation), trip);
  const Sight sight = Look(*target_.layout, memory, observation);

  std::optional<Choice> choice = ChooseIfTrusted(sight, trip);
  Route route;
  if (choice) {
    memory.ForgetTheDistantPast(observation.at);
    if (choice->action == Action::kGo && options.route_ahead > 0) {
      auto likely = LikelyRoute(choice->move, memory, options);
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
  trip.belief.clear();
  if (decision.action == Action::kWait &&
      network().joint_transitions(observation.at) != nullptr) {
    trip.belief = sight.belief;
  }
  return decision;
}

}  // namespace recourse
