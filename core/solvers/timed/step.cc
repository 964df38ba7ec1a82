#include "core/solvers/timed/step.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/probability.h"
#include "core/network/schedule.h"
#include "core/network/units.h"
#include "core/solvers/graph/labels.h"

namespace recourse {
namespace {

constexpr double kMostLayers = 1e7;
// Tables of so many labels, each with a usual number of options, take about a
// hundredth of a second, and about a second.
constexpr double kFewLabels = 2e5;
constexpr double kManyLabels = 8e6;
constexpr double kUsualOptions = 16;

// Whether `holds` for each cost and time that a step should divide.
template <typename Holds>
bool AllDurations(const PolicySpec& spec, const Network& network,
                  const Holds& holds) {
  const Schedule* schedule = network.schedule();
  const double beyond =
      schedule == nullptr ? spec.deadline.value_or(kInfinity) : kInfinity;
  const auto fits = [&](double cost) {
    return cost == kInfinity || cost > beyond || holds(cost);
  };
  for (const ArcId arc : network.arcs()) {
    if (!std::ranges::all_of(network.costs(arc), fits)) return false;
    for (const PeriodOutcomes& period : network.periods(arc)) {
      if (!std::ranges::all_of(period.outcomes.costs, fits)) return false;
    }
  }
  for (const NodeId node : network.nodes()) {
    if (spec.model == Model::kRedraw && !fits(network.wait_cost(node)))
      return false;
  }
  if (!fits(spec.earliest.value_or(0)) || !fits(spec.latest.value_or(0)))
    return false;
  return schedule == nullptr || (fits(spec.deadline.value_or(0)) &&
                                 fits(static_cast<double>(schedule->grain()) /
                                      *SecondsIn(network.cost_unit())));
}

bool IsWhole(double number) {
  return std::abs(number - std::round(number)) <= 1e-12 * number;
}

// Their greatest common divisor, where they have at most three decimals.
std::optional<double> CommonStep(const PolicySpec& spec,
                                 const Network& network) {
  constexpr double kScale = 1000;
  int64_t divisor = 0;
  const bool whole = AllDurations(spec, network, [&](double cost) {
    if (cost * kScale > 1e15 || !IsWhole(cost * kScale)) return false;
    divisor = std::gcd(divisor, std::llround(cost * kScale));
    return true;
  });
  if (!whole) return std::nullopt;
  return divisor > 0 ? static_cast<double>(divisor) / kScale
                     : std::max(1.0, spec.deadline.value_or(1));
}

// The least that is at least `step`: 1, 2 or 5 times a power of ten.
double RoundStep(double step) {
  const double power = std::pow(10, std::floor(std::log10(step)));
  for (const double digit : {1, 2, 5}) {
    if (digit * power >= step) return RoundDigits(digit * power, 1);
  }
  return RoundDigits(10 * power, 1);
}

// The same among the divisors of an hour.
double RoundSeconds(double seconds) {
  for (const double round :
       {1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600}) {
    if (round >= seconds) return round;
  }
  return RoundStep(seconds);
}

// The labels of a table whose step is 1, with more for a vertex of many
// options.
double LabelsPerUnit(const PolicySpec& spec, const Target& target,
                     double span) {
  const OptionGraph& graph = target.layout->graph();
  // A vertex has no label while even its cheapest route is late.
  const bool banded = target.layout->network().schedule() == nullptr &&
                      (spec.deadline || spec.give_up_cost == kInfinity);
  const Values cheapest =
      banded ? CheapestLabels(target).values : Values(graph.size(), 0);
  double labels = 0;
  for (const VertexId vertex : graph.vertices()) {
    labels += std::max(0.0, span - cheapest[vertex]) *
              std::max(1.0, static_cast<double>(graph.options(vertex).size()) /
                                kUsualOptions);
  }
  return labels;
}

}  // namespace

double TypicalCost(const Network& network) {
  double sum = 0;
  double count = 0;
  for (const ArcId arc : network.arcs()) {
    const double mean =
        OpenMean(network.costs(arc), network.probabilities(arc));
    if (mean == 0 || mean == kInfinity) continue;
    sum += mean;
    ++count;
  }
  return count > 0 ? sum / count : 1;
}

bool LosesNothing(const PolicySpec& spec, const Network& network, double step) {
  return AllDurations(spec, network,
                      [&](double cost) { return IsWhole(cost / step); });
}

absl::StatusOr<double> ChooseStep(const PolicySpec& spec, const Target& target,
                                  double span) {
  if (spec.time_step) {
    if (span / *spec.time_step <= kMostLayers) return *spec.time_step;
    return InField("time_step",
                   Invalid("a table of {} would take over {:.0f} steps of {}; "
                           "give a larger step, or none",
                           FormatNumber(span), kMostLayers,
                           FormatNumber(*spec.time_step)));
  }
  const Network& network = target.layout->network();
  const double labels = LabelsPerUnit(spec, target, span);
  const double finest =
      std::max({labels / kManyLabels, span / kMostLayers, 1e-9});
  const bool periods = network.schedule() != nullptr;
  // A trip's deadline is moved to a step of the clock, so these must be small.
  if (!periods || !spec.has_appointment()) {
    const std::optional<double> common = CommonStep(spec, network);
    if (common >= finest) return *common;
  }
  // Rounding up errs to one side, and so needs the smaller steps.
  const double small =
      TypicalCost(network) / (spec.deadline && !periods ? 50 : 25);
  const double step = std::max(
      finest, std::min(small, std::max(labels / kFewLabels, span / 5000)));
  if (!periods) return RoundStep(step);
  const double unit = *SecondsIn(network.cost_unit());
  return RoundSeconds(step * unit) / unit;
}

}  // namespace recourse
