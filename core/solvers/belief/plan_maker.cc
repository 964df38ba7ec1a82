#include "core/solvers/belief/plan_maker.h"

#include <bit>

#include "core/base/status.h"

namespace recourse {
namespace {

size_t CacheBytesFor(const Network& network) {
  return network.arc_count() <= 16 ? size_t{1} << 20 : size_t{16} << 20;
}

// Where the model says that there is no way on, the model may be wrong. This is
// the shortest route over the arcs that the trip has not seen closed.
std::optional<Plan> LastResort(const Worlds& worlds, const Knowledge& knowledge,
                               Belief& belief, VertexId place) {
  const Course& course = worlds.course();
  // A unit tries only the arcs that hold in some scenario still possible.
  if (course.learning() == Learning::kTrying &&
      belief.fit() != Belief::Fit::kNone) {
    return std::nullopt;
  }
  absl::flat_hash_map<ArcId, double> seen;
  for (const auto& [arc, cost] : knowledge.seen) seen[arc] = cost;
  const auto length = [&](ArcId arc) {
    const auto found = seen.find(arc);
    return found == seen.end() ? worlds.OpenMean(arc) : found->second;
  };
  const Route route = belief.explorer().Find(
      place, length, [](VertexId) { return 0.0; },
      [&](VertexId at) { return course.Arrives(at); });
  if (route.edges.empty()) return std::nullopt;
  PlanBuilder builder(belief, kInfinity);
  StepId step =
      builder.Open(belief.fit() == Belief::Fit::kNone ? 0 : kInfinity);
  for (size_t i = route.edges.size(); i-- > 0;) {
    step = builder.Before(route.edges[i], length(route.edges[i].arc), step);
  }
  return builder.Extract(step);
}

}  // namespace

PlanMaker::PlanMaker(std::shared_ptr<const Worlds> worlds, Planning planning)
    : worlds_(std::move(worlds)),
      planning_(std::move(planning)),
      cache_(CacheBytesFor(worlds_->course().network())) {}

StateKey PlanMaker::KeyOf(const Knowledge& knowledge, VertexId place) {
  StateKey key = StateKey::Of('o', Index(knowledge.origin), Index(place));
  for (const auto& [arc, cost] : knowledge.seen) {
    key = key + StateKey::Of('s', Index(arc), std::bit_cast<uint64_t>(cost));
  }
  for (const ArcId arc : knowledge.passed) {
    key = key + StateKey::Of('p', Index(arc));
  }
  return key;
}

absl::StatusOr<Plan> PlanMaker::Make(const Knowledge& knowledge, VertexId place,
                                     const Strategy& strategy,
                                     const Progress& progress) const {
  const bool first = knowledge.seen.empty() && knowledge.passed.empty();
  Work work(first ? std::max(planning_.budget, planning_.first_budget)
                  : planning_.budget,
            progress);
  const std::unique_ptr<Belief> belief = worlds_->Believe(knowledge, work);
  Plan plan = MakePlan(*worlds_, *belief, place, strategy);
  RECOURSE_RETURN_IF_ERROR(work.status());
  if (plan.steps[plan.root].kind != PlanStep::Kind::kGiveUp ||
      worlds_->course().give_up_cost() < kInfinity) {
    return plan;
  }
  std::optional<Plan> resort = LastResort(*worlds_, knowledge, *belief, place);
  if (!resort) return plan;
  resort->lower_bound = plan.lower_bound;
  resort->optimal = plan.optimal;
  return *std::move(resort);
}

PlanCache::Handle PlanMaker::Find(const Knowledge& knowledge,
                                  VertexId place) const {
  return cache_.Find(KeyOf(knowledge, place));
}

absl::StatusOr<PlanCache::Handle> PlanMaker::Get(
    const Knowledge& knowledge, VertexId place,
    const Progress& progress) const {
  return cache_.Get(KeyOf(knowledge, place), [&] {
    return Make(knowledge, place, planning_.strategy, progress);
  });
}

absl::StatusOr<PlanCache::Handle> PlanMaker::InFull(
    NodeId origin, const Progress& progress) const {
  const VertexId place = Places::Start(origin);
  if (!planning_.in_full) return Get({place}, place, progress);
  RECOURSE_ASSIGN_OR_RETURN(Plan plan,
                            Make({place}, place, planning_.in_full, progress));
  return std::make_shared<const Plan>(std::move(plan));
}

}  // namespace recourse
