#include "core/solvers/timed/timed_model.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/network/schedule.h"
#include "core/network/units.h"
#include "core/solvers/timed/step.h"

namespace recourse {
namespace {

using TablePolicies = std::span<const std::shared_ptr<const TablePolicy>>;

constexpr int64_t kWeek = 7 * kSecondsInADay;
constexpr double kLeastReach = 900;
// An instant is known to about a microsecond.
constexpr double kInstantRounding = 1e-5;

double LargestFinite(const Values& values) {
  double largest = 0;
  for (const double value : values)
    largest = std::max(largest, value < kInfinity ? value : 0);
  return largest;
}

double LongestTrip(TablePolicies policies) {
  double longest = 0;
  for (const auto& policy : policies) {
    longest = std::max(longest, LargestFinite(policy->table().values));
    if (policy->target().layout->graph().has_closures())
      longest = std::max(
          longest, LargestFinite(OpenMeanLabels(policy->target()).values));
  }
  return longest;
}

double DearestOption(TablePolicies policies) {
  double dearest = 0;
  for (const auto& policy : policies) {
    const OptionGraph& graph = policy->target().layout->graph();
    for (const VertexId vertex : graph.vertices()) {
      for (const Option& option : graph.options(vertex))
        dearest = std::max(dearest, option.cost);
    }
  }
  return dearest;
}

std::vector<bool> CutsOff(TablePolicies policies) {
  std::vector<int64_t> stranded;
  for (const auto& policy : policies) {
    const Values cheapest = CheapestLabels(policy->target()).values;
    stranded.push_back(std::ranges::count(
        std::span(cheapest).first(policy->values().size()), kInfinity));
  }
  std::vector<bool> cuts_off;
  for (const int64_t count : stranded)
    cuts_off.push_back(count > std::ranges::min(stranded));
  return cuts_off;
}

}  // namespace

absl::StatusOr<TimedModel> TimedModel::Make(const PolicySpec& spec,
                                            TablePolicies policies,
                                            const Progress& progress) {
  const Target& target = policies[0]->target();
  const Network& network = target.layout->network();
  TimedModel model;
  model.spec_ = spec;
  const double longest = LongestTrip(policies);
  if (network.schedule() != nullptr) {
    model.unit_seconds_ = *SecondsIn(network.cost_unit());
    model.reach_ = std::clamp<double>(std::ceil(2 * model.Seconds(longest)),
                                      kLeastReach, kWeek);
    if (spec.model == Model::kRedraw && network.features().waiting)
      model.cuts_off_ = CutsOff(policies);
  }
  RECOURSE_ASSIGN_OR_RETURN(model.spec_.time_step,
                            ChooseStep(spec, target, model.Span()));
  model.grid_ = {*model.spec_.time_step, spec.deadline
                                             ? TimeGrid::Rounding::kUp
                                             : TimeGrid::Rounding::kNearest};
  model.aim_ = spec.deadline ? Aim::kChanceThenCost : Aim::kCost;

  const double scale = longest + DearestOption(policies) + model.Span() +
                       spec.early_penalty * spec.earliest.value_or(0);
  const double stranding = 1e6 * (scale > 0 ? scale : 1);
  model.stop_ = target.give_up_cost < kInfinity
                    ? TimeLabel{.cost = target.give_up_cost}
                    : TimeLabel{.cost = stranding, .strands = true};
  for (const auto& policy : policies) {
    RECOURSE_ASSIGN_OR_RETURN(
        Steady steady, Steady::Make(policy, model.grid_, stranding, progress));
    model.periods_.push_back(std::move(steady));
  }
  model.Measure();
  return model;
}

TimedModel TimedModel::Optimistic() const {
  TimedModel model = *this;
  model.grid_.rounding = TimeGrid::Rounding::kDown;
  model.aim_ = Aim::kChance;
  model.spec_.method = Method::kExact;
  for (Steady& period : model.periods_)
    period.graph = WayGraph(period.layout(), model.grid_);
  model.Measure();
  return model;
}

template <typename Length>
Values TimedModel::Distances(const Length& length) const {
  Values distances(own().graph.size(), kInfinity);
  VertexHeap heap(distances.size());
  for (const VertexId end :
       own().layout().places().AllAt(target().destination)) {
    distances[end] = 0;
    heap.Offer(end, 0);
  }
  while (!heap.empty()) {
    const auto [distance, vertex] = heap.Pop();
    for (const Steady& period : periods_) {
      for (const WayIn& way : period.graph.ways_in(vertex)) {
        const double through = distance + std::invoke(length, way);
        if (through >= distances[way.tail]) continue;
        distances[way.tail] = through;
        heap.Offer(way.tail, through);
      }
    }
  }
  return distances;
}

Values TimedModel::CheapestCosts() const { return Distances(&WayIn::cost); }

void TimedModel::Measure() {
  order_ = Grouping(periods_, 1);
  const Layout& layout = own().layout();
  const Values steps = Distances(&WayIn::steps);
  // One who gives up before the window ends pays no penalty, however far off.
  const bool always = LateRate(spec_) > 0 && !stop_.strands;
  least_steps_.clear();
  for (const VertexId vertex : steps.ids()) {
    // A place reads all its states, also those from which it is too late.
    const double least =
        always && !layout.places().IsGate(vertex)
            ? 0
            : std::min(steps[vertex], steps[layout.graph().place_of(vertex)]);
    least_steps_.push_back(
        static_cast<int32_t>(std::min<double>(least, kNever)));
  }
}

double TimedModel::Span() const {
  if (reach_ == 0) return spec_.appointment();
  const double wait =
      std::ranges::count(cuts_off_, true) > 0 ? kSecondsInADay : 0;
  return spec_.appointment() +
         (shared_seconds() + reach_ + wait) / unit_seconds_;
}

int32_t TimedModel::StepsIn(double time_left) const {
  // The first term is half of what IsWithin allows.
  const double steps =
      spec_.deadline
          ? std::floor((5e-10 * spec_.appointment() + time_left) / grid_.step)
          : std::floor(time_left / grid_.step + 0.5);
  return static_cast<int32_t>(std::clamp<double>(steps, -kNever, kNever));
}

const Steady& TimedModel::PeriodAt(double instant) const {
  const PeriodId period = network().schedule()->At(instant);
  return periods_[period == kNo<PeriodId> ? 0 : Index(period) + 1];
}

int64_t TimedModel::TickUpTo(double instant) const {
  return static_cast<int64_t>(
      std::floor((instant + kInstantRounding) / Seconds(grid_.step)));
}

std::optional<int64_t> TimedModel::Horizon(double begin, double end) const {
  const Schedule& schedule = *network().schedule();
  const auto cuts_off = [&](int64_t instant) {
    return !cuts_off_.empty() &&
           cuts_off_[&PeriodAt(static_cast<double>(instant)) - periods_.data()];
  };
  auto last = static_cast<int64_t>(end + reach_);
  if (cuts_off(last)) {
    // A vehicle may do well to wait until the roads open.
    const std::vector<Schedule::Change> later =
        schedule.ChangesIn(last, last + kWeek);
    const auto opening =
        std::ranges::find_if_not(later, cuts_off, &Schedule::Change::instant);
    if (opening != later.end()) last = opening->instant;
  }
  const std::vector<Schedule::Change> changes =
      schedule.ChangesIn(static_cast<int64_t>(begin), last);
  if (changes.empty()) return std::nullopt;
  return TickUpTo(static_cast<double>(changes.back().instant) -
                  2 * kInstantRounding) +
         1;
}

size_t TimedModel::ByteSize() const {
  size_t bytes = 4 * least_steps_.ByteSize();  // With the order.
  for (const Steady& period : periods_) bytes += period.ByteSize();
  return bytes;
}

}  // namespace recourse
