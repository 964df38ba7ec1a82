#include "core/solvers/belief/guide.h"

#include <algorithm>
#include <bit>

#include "core/base/status.h"
#include "core/solvers/belief/notebook.h"

namespace recourse {
namespace {

// Tells a plan from that of another spec or another version of the network.
uint32_t FingerprintOf(const Plan& plan) {
  return static_cast<uint32_t>(
      StateKey::Of(plan.steps.size(), plan.work,
                   std::bit_cast<uint64_t>(plan.steps[plan.root].value))
          .low);
}

// A step of a plan. With no plan, the trip has yet to find one.
struct Position {
  PlanCache::Handle plan;
  Bookmark bookmark;

  const PlanStep& step() const {
    return plan->steps[IdAt<StepId>(bookmark.step)];
  }
};

class Guide {
 public:
  Guide(const PlanMaker& maker, Trip& trip, const Observation& observation,
        const DecideOptions& options)
      : maker_(maker),
        course_(maker.worlds().course()),
        trip_(trip),
        observation_(observation),
        options_(options),
        work_(INT64_MAX, options.progress),
        place_(course_.roads().places().Standing(observation.at,
                                                 observation.came_by)) {}

  DecisionOr Decide(double tolerance) {
    const bool starts = trip_.origin == kNo<NodeId> &&
                        trip_.seen.entries().empty() && trip_.passed.empty();
    const News news = Learn(tolerance);
    Position position;
    if (starts && !news.surprising) {
      RECOURSE_ASSIGN_OR_RETURN(position, Open(Here(0, 0)));
      Advance(position, position.plan ? position.plan->root : kNo<StepId>);
    } else if (trip_.bookmark && !news.surprising) {
      RECOURSE_ASSIGN_OR_RETURN(position, Resume(*trip_.bookmark));
    }
    if (must_search_) return std::nullopt;
    if (position.plan == nullptr ||
        (news.any && maker_.planning().revises && !position.plan->optimal)) {
      RECOURSE_ASSIGN_OR_RETURN(
          Position fresh,
          Open(Here(trip_.seen.entries().size(), trip_.passed.size())));
      if (must_search_) return std::nullopt;
      if (position.plan == nullptr || Beats(fresh.step(), position.step())) {
        position = std::move(fresh);
      }
    }
    trip_.bookmark = position.bookmark;
    Decision decision = Advise(position);
    decision.off_model = news.off_model || belief_->fit() == Belief::Fit::kNone;
    if (must_search_) return std::nullopt;
    return decision;
  }

 private:
  static bool Beats(const PlanStep& a, const PlanStep& b) {
    return a.complete && (!b.complete || a.value < b.value);
  }

  News Learn(double tolerance) {
    const NodeId origin = trip_.origin;
    News news = TakeNotes(course_, observation_, tolerance, trip_);
    belief_ = maker_.worlds().Believe(KnowledgeOf(trip_), work_);
    if (NoteOmissions(*belief_, observation_, trip_)) {
      belief_ = maker_.worlds().Believe(KnowledgeOf(trip_), work_);
      news.surprising = true;
    }
    news.surprising = news.surprising ||
                      (origin != kNo<NodeId> && origin != trip_.origin) ||
                      (news.any && belief_->fit() != Belief::Fit::kExact);
    return news;
  }

  Bookmark Here(size_t seen, size_t passed) const {
    return {.at = observation_.at,
            .came_by = course_.roads().places().came_by(place_),
            .seen = static_cast<uint32_t>(seen),
            .passed = static_cast<uint32_t>(passed)};
  }

  // The first step of the plan that was made at the bookmark.
  absl::StatusOr<Position> Open(Bookmark bookmark) {
    const Knowledge knowledge =
        KnowledgeOf(trip_, bookmark.seen, bookmark.passed);
    const VertexId place =
        course_.roads().places().Standing(bookmark.at, bookmark.came_by);
    PlanCache::Handle plan = maker_.Find(knowledge, place);
    if (plan == nullptr && !options_.may_search) {
      must_search_ = true;
      return Position();
    }
    if (plan == nullptr) {
      RECOURSE_ASSIGN_OR_RETURN(
          plan, maker_.Get(knowledge, place, options_.progress));
    }
    RECOURSE_RETURN_IF_ERROR(CheckProof(maker_.planning(), *plan));
    bookmark.plan = FingerprintOf(*plan);
    bookmark.step = Index(plan->root);
    return Position{plan, bookmark};
  }

  absl::StatusOr<Position> Resume(const Bookmark& bookmark) {
    RECOURSE_ASSIGN_OR_RETURN(Position position, Open(bookmark));
    if (position.plan == nullptr || position.bookmark.plan != bookmark.plan ||
        bookmark.step >= position.plan->steps.size()) {
      return Position();
    }
    StepId next = IdAt<StepId>(bookmark.step);
    const PlanStep& last = position.plan->steps[next];
    const bool taken =
        last.edge.arc == observation_.came_by && last.edge.head == place_;
    const bool refused =
        last.branch_count > 1 && belief_->Known(last.edge.arc) == kInfinity;
    if (last.kind == PlanStep::Kind::kMove && (taken || refused)) {
      next = BranchOf(*position.plan, last);
    }
    Advance(position, next);
    return position;
  }

  // The step that follows in this trip's world, or kNo.
  StepId BranchOf(const Plan& plan, const PlanStep& step) const {
    const std::span<const PlanBranch> branches = plan.branches_of(step);
    if (branches.size() == 1) return branches[0].next;
    const auto found = std::ranges::find(
        branches, belief_->Known(step.edge.arc), &PlanBranch::cost);
    return found == branches.end() ? kNo<StepId> : found->next;
  }

  // Goes on from `next` to a step that is advice here, or else drops the plan.
  void Advance(Position& position, StepId next) const {
    while (next != kNo<StepId> &&
           position.plan->steps[next].kind == PlanStep::Kind::kLook) {
      next = BranchOf(*position.plan, position.plan->steps[next]);
    }
    position.bookmark.step = Index(next);
    if (next == kNo<StepId> || !IsAdvice(position.step())) position = {};
  }

  bool IsAdvice(const PlanStep& step) const {
    if (step.edge.tail != place_) return false;
    if (step.kind == PlanStep::Kind::kGiveUp)
      return course_.give_up_cost() < kInfinity;
    return step.kind == PlanStep::Kind::kMove &&
           trip_.seen.Find(step.edge.arc) != kInfinity;
  }

  Decision Advise(const Position& position) {
    const PlanStep& step = position.step();
    if (step.kind == PlanStep::Kind::kMove) {
      return {.action = Action::kGo,
              .link = LinkOf(step.edge),
              .expected_cost = step.value,
              .route_ahead = RouteAhead(*position.plan, &step)};
    }
    if (course_.give_up_cost() == kInfinity) return {};
    return {.action = Action::kGiveUp, .expected_cost = course_.give_up_cost()};
  }

  Link LinkOf(const Edge& edge) const {
    return {edge.arc, course_.node(edge.head)};
  }

  // The likeliest way through the plan, and beyond it the shortest on means.
  std::vector<Link> RouteAhead(const Plan& plan, const PlanStep* step) {
    std::vector<Link> links;
    VertexId place = place_;
    while (step->branch_count > 0 && links.size() < options_.route_ahead) {
      const bool moves = step->kind == PlanStep::Kind::kMove;
      if (moves) links.push_back(LinkOf(step->edge));
      if (moves) place = step->edge.head;
      const PlanBranch likeliest = std::ranges::max(
          plan.branches_of(*step), {}, [&](const PlanBranch& branch) {
            return moves && branch.cost == kInfinity ? 0 : branch.probability;
          });
      step = &plan.steps[likeliest.next];
    }
    if (step->kind != PlanStep::Kind::kOpen ||
        links.size() == options_.route_ahead) {
      return links;
    }
    must_search_ = !options_.may_search;
    if (must_search_) return links;
    for (const Edge& edge :
         belief_->Shortest(place, {Guess::Kind::kMean, 0}).edges) {
      if (links.size() < options_.route_ahead) links.push_back(LinkOf(edge));
    }
    return links;
  }

  const PlanMaker& maker_;
  const Course& course_;
  Trip& trip_;
  const Observation& observation_;
  const DecideOptions& options_;
  Work work_;
  VertexId place_;
  std::unique_ptr<Belief> belief_;
  bool must_search_ = false;
};

}  // namespace

absl::Status CheckProof(const Planning& planning, const Plan& plan) {
  if (plan.optimal || !planning.must_prove) return absl::OkStatus();
  return Exhausted(
      "the method \"exact\" cannot finish within its limits of work ({}) and "
      "memory; use the method \"search\" or \"auto\", which state their gap, "
      "or "
      "raise the budget",
      planning.budget);
}

DecisionOr GuideTrip(const PlanMaker& maker, const PolicySpec& spec, Trip& trip,
                     const Observation& observation,
                     const DecideOptions& options) {
  // Beyond this size, even forming a belief is more than a look-up.
  constexpr size_t kMostQuickArcs = 100'000;
  if (!options.may_search &&
      maker.worlds().course().network().arc_count() > kMostQuickArcs) {
    return std::nullopt;
  }
  return Guide(maker, trip, observation, options)
      .Decide(spec.model == Model::kScenarios ? spec.tolerance : 0);
}

}  // namespace recourse
