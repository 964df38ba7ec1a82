#include "client/cli/on_time.h"

#include "client/cli/fleet.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse::cli {
namespace {

void AddShare(const OnTimeShare& share, JsonWriter& json) {
  json.BeginObject()
      .Field("trips", share.trips)
      .Field("predicted", share.predicted)
      .Field("actual", share.actual.mean)
      .Field("standard_error", share.actual.standard_error)
      .EndObject();
}

}  // namespace

void Add(std::span<const Punctuality> budgets, JsonWriter& json) {
  json.Key("budgets").BeginList();
  for (const Punctuality& budget : budgets) {
    AddShare(budget.policy,
             json.BeginObject().Field("factor", budget.factor).Key("policy"));
    AddShare(budget.fixed_route, json.Key("fixed_route"));
    json.Field("gain", budget.gain.mean)
        .Field("gain_standard_error", budget.gain.standard_error);
    json.Key("by_chance").BeginList();
    for (const OnTimeShare& share : budget.by_chance) AddShare(share, json);
    json.EndList().EndObject();
  }
  json.EndList();
}

std::string Describe(std::span<const Punctuality> budgets) {
  TextTable shares("lrrrrr");
  shares.Row(
      {"budget", "on time", "predicted", "fixed route", "predicted", "gain"});
  TextTable classes("lrrr");
  classes.Row({"budget", "trips", "predicted", "on time"});
  for (const Punctuality& budget : budgets) {
    const std::string name = FormatNumber(budget.factor) + " x mean";
    shares.Row({name, DescribeSaving(budget.policy.actual),
                Percent(budget.policy.predicted),
                DescribeSaving(budget.fixed_route.actual),
                Percent(budget.fixed_route.predicted),
                DescribeSaving(budget.gain)});
    for (const OnTimeShare& share : budget.by_chance)
      classes.Row({name, std::to_string(share.trips), Percent(share.predicted),
                   DescribeSaving(share.actual)});
  }
  return fmt::format(
      "{}\nThe policy's trips, by the chance that they were given:\n{}",
      shares.Text(), classes.Text());
}

}  // namespace recourse::cli
