#include "core/solvers/belief/planned_policy.h"

#include <utility>

#include "core/base/status.h"
#include "core/solvers/belief/guide.h"
#include "core/solvers/belief/unfold_plan.h"

namespace recourse {
namespace {

// For the values of all origins together.
constexpr int64_t kSurveyBudget = 400'000'000;

class PlannedPolicy final : public Policy {
 public:
  PlannedPolicy(PolicySpec spec, std::shared_ptr<const Worlds> worlds,
                Planning planning)
      : spec_(std::move(spec)),
        maker_(std::move(worlds), std::move(planning)) {}

  const Network& network() const override { return course().network(); }
  const PolicySpec& spec() const override { return spec_; }
  std::span<const double> values() const override { return {}; }
  size_t ByteSize() const override { return sizeof(*this) + maker_.ByteSize(); }

  DecisionOr Decide(Trip& trip, const Observation& observation,
                    const DecideOptions& options) const override {
    return GuideTrip(maker_, spec_, trip, observation, options);
  }

  absl::StatusOr<Estimate> Evaluate(NodeId origin,
                                    const Progress& progress) const override {
    int64_t work = 0;
    return Evaluate(origin, progress, work);
  }

  absl::StatusOr<Survey> EvaluateAll(const Progress& progress) const override {
    const Planning& planning = maker_.planning();
    const int64_t budget =
        planning.must_prove ? planning.budget : kSurveyBudget;
    Survey survey = {.exact = true};
    int64_t work = 0;
    for (const NodeId node : network().nodes()) {
      const double share = 1 / static_cast<double>(network().node_count());
      RECOURSE_ASSIGN_OR_RETURN(
          const Estimate estimate,
          Evaluate(
              node,
              progress.Stage(share * Index(node), share * (Index(node) + 1)),
              work));
      work += std::ssize(network().nodes()) + std::ssize(network().arcs());
      if (work > budget && planning.must_prove) {
        return Exhausted(
            "the method \"exact\" cannot finish every origin within its "
            "budget; "
            "name an origin, or use the method \"search\" or \"auto\"");
      }
      if (work > budget || estimate.must_drive) return Survey();
      survey.values.push_back(estimate.expected_cost);
      survey.exact = survey.exact && estimate.exact();
      survey.seconds += estimate.seconds;
    }
    if (survey.exact && planning.names_proof) survey.method = Method::kExact;
    return survey;
  }

  absl::StatusOr<PolicyChain> Unfold(std::span<const NodeId> origins,
                                     const Progress& progress) const override {
    PolicyChain chain;
    for (const NodeId origin : origins) {
      if (origin == course().destination()) {
        chain.starts.push_back(PolicyChain::kEnd);
        continue;
      }
      RECOURSE_ASSIGN_OR_RETURN(const Estimate estimate,
                                Evaluate(origin, progress));
      if (estimate.must_drive) {
        return Error(absl::StatusCode::kFailedPrecondition,
                     "from node {} this policy is planned as a trip goes, and "
                     "so has no flows; simulate it instead",
                     Quote(network().id(origin)));
      }
      if (estimate.expected_cost == kInfinity)
        return MayNotEnd(network(), origin);
      RECOURSE_ASSIGN_OR_RETURN(const PlanCache::Handle plan,
                                maker_.InFull(origin, progress));
      UnfoldPlan(course(), *plan, origin, chain);
    }
    return chain;
  }

 private:
  const Course& course() const { return maker_.worlds().course(); }

  absl::StatusOr<Estimate> Evaluate(NodeId origin, const Progress& progress,
                                    int64_t& work) const {
    if (origin == course().destination()) return Estimate{0, 0, 0};
    const Planning& planning = maker_.planning();
    RECOURSE_ASSIGN_OR_RETURN(const PlanCache::Handle plan,
                              maker_.InFull(origin, progress));
    RECOURSE_RETURN_IF_ERROR(CheckProof(planning, *plan));
    work += plan->work;
    const PlanStep& root = plan->steps[plan->root];
    const bool settled = plan->lower_bound == kInfinity || plan->optimal ||
                         (root.complete && !planning.revises);
    Estimate estimate = {.expected_cost = plan->lower_bound == kInfinity
                                              ? kInfinity
                                              : root.value,
                         .lower_bound = plan->lower_bound,
                         .upper_bound = root.complete ? root.value : kInfinity,
                         .must_drive = !settled,
                         .seconds = plan->seconds};
    if (!plan->optimal) {
      estimate.upper_bound =
          std::min(estimate.upper_bound, BlindCost(Places::Start(origin)));
    }
    estimate.lower_bound = std::min(estimate.lower_bound, estimate.upper_bound);
    if (plan->optimal && planning.names_proof) estimate.method = Method::kExact;
    return estimate;
  }

  // The cost of the best policy that heeds nothing.
  double BlindCost(VertexId origin) const {
    const Progress none;
    Work work(INT64_MAX, none);
    return std::min(course().give_up_cost(),
                    maker_.worlds()
                        .Believe({origin}, work)
                        ->Shortest(origin, {Guess::Kind::kMean})
                        .length);
  }

  PolicySpec spec_;
  PlanMaker maker_;
};

}  // namespace

std::shared_ptr<const Policy> MakePlannedPolicy(
    PolicySpec spec, std::shared_ptr<const Worlds> worlds, Planning planning) {
  return std::make_shared<PlannedPolicy>(std::move(spec), std::move(worlds),
                                         std::move(planning));
}

std::optional<Planning> PlanningByRule(const PolicySpec& spec) {
  constexpr int64_t kBudget = 200'000'000;
  Rule rule;
  if (spec.method == Method::kFixedRoute) rule = FixedRoute;
  if (spec.method == Method::kOpenLoopFeedback) rule = OpenLoopFeedback;
  if (spec.method == Method::kNaiveAdaptive) {
    rule = spec.replan_from_origin ? NaiveAdaptiveFromOrigin : NaiveAdaptive;
  }
  if (!rule) return std::nullopt;
  Planning planning = {.strategy = Following(rule),
                       .budget = spec.budget.value_or(kBudget)};
  if (spec.model == Model::kPersistent) {
    planning.in_full = std::exchange(planning.strategy, Following(rule, 0));
  }
  return planning;
}

}  // namespace recourse
