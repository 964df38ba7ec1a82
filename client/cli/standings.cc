#include "client/cli/standings.h"

#include "client/cli/describe.h"
#include "client/cli/fleet.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse::cli {

void Add(const std::vector<Standing>& standings, JsonWriter& json) {
  json.Field("trips", standings[0].trips->size()).Key("methods").BeginList();
  for (const Standing& standing : standings) {
    json.BeginObject().Field("method", standing.name);
    if (standing.trips.ok()) Add(Summarize(*standing.trips), json);
    AddSaving(standing.saving, json);
    json.FieldIfAny("error", MessageOf(standing.trips.status())).EndObject();
  }
  json.EndList();
}

std::string Describe(const std::vector<Standing>& standings,
                     const std::string& unit) {
  const bool timed = Summarize(*standings[0].trips).on_time.has_value();
  std::vector<std::string> heads = {
      "method",
      "arrived",
      unit.empty() ? "mean cost" : "mean, " + unit,
      "standard error",
      "95th percentile",
      "saving"};
  if (timed) heads.insert(heads.begin() + 2, "on time");
  TextTable table("lrrrrrr");
  table.Row(heads);
  std::string notes;
  for (const auto& [name, flags, trips, saving, bound] : standings) {
    if (!trips.ok()) {
      notes +=
          fmt::format("\n{}: {}\n", name, Printable(MessageOf(trips.status())));
      continue;
    }
    const FleetStatistics fleet = Summarize(*trips);
    std::vector<std::string> row = {name, std::to_string(fleet.arrived)};
    if (timed)
      row.push_back(fleet.on_time ? ChanceText(fleet.on_time->mean) : "");
    if (const std::optional<CostStatistics>& costs = fleet.completed) {
      row.insert(row.end(), {Rounded(costs->cost.mean),
                             fmt::format("{:.3g}", costs->cost.standard_error),
                             Rounded(costs->percentile_95),
                             saving ? DescribeSaving(*saving) : ""});
    }
    table.Row(row);
  }
  return table.Text() + notes;
}

}  // namespace recourse::cli
