#include "core/solvers/belief/strategy.h"

#include <chrono>
#include <cmath>

namespace recourse {
namespace {

Plan PlanAtPrice(Belief& belief, VertexId place, double price,
                 const Strategy& strategy) {
  PlanBuilder builder(belief, price);
  const Draft draft = strategy(builder, place);
  Plan plan = builder.Extract(draft.step);
  plan.lower_bound = draft.lower_bound;
  plan.optimal = draft.optimal;
  return plan;
}

Plan PlanToArrive(const Worlds& worlds, Belief& belief, VertexId place,
                  const Strategy& strategy) {
  double lower_bound = kInfinity;
  const bool cut_off = belief.MayBeCutOff(place);
  if (!cut_off) {
    Plan plan = PlanAtPrice(belief, place, kInfinity, strategy);
    if (plan.steps[plan.root].value < kInfinity) return plan;
    lower_bound = plan.lower_bound;
    belief.work().Renew();
  }
  Plan plan = PlanAtPrice(belief, place, worlds.stranding_price(), strategy);
  plan.lower_bound = lower_bound;
  for (PlanStep& step : plan.steps) {
    if (cut_off && !step.complete) step.sure = false;
    if (!step.sure) step.value = kInfinity;
  }
  return plan;
}

}  // namespace

Strategy Following(Rule rule, int depth) {
  return [rule = std::move(rule), depth](PlanBuilder& builder, VertexId place) {
    return Draft{RuleFollower(builder, rule, depth).From(place),
                 builder.belief().Bound(place, builder.price())};
  };
}

Draft Prove(PlanBuilder& builder, ExactSearch& search, VertexId place,
            Draft draft, int stages) {
  const bool complete = builder[draft.step].complete;
  const double most = complete ? builder[draft.step].value : kInfinity;
  const double least = draft.lower_bound;
  // An open plan's estimate still shows which bounds are worth proving.
  const double gap = builder[draft.step].value - least;
  for (int stage = std::isfinite(gap) && gap > 0 ? stages - 1 : 0; stage >= 0;
       --stage) {
    const double cutoff = stage == 0 ? most : least + std::ldexp(gap, -stage);
    const std::optional<ExactSearch::Value> value = search.Solve(place, cutoff);
    if (!value) return draft;
    draft.lower_bound = std::min(value->bound, most);
    if (value->found) return {search.Build(place), value->bound, true};
  }
  if (!complete) draft.step = builder.End(place);  // Nothing is sure to arrive.
  draft.optimal = true;
  return draft;
}

Strategy Proving(Rule rule, int depth) {
  return [following = Following(std::move(rule), depth)](PlanBuilder& builder,
                                                         VertexId place) {
    ExactSearch search(builder);
    return Prove(builder, search, place, following(builder, place));
  };
}

Plan MakePlan(const Worlds& worlds, Belief& belief, VertexId place,
              const Strategy& strategy) {
  const auto start = std::chrono::steady_clock::now();
  const int64_t before = belief.work().spent();
  const double price = worlds.course().give_up_cost();
  Plan plan = price < kInfinity ? PlanAtPrice(belief, place, price, strategy)
                                : PlanToArrive(worlds, belief, place, strategy);
  plan.work = belief.work().spent() - before;
  plan.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
          .count();
  return plan;
}

}  // namespace recourse
