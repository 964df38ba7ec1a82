#include "core/solvers/timed/time_pilot.h"

#include <algorithm>

#include "core/policy/clock.h"

namespace recourse {

// An arc that was not seen counts with its open outcomes.
template <typename Visit>
void TimePilot::ForEachOutcome(const Sight& sight, const Move& move,
                               const Visit& visit) const {
  const Network& network = outlook_.steady->layout().network();
  const std::span<const double> costs = network.costs(move.link.arc);
  const std::span<const double> odds =
      sight.belief.size() == costs.size()
          ? std::span(sight.belief)
          : network.probabilities(move.link.arc);
  double open = 0;
  for (size_t k = 0; k < costs.size(); ++k)
    open += costs[k] < kInfinity ? odds[k] : 0;
  if (move.known || open == 0) return visit(std::max(0.0, move.cost), 1.0);
  for (size_t k = 0; k < costs.size(); ++k) {
    if (costs[k] < kInfinity && odds[k] > 0) visit(costs[k], odds[k] / open);
  }
}

VertexId TimePilot::Here(const Sight& sight) const {
  const auto inner = outlook_.steady->layout().graph().inner(sight.place);
  if (inner.empty()) return sight.place;
  return inner[std::ranges::max_element(sight.belief) - sight.belief.begin()];
}

void TimePilot::Land(const Sight& sight, Vantage vantage, VertexId head,
                     double cost, double probability,
                     Prospect& prospect) const {
  TimeLabel label = vantage.appointed
                        ? outlook_.At(head, vantage.ahead + cost)
                        : outlook_.PlainAt(head, vantage.ahead + cost);
  label.cost += cost;
  prospect.label.Add(label, probability);
  if (cost == 0 &&
      model_.order().group(head) == model_.order().group(Here(sight)))
    prospect.rank = std::max(
        prospect.rank, outlook_.RankAt(vantage.appointed, head, vantage.ahead));
}

TimePilot::Prospect TimePilot::Going(const Sight& sight, Vantage vantage,
                                     const Move& move) const {
  Prospect prospect = {{Action::kGo, move}};
  if (move.cost == kInfinity) return {prospect.choice, {.cost = kInfinity}};
  ForEachOutcome(sight, move, [&](double cost, double probability) {
    Land(sight, vantage, move.head, cost, probability, prospect);
  });
  return prospect;
}

TimePilot::Prospect TimePilot::Waiting(const Sight& sight,
                                       Vantage vantage) const {
  Prospect prospect = {{Action::kWait}};
  if (sight.wait_cost == kInfinity)
    return {prospect.choice, {.cost = kInfinity}};
  const auto inner = outlook_.steady->layout().graph().inner(sight.place);
  const auto states = std::ssize(sight.belief);
  if (std::ssize(inner) <= states)
    Land(sight, vantage, sight.place, sight.wait_cost, 1, prospect);
  for (int64_t state = 0; std::ssize(inner) > states && state < states;
       ++state) {
    if (sight.belief[state] > 0)
      Land(sight, vantage, inner[states + state], sight.wait_cost,
           sight.belief[state], prospect);
  }
  return prospect;
}

TimePilot::Prospect TimePilot::Stopping(Vantage vantage) const {
  TimeLabel stop = model_.stop();
  if (vantage.appointed) {
    stop.cost += LateRate(model_.spec()) * stop.cost +
                 Penalty(model_.spec(), outlook_.elapsed + vantage.ahead,
                         /*arrived=*/false);
  }
  return {{stop.strands ? Action::kNoRoute : Action::kGiveUp}, stop};
}

TimePilot::Prospect TimePilot::Best(const Sight& sight, Vantage vantage) const {
  const TimeTable& table =
      vantage.appointed ? *outlook_.appointed : *outlook_.plain;
  absl::InlinedVector<Prospect, 8> prospects = {Stopping(vantage)};
  std::span<const ArcId> allowed;
  if (model_.restricts_arcs()) {
    allowed = table.ArcsAt(
        sight.place, vantage.appointed ? outlook_.AppointedSteps(vantage.ahead)
                                       : outlook_.PlainSteps(vantage.ahead));
  } else {
    prospects.push_back(Waiting(sight, vantage));
  }
  for (const Move& move : sight.moves) {
    if (!model_.restricts_arcs() ||
        std::ranges::count(allowed, move.link.arc) > 0)
      prospects.push_back(Going(sight, vantage, move));
  }
  const Prospect* best = prospects.data();
  for (const Prospect& prospect : prospects) {
    if (IsBetter(table.aim(), prospect.label, best->label)) best = &prospect;
  }
  const TimeLabel least = best->label;
  for (const Prospect& prospect : prospects) {
    if (prospect.rank < best->rank &&
        !IsBetter(table.aim(), least, prospect.label, 10 * kLabelTie))
      best = &prospect;
  }
  return *best;
}

std::optional<Choice> TimePilot::Choose(const Sight& sight,
                                        double ahead) const {
  std::optional<Prospect> best;
  if (const int32_t left = outlook_.AppointedSteps(ahead); left >= 0) {
    best = Best(sight, {true, ahead});
    // A cost below all that the model knows can still save a trip that seems
    // late.
    const bool late = left < model_.least_steps(Here(sight));
    if (model_.spec().deadline
            ? best->label.on_time == 0 && (late || sight.off_model)
            : late)
      best.reset();
  }
  if (!best && outlook_.PlainSteps(ahead) > 0)
    best = Best(sight, {false, ahead});
  if (!best || best->choice.action == Action::kNoRoute) return std::nullopt;
  return best->choice;
}

// The route is kept to whatever is seen, so this is at most the trip's chance.
double TimePilot::ChanceAlong(const Sight& sight,
                              std::span<const Move> route) const {
  constexpr double kMostSteps = 2048;
  if (outlook_.AppointedSteps(0) < 0) return 0;
  const double time_left =
      std::max(0.0, outlook_.time_left) + 5e-10 * model_.spec().appointment();
  const TimeGrid grid = {std::max(model_.grid().step, time_left / kMostSteps),
                         model_.grid().rounding};
  std::vector<double> taken(static_cast<size_t>(time_left / grid.step) + 1);
  taken[0] = 1;
  const Sight unseen;
  for (Move move : route) {
    const bool first = move.link.arc == route[0].link.arc;
    if (!first)
      move.known =
          move.cost != outlook_.steady->layout().open_mean(move.link.arc);
    std::vector<double> next(taken.size());
    ForEachOutcome(first ? sight : unseen, move,
                   [&](double cost, double probability) {
                     const size_t steps = grid.Steps(cost);
                     for (size_t i = steps; i < next.size(); ++i)
                       next[i] += probability * taken[i - steps];
                   });
    taken = std::move(next);
  }
  double chance = 0;
  for (size_t i = 0; i < taken.size(); ++i) {
    if (IsWithin(model_.spec().earliest.value_or(0),
                 outlook_.elapsed + static_cast<double>(i) * grid.step))
      chance += taken[i];
  }
  return std::min(chance, 1.0);
}

Alternative TimePilot::Describe(const Prospect& prospect) const {
  Alternative described = {
      prospect.choice.action, prospect.choice.move.link,
      prospect.label.strands ? kInfinity : prospect.label.cost};
  if (model_.spec().deadline || model_.spec().latest)
    described.on_time = std::min(prospect.label.on_time, 1.0);
  return described;
}

void TimePilot::Appraise(const Sight& sight, std::span<const Move> detour,
                         Decision& decision) const {
  constexpr size_t kMostNoted = 32;
  clock_.waiting = decision.action == Action::kWait;
  for (const Move& move : sight.moves) {
    if (sight.moves.size() <= kMostNoted || move.link.arc == decision.link.arc)
      clock_.ahead.push_back({move.link.arc, move.cost});
  }
  if (!model_.spec().has_appointment() && !outlook_.plain) return;

  const Vantage now = {true, 0};
  const auto chosen =
      std::ranges::find(sight.moves, decision.link.arc,
                        [](const Move& move) { return move.link.arc; });
  Prospect prospect = {.label = {.cost = kInfinity}};
  if (decision.action == Action::kGiveUp) prospect = Stopping(now);
  if (decision.action == Action::kWait) prospect = Waiting(sight, now);
  if (decision.action == Action::kGo && detour.empty())
    prospect = Going(sight, now, *chosen);
  if (decision.action == Action::kGo && !detour.empty()) {
    // The tables know nothing of the trouble that the detour avoids.
    const double cost = decision.expected_cost;
    prospect.label = {ChanceAlong(sight, detour),
                      cost < kInfinity ? cost + Penalty(model_.spec(),
                                                        outlook_.elapsed + cost,
                                                        /*arrived=*/true)
                                       : cost};
  }
  const Alternative advice = Describe(prospect);
  decision.expected_cost = advice.expected_cost;
  decision.on_time = advice.on_time;
  if (!wants_alternatives_ || !detour.empty()) return;
  decision.alternatives = {Describe(Stopping(now)),
                           Describe(Waiting(sight, now))};
  for (const Move& move : sight.moves)
    decision.alternatives.push_back(Describe(Going(sight, now, move)));
  std::erase_if(decision.alternatives, [](const Alternative& one) {
    return one.expected_cost == kInfinity && one.on_time.value_or(0) == 0;
  });
}

}  // namespace recourse
