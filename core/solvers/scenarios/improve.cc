#include "core/solvers/scenarios/improve.h"

#include <algorithm>
#include <deque>

namespace recourse {
namespace {

constexpr size_t kWidest = 32;

// Shortest on means, where a closure costs a share of the whole trip.
Rule Wary(double closure_price) {
  return [closure_price](Belief& belief, VertexId place) {
    return belief.Shortest(place, {Guess::Kind::kMean, closure_price});
  };
}

class Improver {
 public:
  Improver(PlanBuilder& builder, RuleFollower& base, size_t width)
      : builder_(builder),
        belief_(builder.belief()),
        base_(base),
        width_(width) {}

  // Whether some step had more choices than were tried.
  bool narrowed() const { return narrowed_; }

  StepId From(VertexId place, int depth = 0) {
    StepId best = base_.From(place);
    const double value = builder_[best].value;
    if (!builder_[best].complete || belief_.work().out() || builder_.full() ||
        depth == kDeepestPlan ||
        value <= belief_.Bound(place, builder_.price()) * (1 + 1e-9)) {
      return best;
    }
    const StateKey key = KeyAt(belief_, place);
    if (const auto known = built_.find(key); known != built_.end()) {
      return known->second;
    }
    Leg chosen = base_.FirstLeg(place);
    for (const Prospect& prospect : Rivals(place, value)) {
      if (prospect.bound >= builder_[best].value || belief_.work().out()) break;
      Leg leg = LegTo(belief_, place, builder_.price(), prospect.probe);
      const StepId rival =
          builder_.Follow(leg, [&](VertexId next) { return base_.From(next); });
      if (builder_.Better(best, rival) == best) continue;
      best = rival;
      chosen = std::move(leg);
    }
    const StepId deeper = builder_.Follow(
        chosen, [&](VertexId next) { return From(next, depth + 1); });
    return built_[key] = builder_.Better(best, deeper);
  }

 private:
  std::vector<Prospect> Rivals(VertexId place, double cutoff) {
    if (belief_.Informative(place)) return {};
    std::vector<Prospect> rivals =
        FindFrontier(belief_, place, builder_.price(), cutoff, width_)
            .prospects;
    narrowed_ = narrowed_ || rivals.size() >= width_;
    return rivals;
  }

  PlanBuilder& builder_;
  Belief& belief_;
  RuleFollower& base_;
  size_t width_;
  bool narrowed_ = false;
  absl::flat_hash_map<StateKey, StepId, StateKey::Hash> built_;
};

Draft Improve(PlanBuilder& builder, VertexId place,
              const std::vector<Strategy>& rivals) {
  Belief& belief = builder.belief();
  Work& work = belief.work();
  const int64_t budget = work.left();
  std::deque<RuleFollower> followers;
  RuleFollower* base = &followers.emplace_back(builder, OpenLoopFeedback);
  Draft draft = {work.Within(budget / 4, [&] { return base->From(place); }),
                 belief.Bound(place, builder.price())};
  ExactSearch search(builder);
  draft = work.Within(budget / 20,
                      [&] { return Prove(builder, search, place, draft); });
  if (draft.optimal) return draft;

  std::vector<Rule> rules = {NaiveAdaptive, FixedRoute};
  const double trip =
      belief.Shortest(belief.origin(), {Guess::Kind::kMean, 0}).length +
      belief.course().restart_cost();
  for (const double share : {0.0, 0.03, 0.1, 0.3, 1.0}) {
    if (trip < kInfinity) rules.push_back(Wary(share * std::abs(trip)));
  }
  for (Rule& rule : rules) {
    RuleFollower& follower = followers.emplace_back(builder, std::move(rule));
    const StepId step =
        work.Within(budget / 16, [&] { return follower.From(place); });
    if (builder.Better(draft.step, step) == draft.step) continue;
    draft.step = step;
    base = &follower;
  }
  for (const Strategy& rival : rivals) {
    draft.step = builder.Better(draft.step, work.Within(budget / 8, [&] {
      return rival(builder, place).step;
    }));
  }
  work.Within(work.left() * 2 / 3, [&] {
    for (size_t width = 2; width <= kWidest && !work.out(); width *= 2) {
      Improver improver(builder, *base, width);
      draft.step = builder.Better(draft.step, improver.From(place));
      if (!improver.narrowed()) break;
    }
  });
  return Prove(builder, search, place, draft, /*stages=*/5);
}

}  // namespace

Strategy Improving(std::vector<Strategy> rivals) {
  return [rivals = std::move(rivals)](PlanBuilder& builder, VertexId place) {
    return Improve(builder, place, rivals);
  };
}

}  // namespace recourse
