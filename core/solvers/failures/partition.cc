#include "core/solvers/failures/partition.h"

#include <algorithm>
#include <numeric>

#include "core/solvers/scenarios/scenario_belief.h"

namespace recourse {
namespace {

using Scenarios = std::vector<uint32_t>;

// Scenarios in all of which a route holds.
struct Group {
  Scenarios scenarios;
  Route route;
};
using Sequence = std::vector<Group>;

class Partitioner {
 public:
  Partitioner(ScenarioBelief& belief, VertexId place, Random random)
      : belief_(belief), place_(place), random_(random) {}

  // The first group starts from the place, and the others from the origin.
  Sequence Draw() {
    Scenarios left(belief_.possible().begin(), belief_.possible().end());
    Sequence first;
    Scenarios passed_over;
    while (place_ != belief_.origin() && first.empty() && !left.empty()) {
      Group group = Gather(place_, left);
      if (group.route.edges.empty()) {
        passed_over.push_back(group.scenarios[0]);
      } else {
        first.push_back(std::move(group));
      }
    }
    left.insert(left.end(), passed_over.begin(), passed_over.end());
    Sequence rest;
    while (!left.empty()) {
      Group group = Gather(belief_.origin(), left);
      if (!group.route.edges.empty()) rest.push_back(std::move(group));
    }
    return Order(std::move(first), std::move(rest));
  }

  // The expected cost of following the sequence.
  double Price(const Sequence& sequence, double price) {
    const auto possible = belief_.possible();
    const Scenarios all(possible.begin(), possible.end());
    return Price(sequence, 0, all, place_, price) / Weight(all);
  }

 private:
  double Weight(const Scenarios& scenarios) const {
    double weight = 0;
    for (const uint32_t scenario : scenarios) {
      weight += belief_.table().probabilities[scenario];
    }
    return weight;
  }

  bool Holds(const Route& route, uint32_t scenario) const {
    belief_.work().Add(2 * std::ssize(route.edges));
    return std::ranges::none_of(route.edges, [&](const Edge& edge) {
      return belief_.CostIn(edge.arc, scenario) == kInfinity;
    });
  }

  Route SharedRoute(VertexId from, const Scenarios& scenarios) {
    belief_.Suppose(scenarios);
    Route route = belief_.Shortest(from, {Guess::Kind::kMean});
    belief_.Undo();
    return route;
  }

  // Takes a group out of `left`. It has no route if its one scenario has none.
  Group Gather(VertexId from, Scenarios& left) {
    for (size_t i = left.size(); i > 1; --i) {
      std::swap(left[i - 1], left[random_.Below(i)]);
    }
    Group group = {{left.back()}};
    left.pop_back();
    group.route = SharedRoute(from, group.scenarios);
    if (group.route.edges.empty()) return group;
    std::erase_if(left, [&](uint32_t scenario) {
      group.scenarios.push_back(scenario);
      if (Holds(group.route, scenario)) return true;
      // Out of work, a group keeps the route that it has.
      Route route =
          belief_.work().out() ? Route() : SharedRoute(from, group.scenarios);
      if (route.edges.empty()) {
        group.scenarios.pop_back();
        return false;
      }
      group.route = std::move(route);
      return true;
    });
    return group;
  }

  // Calls `fail(cost so far, scenarios)` at each arc that fails in some of
  // `alive`, and leaves those in which the route holds.
  template <typename Fail>
  void Try(const Route& route, Scenarios& alive, const Fail& fail) const {
    double paid = 0;
    for (const Edge& edge : route.edges) {
      belief_.work().Add(2 * std::ssize(alive));
      paid += belief_.table().open_means[edge.arc];
      Scenarios failed;
      std::erase_if(alive, [&](uint32_t scenario) {
        const bool fails = belief_.CostIn(edge.arc, scenario) == kInfinity;
        if (fails) failed.push_back(scenario);
        return fails;
      });
      if (!failed.empty()) fail(paid + belief_.course().restart_cost(), failed);
    }
  }

  // The paper's equation 7, at each stage.
  Sequence Order(Sequence ordered, Sequence rest) const {
    while (!rest.empty() && !belief_.work().out()) {
      Scenarios all;
      double total = 0;
      for (const Group& group : rest) {
        all.insert(all.end(), group.scenarios.begin(), group.scenarios.end());
        total += group.route.length;
      }
      std::vector<double> scores;
      for (const Group& group : rest) {
        Scenarios alive = all;
        double profile = 0;
        Try(group.route, alive, [&](double paid, const Scenarios& failed) {
          profile += paid * Weight(failed);
        });
        const double cost = group.route.length;
        const double own = Weight(group.scenarios);
        scores.push_back(own * cost + (Weight(all) - own) * (total - cost) +
                         profile + Weight(alive) * cost);
      }
      const auto next =
          rest.begin() + (std::ranges::min_element(scores) - scores.begin());
      ordered.push_back(std::move(*next));
      rest.erase(next);
    }
    std::ranges::move(rest, std::back_inserter(ordered));
    return ordered;
  }

  // Weighted by the probability of `alive`.
  double Price(const Sequence& sequence, size_t next, Scenarios alive,
               VertexId at, double price) const {
    for (; next < sequence.size(); ++next) {
      const Group& group = sequence[next];
      if (std::ranges::find_first_of(alive, group.scenarios) != alive.end()) {
        break;
      }
    }
    if (next == sequence.size() || sequence[next].route.edges[0].tail != at ||
        sequence[next].route.length > price) {
      return Weight(alive) * price;
    }
    double total = 0;
    Try(sequence[next].route, alive, [&](double paid, const Scenarios& failed) {
      total += paid * Weight(failed) +
               Price(sequence, next + 1, failed, belief_.origin(), price);
    });
    return total + Weight(alive) * sequence[next].route.length;
  }

  ScenarioBelief& belief_;
  VertexId place_;
  Random random_;
};

// The rest of the route of the first group that is still possible.
Route NextRoute(const Sequence& sequence, const ScenarioBelief& belief,
                VertexId place) {
  for (const Group& group : sequence) {
    if (std::ranges::find_first_of(belief.possible(), group.scenarios) ==
        belief.possible().end()) {
      continue;
    }
    const auto here = std::ranges::find(group.route.edges, place, &Edge::tail);
    if (here == group.route.edges.end()) break;
    Route rest = {{here, group.route.edges.end()}, 0};
    for (const Edge& edge : rest.edges) {
      rest.length += belief.table().open_means[edge.arc];
    }
    return rest;
  }
  return {};
}

StepId Partition(PlanBuilder& builder, VertexId place, uint64_t seed) {
  auto& belief = dynamic_cast<ScenarioBelief&>(builder.belief());
  Work& work = belief.work();
  Partitioner partitioner(belief, place,
                          Random(seed).Fork(KeyAt(belief, place).high));
  const size_t tries = belief.possible().size() * belief.possible().size();
  Sequence best;
  work.Within(work.left() * 3 / 4, [&] {
    best = partitioner.Draw();
    if (best.size() > kDeepestPlan) return;
    double least = partitioner.Price(best, builder.price());
    for (size_t i = 1; i < tries && !work.out(); ++i) {
      Sequence sequence = partitioner.Draw();
      const double cost = partitioner.Price(sequence, builder.price());
      if (cost >= least) continue;
      least = cost;
      best = std::move(sequence);
    }
  });
  const Rule rule = [&](Belief&, VertexId at) {
    return NextRoute(best, belief, at);
  };
  return RuleFollower(builder, rule).From(place);
}

}  // namespace

Strategy Partitioning(uint64_t seed) {
  return [seed](PlanBuilder& builder, VertexId place) {
    return Draft{Partition(builder, place, seed),
                 builder.belief().Bound(place, builder.price())};
  };
}

Strategy Hybrid(int depth, uint64_t seed) {
  return [depth, seed](PlanBuilder& builder, VertexId place) {
    Belief& belief = builder.belief();
    Work& work = belief.work();
    const int64_t share = work.left() / 8;
    absl::flat_hash_map<StateKey, StepId, StateKey::Hash> leaves;
    const auto leaf = [&](VertexId at) {
      const auto [known, added] = leaves.emplace(KeyAt(belief, at), StepId{});
      if (!added) return known->second;
      return known->second = work.Within(
                 share, [&] { return Partition(builder, at, seed); });
    };
    Draft draft = {leaf(place), belief.Bound(place, builder.price())};
    // Each thing learned rules out a scenario.
    const auto deepest = std::min<int64_t>(
        depth, std::ssize(dynamic_cast<ScenarioBelief&>(belief).possible()));
    for (int levels = 1; levels <= deepest; ++levels) {
      ExactSearch search(builder, levels, leaf);
      const auto value = search.Solve(place, builder[draft.step].value);
      if (!value) break;
      if (value->found)
        draft.step = builder.Better(draft.step, search.Build(place));
    }
    return draft;
  };
}

}  // namespace recourse
