#include "client/cli/fleet.h"

#include "client/cli/describe.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse::cli {
namespace {

std::string_view EndOf(const TripResult& trip) {
  const bool stopped = trip.end == Action::kGo || trip.end == Action::kWait;
  return stopped ? "stopped" : NameOf(trip.end);
}

std::string DescribeTrace(const TripResult& trip) {
  TextTable table("lllrr");
  table.Row({"at", "sees", "decision", "pays", "expects"});
  for (const auto& [request, answer, paid] : trip.trace) {
    std::string seen;
    for (const auto& [arc, cost] : request.costs) {
      seen +=
          fmt::format("{}{}: {}", seen.empty() ? "" : ", ", arc, Rounded(cost));
    }
    if (request.failed) seen = "it failed";
    table.Row({request.at, answer.action == Action::kArrived ? "" : seen,
               DecisionText(answer.action, answer.step), Rounded(paid),
               Rounded(answer.expected_cost)});
  }
  return table.Text();
}

}  // namespace

absl::StatusOr<std::vector<TripResult>> DriveFleet(
    Backend& backend, const Network& network, const PolicySpec& spec,
    Model world, const SimulationOptions& options) {
  PolicySpec resolved = spec;
  resolved.model = world;
  return Simulate(
      network, resolved,
      [&](std::span<const HopRequest> requests) {
        return backend.NextHops(spec, requests);
      },
      options,
      ProgressLine(fmt::format("driving {}", NameOf(spec.method))).progress());
}

void Add(const FleetStatistics& fleet, JsonWriter& json) {
  json.Field("arrived", fleet.arrived)
      .Field("gave_up", fleet.gave_up)
      .Field("no_route", fleet.no_route)
      .Field("stopped", fleet.stopped);
  if (fleet.on_time) {
    json.Field("on_time_share", fleet.on_time->mean)
        .Field("on_time_standard_error", fleet.on_time->standard_error);
  }
  if (!fleet.completed) return;
  json.Field("mean_cost", fleet.completed->cost.mean)
      .Field("standard_error", fleet.completed->cost.standard_error)
      .Field("median", fleet.completed->median)
      .Field("percentile_90", fleet.completed->percentile_90)
      .Field("percentile_95", fleet.completed->percentile_95)
      .Field("percentile_99", fleet.completed->percentile_99)
      .Field("mean_steps", fleet.completed->mean_steps);
}

void AddSaving(const std::optional<Sampled>& saving, JsonWriter& json) {
  if (!saving) return;
  json.Field("saving", saving->mean)
      .Field("saving_standard_error", saving->standard_error);
}

void AddTraces(std::span<const TripResult> trips, JsonWriter& json) {
  json.Key("traces").BeginList();
  for (const TripResult& trip : trips) {
    json.BeginObject().Field("end", EndOf(trip)).Field("cost", trip.cost);
    json.Key("steps").BeginList();
    for (const auto& [request, answer, paid] : trip.trace) {
      json.BeginObject().Field("at", request.at).Key("costs").BeginObject();
      for (const auto& [arc, cost] : request.costs) json.Field(arc, cost);
      Add(answer, json.EndObject().Field("state", request.state));
      if (request.failed) json.Field("failed", true);
      json.Field("paid", paid).EndObject();
    }
    json.EndList().EndObject();
  }
  json.EndList();
}

std::string DescribeTraces(std::span<const TripResult> trips) {
  std::string text;
  for (size_t i = 0; i < trips.size(); ++i) {
    text += fmt::format("Trip {}: {} after {}, at a cost of {}\n{}\n", i + 1,
                        EndOf(trips[i]), Count(trips[i].steps, "step"),
                        Rounded(trips[i].cost), DescribeTrace(trips[i]));
  }
  return text;
}

std::string DescribeSaving(const Sampled& saving) {
  if (saving.standard_error == kInfinity) return Percent(saving.mean);
  return Percent(saving.mean) + " ± " + Percent(saving.standard_error);
}

}  // namespace recourse::cli
