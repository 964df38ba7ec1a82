#include "core/solvers/timed/bounds.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/policy/clock.h"
#include "core/solvers/timed/fill.h"

namespace recourse {
namespace {

double CeilingAtCheapest(const Outlook& start, NodeId origin) {
  const Values cheapest = start.model->CheapestCosts();
  const OptionGraph& graph = start.steady->layout().graph();
  double late = origin == start.model->target().destination ? 0 : 1;
  for (const Option& option : graph.options(Places::Start(origin))) {
    if (IsWithin(option.cost + cheapest[option.head],
                 start.model->spec().appointment()))
      late *= graph.coin(option.coin).unavailable;
  }
  return 1 - late;
}

}  // namespace

absl::StatusOr<double> ChanceCeiling(const Outlook& start, NodeId origin,
                                     const Progress& progress) {
  const double ceiling = CeilingAtCheapest(start, origin);
  // With periods, to be sooner is not always better.
  if (start.model->spec().model != Model::kRedraw || start.plain ||
      ceiling == 0)
    return ceiling;
  const TimedModel model = start.model->Optimistic();
  const Steady& steady =
      model.periods()[start.steady - start.model->periods().data()];
  const int32_t steps = model.StepsIn(model.spec().appointment());
  const auto table = FillTable(
      {.model = &model, .appointed = true, .steady = &steady, .origin = origin},
      steps, progress);
  // Coarse steps can make most of a network one free cycle.
  if (absl::IsResourceExhausted(table.status())) return ceiling;
  RECOURSE_RETURN_IF_ERROR(table.status());
  return std::min(ceiling, (*table)->At(Places::Start(origin), steps).on_time);
}

absl::StatusOr<Estimate> CostBounds(const TimedModel& model, NodeId origin,
                                    const Progress& progress) {
  const PolicySpec& spec = model.spec();
  const VertexId start = Places::Start(origin);
  Estimate bounds;
  if (model.periods().size() == 1) {
    RECOURSE_ASSIGN_OR_RETURN(const Estimate untimed,
                              model.own().policy->Evaluate(origin, progress));
    bounds.lower_bound = untimed.lower_bound;
  } else {
    bounds.lower_bound =
        std::min(model.CheapestCosts()[start], spec.give_up_cost);
  }
  bounds.lower_bound = std::max(bounds.lower_bound, LeastPossibleCost(spec));
  const double route =
      ShortestLabels(model.target(), [&](const Predecessor& before) {
        double dearest = 0;
        for (const Steady& period : model.periods())
          dearest = std::max(dearest, MeanLength(period.layout(), before));
        return dearest;
      }).values[start];
  bounds.upper_bound =
      std::min(spec.give_up_cost, (1 + LateRate(spec)) * route +
                                      Penalty(spec, 0, /*arrived=*/true));
  return bounds;
}

}  // namespace recourse
