#include "core/solvers/timed/timed_policy.h"

#include <algorithm>
#include <chrono>

#include "core/base/status.h"
#include "core/solvers/timed/bounds.h"
#include "core/solvers/timed/step.h"
#include "core/solvers/timed/table_shelf.h"
#include "core/solvers/timed/time_pilot.h"

namespace recourse {
namespace {

class TimedPolicy final : public Policy {
 public:
  TimedPolicy(TimedModel model, NodeId origin)
      : model_(std::move(model)), shelf_(model_, origin) {}

  // Makes the tables of a trip that starts as the spec says.
  absl::Status Solve(const Progress& progress) {
    RECOURSE_ASSIGN_OR_RETURN(start_,
                              shelf_.OutlookOf({}, {.progress = progress}));
    for (const NodeId node : network().nodes()) {
      const TimeLabel label = start_.At(Places::Start(node), 0);
      values_.push_back(label.strands
                            ? kInfinity
                            : std::max(label.cost, LeastPossibleCost(spec())));
      if (spec().deadline || spec().latest)
        on_time_.push_back(std::min(label.on_time, 1.0));
    }
    whole_ = start_.time_left == model_.spec().appointment() &&
             LosesNothing(spec(), network(), model_.grid().step);
    return absl::OkStatus();
  }

  const Network& network() const override { return model_.network(); }
  const PolicySpec& spec() const override { return model_.spec(); }
  std::span<const double> values() const override { return values_; }

  size_t ByteSize() const override {
    size_t bytes = model_.ByteSize() + 2 * values_.size() * sizeof(double) +
                   shelf_.capacity();
    for (const TimeTable* table : {start_.appointed.get(), start_.plain.get()})
      bytes += table != nullptr ? table->ByteSize() : 0;
    return bytes;
  }

  DecisionOr Decide(Trip& trip, const Observation& observation,
                    const DecideOptions& options) const override {
    TripClock& clock = trip.clock ? *trip.clock : trip.clock.emplace();
    RECOURSE_ASSIGN_OR_RETURN(const Outlook outlook,
                              shelf_.OutlookOf(clock, options));
    if (outlook.model == nullptr) return std::nullopt;
    const TimePilot pilot(outlook, clock, options.alternatives);
    return outlook.steady->policy->DecideWith(&pilot, trip, observation,
                                              options);
  }

  absl::StatusOr<Estimate> Evaluate(NodeId origin,
                                    const Progress& progress) const override {
    if (IsSteady()) return start_.steady->policy->Evaluate(origin, progress);
    RECOURSE_ASSIGN_OR_RETURN(Estimate estimate,
                              spec().deadline ? BoundChance(origin, progress)
                                              : BoundCost(origin, progress));
    estimate.expected_cost = values_[Index(origin)];
    if (!on_time_.empty()) estimate.on_time = on_time_[Index(origin)];
    return estimate;
  }

  absl::StatusOr<Survey> EvaluateAll(const Progress& progress) const override {
    if (IsSteady()) return start_.steady->policy->EvaluateAll(progress);
    return Survey{.values = values_, .exact = IsOptimal(), .on_time = on_time_};
  }

  std::vector<BudgetChance> ChancesByBudget(NodeId origin) const override {
    std::vector<BudgetChance> chances;
    if (!spec().deadline) return chances;
    const double slack = model_.spec().appointment() - start_.time_left;
    chances.push_back({0, 0});
    for (int32_t left = 0; left <= start_.AppointedSteps(0); ++left) {
      const BudgetChance next = {
          RoundDigits(slack + left * model_.grid().step, 12),
          std::min(start_.appointed->At(Places::Start(origin), left).on_time,
                   1.0)};
      if (std::abs(next.on_time - chances.back().on_time) <=
          kLabelTie * next.on_time)
        continue;
      if (next.budget == 0) chances.clear();
      chances.push_back(next);
    }
    return chances;
  }

  absl::StatusOr<PolicyChain> Unfold(std::span<const NodeId> origins,
                                     const Progress& progress) const override {
    if (IsSteady()) return start_.steady->policy->Unfold(origins, progress);
    return Error(absl::StatusCode::kFailedPrecondition,
                 "a policy that keeps time has no flows; simulate it instead");
  }

 private:
  // Whether trips that start as the spec says need no table over time.
  bool IsSteady() const { return !spec().has_appointment() && !start_.plain; }
  // Whether the tables are those of the true costs, as far as the aim goes.
  // Beyond its horizon, a plain table takes the last period to go on.
  bool IsTrue() const {
    return whole_ && (!start_.plain ||
                      (spec().deadline && spec().model == Model::kRedraw));
  }
  bool IsOptimal() const { return IsTrue() && spec().method == Method::kExact; }

  absl::StatusOr<Estimate> BoundChance(NodeId origin,
                                       const Progress& progress) const {
    const double chance = on_time_[Index(origin)];
    // With periods, a trip that is ahead of the table can meet a worse one.
    Estimate estimate = {.lower_bound = IsTrue() || !start_.plain ? chance : 0,
                         .upper_bound = chance,
                         .bounds_on_time = true};
    if (IsOptimal() || estimate.lower_bound >= 1 - kLabelTie) return estimate;
    const auto begin = std::chrono::steady_clock::now();
    RECOURSE_ASSIGN_OR_RETURN(const double ceiling,
                              ChanceCeiling(start_, origin, progress));
    estimate.upper_bound = std::max(estimate.lower_bound, ceiling);
    estimate.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - begin)
            .count();
    return estimate;
  }

  absl::StatusOr<Estimate> BoundCost(NodeId origin,
                                     const Progress& progress) const {
    const double value = values_[Index(origin)];
    if (origin == model_.target().destination)
      return Estimate{value, value, value};
    if (IsOptimal()) {
      // Beneath the table are the steady values, with their gap.
      RECOURSE_ASSIGN_OR_RETURN(
          const Estimate steady,
          start_.steady->policy->Evaluate(origin, progress));
      const bool gap = steady.upper_bound > 0 && steady.upper_bound < kInfinity;
      return Estimate{
          .lower_bound =
              gap ? value * steady.lower_bound / steady.upper_bound : value,
          .upper_bound = value};
    }
    RECOURSE_ASSIGN_OR_RETURN(Estimate estimate,
                              CostBounds(model_, origin, progress));
    if (IsTrue() &&
        (spec().model == Model::kRedraw || network().forbidden_turns().empty()))
      estimate.upper_bound = std::min(estimate.upper_bound, value);
    return estimate;
  }

  TimedModel model_;
  TableShelf shelf_;
  Outlook start_;
  std::vector<double> values_;
  std::vector<double> on_time_;
  bool whole_ = false;  // No cost or time is rounded.
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Policy>> SolveTimed(
    const PolicySpec& spec,
    std::span<const std::shared_ptr<const TablePolicy>> policies, NodeId origin,
    const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(
      TimedModel model,
      TimedModel::Make(spec, policies, progress.Stage(0, 0.05)));
  auto policy = std::make_shared<TimedPolicy>(std::move(model), origin);
  RECOURSE_RETURN_IF_ERROR(policy->Solve(progress.Stage(0.05, 1)));
  return policy;
}

}  // namespace recourse
