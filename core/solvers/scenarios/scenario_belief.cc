#include "core/solvers/scenarios/scenario_belief.h"

#include <algorithm>
#include <numeric>

#include "core/solvers/belief/notebook.h"

namespace recourse {

ScenarioBelief::ScenarioBelief(const ScenarioWorlds& worlds,
                               const Knowledge& knowledge, Work& work)
    : Belief(worlds.course(), knowledge.origin, work),
      worlds_(worlds),
      table_(worlds.table()),
      depths_(table_.size()) {
  Infer(knowledge);
  const bool trying = course().learning() == Learning::kTrying;
  for (const auto& [arc, cost] : knowledge.seen) {
    if (trying && cost < kInfinity) {
      prices_[arc] = cost;
    } else if (Known(arc) != cost) {
      departures_[arc] = cost;
    }
  }
  for (const ArcId arc : knowledge.passed) {
    const double cost = Known(arc);
    if (trying && (cost == kUnknown || cost == kInfinity)) {
      departures_[arc] = AsReported(arc, table_.open_means[arc]);
    } else if (cost == kUnknown) {
      departures_[arc] = Mean(arc, {Guess::Kind::kMean, 0});
    }
  }
}

void ScenarioBelief::Infer(const Knowledge& knowledge) {
  const bool trying = course().learning() == Learning::kTrying;
  // How far beyond the tolerance each scenario is, and whether it differs.
  std::vector<std::pair<double, bool>> misfits(table_.size());
  const auto weigh = [&](ArcId arc, double cost) {
    for (uint32_t scenario = 0; scenario < misfits.size(); ++scenario) {
      const double modelled = table_.Cost(arc, scenario);
      const double difference = trying && std::max(cost, modelled) < kInfinity
                                    ? 0
                                    : Difference(cost, modelled);
      misfits[scenario].first +=
          std::max(0.0, difference - worlds_.tolerance());
      misfits[scenario].second = misfits[scenario].second || difference > 0;
    }
  };
  // In order of arc, so that rounding does not depend on the order of reports.
  std::vector<SeenCost> seen = knowledge.seen;
  std::ranges::sort(seen, {}, &SeenCost::arc);
  for (const auto& [arc, cost] : seen) {
    if (!trying || cost == kInfinity) weigh(arc, cost);
  }
  if (trying) {
    for (const ArcId held : knowledge.passed) weigh(held, 0);
  }
  const auto [least, differs] = std::ranges::min(misfits);
  for (uint32_t scenario = 0; scenario < misfits.size(); ++scenario) {
    if (misfits[scenario].first <= least * (1 + 1e-9) &&
        misfits[scenario].second == differs) {
      members_.push_back(scenario);
    }
  }
  fit_ = least > 0 ? Fit::kNone : differs ? Fit::kClose : Fit::kExact;
  Push(0);
}

void ScenarioBelief::Push(size_t first) {
  Level& level = levels_.emplace_back(Level{.first = first, .probability = 0});
  for (const uint32_t scenario : possible()) {
    ++depths_[scenario];
    level.probability += table_.probabilities[scenario];
    level.key = level.key + worlds_.key(scenario);
  }
  work().Add(4 + std::ssize(possible()));
}

void ScenarioBelief::Suppose(std::span<const uint32_t> scenarios) {
  const size_t first = members_.size();
  members_.insert(members_.end(), scenarios.begin(), scenarios.end());
  Push(first);
}

void ScenarioBelief::Learn(ArcId arc, double cost) {
  const size_t end = members_.size();
  work().Add(2 * std::ssize(possible()));
  for (size_t i = levels_.back().first; i < end; ++i) {
    const uint32_t scenario = members_[i];
    if (CostIn(arc, scenario) == cost) members_.push_back(scenario);
  }
  Push(end);
}

void ScenarioBelief::Undo() {
  for (const uint32_t scenario : possible()) --depths_[scenario];
  members_.resize(levels_.back().first);
  levels_.pop_back();
}

double ScenarioBelief::AsReported(ArcId arc, double modelled) const {
  if (!departures_.empty()) {
    const auto found = departures_.find(arc);
    if (found != departures_.end()) return found->second;
  }
  if (prices_.empty() || modelled == kInfinity || modelled == kUnknown) {
    return modelled;
  }
  const auto found = prices_.find(arc);
  return found == prices_.end() ? modelled : found->second;
}

double ScenarioBelief::Known(ArcId arc) const {
  const auto exceptions = table_.exceptions[arc];
  double cost = table_.usual[arc];
  size_t count = 0;
  if (exceptions.size() > 4) work().Add(std::ssize(exceptions) / 2);
  for (const auto& [scenario, other] : exceptions) {
    if (!IsPossible(scenario)) continue;
    if (count++ > 0 && other != cost) return AsReported(arc, kUnknown);
    cost = other;
  }
  return AsReported(arc,
                    count == 0 || count == possible().size() ? cost : kUnknown);
}

Outcomes ScenarioBelief::OutcomesOf(ArcId arc) const {
  Outcomes outcomes;
  for (const uint32_t scenario : possible()) {
    const double cost = CostIn(arc, scenario);
    auto at = std::ranges::lower_bound(outcomes, cost, {}, &Outcome::cost);
    if (at == outcomes.end() || at->cost != cost) {
      at = outcomes.insert(at, {0, cost});
    }
    at->probability += table_.probabilities[scenario];
  }
  work().Add(std::ssize(possible()) * (3 + std::ssize(outcomes) / 16));
  for (Outcome& outcome : outcomes) {
    outcome.probability /= levels_.back().probability;
  }
  return outcomes;
}

// The cost with full information.
double ScenarioBelief::Bound(VertexId place, double price) {
  const std::span<const uint32_t> scenarios = possible();
  const std::span<const double> from_here = worlds_.distances(place);
  // A failure may leave a unit nearer to the destination than it was.
  const bool restarts =
      course().learning() == Learning::kTrying && scenarios.size() > 1;
  const std::span<const double> from_origin =
      restarts ? worlds_.distances(origin()) : from_here;
  const double restart = restarts ? course().restart_cost() : 0;
  double total = 0;
  for (const uint32_t scenario : scenarios) {
    total +=
        table_.probabilities[scenario] *
        std::min({from_here[scenario], restart + from_origin[scenario], price});
  }
  work().Add(1 + std::ssize(scenarios) / 2);
  return course().Arrives(place) ? 0 : total / levels_.back().probability;
}

double ScenarioBelief::Mean(ArcId arc, const Guess& guess) const {
  const double known = Known(arc);
  if (guess.kind == Guess::Kind::kPrior && known < kInfinity &&
      table_.open_means[arc] < kInfinity) {
    return guess.Mean(table_.open_means[arc], table_.closed[arc]);
  }
  if (known != kUnknown) return known;
  double open = 0;
  double closed = 0;
  double total = 0;
  const auto add = [&](double probability, double cost) {
    (cost == kInfinity ? closed : open) += probability;
    if (cost < kInfinity) total += probability * cost;
  };
  size_t others = possible().size();
  for (const auto& [scenario, cost] : table_.exceptions[arc]) {
    if (!IsPossible(scenario)) continue;
    add(table_.probabilities[scenario], cost);
    --others;
  }
  const double all = levels_.back().probability;
  if (others > 0) {
    add(std::max(all - open - closed, 1e-16 * all), table_.usual[arc]);
  }
  return guess.Mean(AsReported(arc, total / open), closed / all);
}

// Where costs are negative, a mixture of scenarios takes the same mixture of
// their potentials.
double ScenarioBelief::Potential(VertexId place, const Guess& guess,
                                 uint32_t best) const {
  if (course().Arrives(place)) return 0;
  if (guess.kind == Guess::Kind::kBest) return table_.potentials[best][place];
  double total = 0;
  double weight = 0;
  for (uint32_t scenario = 0; scenario < table_.size(); ++scenario) {
    if (guess.kind == Guess::Kind::kMean && !IsPossible(scenario)) continue;
    weight += table_.probabilities[scenario];
    total +=
        table_.probabilities[scenario] * table_.potentials[scenario][place];
  }
  work().Add(std::ssize(table_.probabilities));
  return total / weight;
}

template <typename Length>
Route ScenarioBelief::Find(VertexId from, NodeId to, const Guess& guess,
                           uint32_t best, const Length& length) {
  return explorer().Find(
      from, length,
      [&](VertexId place) {
        if (!table_.potentials.empty()) return Potential(place, guess, best);
        return to == course().destination() ? worlds_.floor(place) : 0;
      },
      [&](VertexId place) { return course().node(place) == to; });
}

Route ScenarioBelief::Shortest(VertexId from, NodeId to, const Guess& guess) {
  if (guess.kind != Guess::Kind::kBest) {
    return Find(from, to, guess, 0,
                [&](ArcId arc) { return Mean(arc, guess); });
  }
  // As in the paper, worlds are ranked by their cost from the origin. One that
  // has no way on from here is passed over.
  const uint32_t best =
      std::ranges::min(possible(), {}, [&](uint32_t scenario) {
        return std::pair(
            worlds_.distances(from)[scenario] >= course().give_up_cost(),
            worlds_.distances(origin())[scenario]);
      });
  work().Add(std::ssize(possible()));
  return Find(from, to, guess, best,
              [&](ArcId arc) { return CostIn(arc, best); });
}

}  // namespace recourse
