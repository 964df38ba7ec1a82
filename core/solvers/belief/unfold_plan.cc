#include "core/solvers/belief/unfold_plan.h"

namespace recourse {

void UnfoldPlan(const Course& course, const Plan& plan, NodeId origin,
                PolicyChain& chain) {
  using Kind = Transition::Kind;
  const auto first = static_cast<uint32_t>(chain.states.size());
  chain.starts.push_back(first + Index(plan.root));
  for (const PlanStep& step : plan.steps) {
    std::vector<Transition>& ways = chain.states.emplace_back();
    const Link stay = {kNo<ArcId>, course.node(step.edge.tail)};
    if (step.kind == PlanStep::Kind::kArrive)
      ways.push_back({Kind::kDraw, PolicyChain::kEnd, 1, 0, stay});
    if (step.kind == PlanStep::Kind::kGiveUp) {
      ways.push_back(
          {Kind::kGiveUp, PolicyChain::kEnd, 1, course.give_up_cost(), stay});
    }
    for (const auto& [cost, probability, next] : plan.branches_of(step)) {
      Transition& way = ways.emplace_back(
          Transition{Kind::kDraw, first + Index(next), probability, 0, stay});
      const bool closed = cost == kInfinity;
      if (step.kind == PlanStep::Kind::kLook ||
          (closed && course.learning() != Learning::kTrying))
        continue;
      way.kind = Kind::kGo;
      way.cost = closed ? plan.branches_of(step)[0].cost + course.restart_cost()
                        : cost;
      way.link = {step.edge.arc, closed ? origin : course.node(step.edge.head)};
    }
  }
}

}  // namespace recourse
