#include "core/solvers/belief/plan.h"

#include <cmath>

namespace recourse {

StepId PlanBuilder::Add(const PlanStep& step) {
  belief_.work().Add(8);
  plan_.steps.push_back(step);
  return IdAt<StepId>(plan_.steps.size() - 1);
}

StepId PlanBuilder::End(VertexId place) {
  const bool arrives = belief_.course().Arrives(place);
  return Add(
      {.kind = arrives ? PlanStep::Kind::kArrive : PlanStep::Kind::kGiveUp,
       .sure = arrives,
       .complete = true,
       .edge = {.tail = place},
       .value = arrives ? 0 : price_});
}

StepId PlanBuilder::Open(double estimate) {
  return Add({.kind = PlanStep::Kind::kOpen,
              .sure = true,
              .complete = false,
              .value = estimate});
}

StepId PlanBuilder::Before(const Edge& edge, double cost, StepId next) {
  PlanStep step = plan_.steps[next];
  step.kind = PlanStep::Kind::kMove;
  step.edge = edge;
  step.first_branch = static_cast<uint32_t>(plan_.branches.size());
  step.branch_count = 1;
  step.value += cost;
  plan_.branches.push_back({cost, 1, next});
  return Add(step);
}

StepId PlanBuilder::Probe(const Edge& probe,
                          absl::FunctionRef<StepId(VertexId)> next) {
  const bool seeing = belief_.course().learning() == Learning::kSeeing;
  PlanStep step = {
      .kind = seeing ? PlanStep::Kind::kLook : PlanStep::Kind::kMove,
      .sure = true,
      .complete = true,
      .edge = probe,
      .value = 0};
  const Outcomes outcomes = belief_.OutcomesOf(probe.arc);
  absl::InlinedVector<PlanBranch, 4> branches;
  for (const Outcome& outcome : outcomes) {
    const auto [paid, place] = belief_.After(probe, outcomes, outcome);
    belief_.Learn(probe.arc, outcome.cost);
    const StepId child =
        belief_.course().Arrives(place) ? End(place) : next(place);
    belief_.Undo();
    const PlanStep& after = plan_.steps[child];
    step.sure = step.sure && after.sure;
    step.complete = step.complete && after.complete;
    step.value += outcome.probability * (paid + after.value);
    branches.push_back({outcome.cost, outcome.probability, child});
  }
  step.first_branch = static_cast<uint32_t>(plan_.branches.size());
  step.branch_count = static_cast<uint32_t>(branches.size());
  plan_.branches.insert(plan_.branches.end(), branches.begin(), branches.end());
  return Add(step);
}

StepId PlanBuilder::Follow(const Leg& leg,
                           absl::FunctionRef<StepId(VertexId)> next) {
  const Course& course = belief_.course();
  // A vehicle that is stranded does not drive on to collect a gain.
  if (leg.probe.arc == kNo<ArcId> && !course.Arrives(leg.probe.tail) &&
      course.give_up_cost() == kInfinity && !leg.edges.empty()) {
    return End(leg.edges[0].tail);
  }
  StepId step = leg.probe.arc == kNo<ArcId> ? End(leg.probe.tail)
                                            : Probe(leg.probe, next);
  for (size_t i = leg.edges.size(); i-- > 0;) {
    step = Before(leg.edges[i], belief_.Known(leg.edges[i].arc), step);
  }
  return step;
}

StepId PlanBuilder::Better(StepId first, StepId second) const {
  const PlanStep& a = plan_.steps[first];
  const PlanStep& b = plan_.steps[second];
  if (!b.complete) return first;
  return !a.complete || b.value + 1e-13 * std::abs(b.value) < a.value ? second
                                                                      : first;
}

// A step comes after all that can follow it.
Plan PlanBuilder::Extract(StepId root) const {
  IdVector<StepId, StepId> copies(Index(root) + 1, kNo<StepId>);
  copies[root] = root;
  for (size_t i = copies.size(); i-- > 0;) {
    if (copies[IdAt<StepId>(i)] == kNo<StepId>) continue;
    for (const PlanBranch& branch :
         plan_.branches_of(plan_.steps[IdAt<StepId>(i)])) {
      copies[branch.next] = branch.next;
    }
  }
  Plan plan;
  for (const StepId id : copies.ids()) {
    if (copies[id] == kNo<StepId>) continue;
    copies[id] = plan.root = IdAt<StepId>(plan.steps.size());
    plan.steps.emplace_back(plan_.steps[id]).first_branch =
        static_cast<uint32_t>(plan.branches.size());
    for (const PlanBranch& branch : plan_.branches_of(plan_.steps[id])) {
      plan.branches.emplace_back(branch).next = copies[branch.next];
    }
  }
  return plan;
}

}  // namespace recourse
