#include "core/base/status.h"
#include "core/formats/json_writer.h"
#include "core/formats/network_json.h"
#include "core/network/schedule.h"

namespace recourse {
namespace {

void Write(const Network& network, NodeId node, JsonWriter& json) {
  json.BeginObject().Field("id", network.id(node));
  if (const std::optional<Point> point = network.position(node)) {
    json.Field("x", point->x).Field("y", point->y);
  }
  if (!network.through(node)) json.Field("through", false);
  if (network.wait_cost(node) < kInfinity) {
    json.Field("wait_cost", network.wait_cost(node));
  }
  if (const NodeStates* states = network.states(node)) {
    json.Key("states").BeginObject();
    if (states->probabilities_stated) {
      json.Field("probabilities", states->probabilities);
    }
    json.FieldIfAny("transitions", states->transitions).EndObject();
  }
  json.EndObject();
}

void Write(const Network& network, ArcId arc, JsonWriter& json) {
  json.BeginObject()
      .Field("id", network.id(arc))
      .Field("from", network.id(network.from(arc)))
      .Field("to", network.id(network.to(arc)))
      .Field("costs", network.costs(arc))
      .FieldIfAny("probabilities", network.stated_probabilities(arc))
      .FieldIfAny("road_class", network.road_class(arc));
  if (network.undirected(arc)) json.Field("undirected", true);
  if (const ArcDetails* details = network.details(arc)) {
    json.Field("length", details->length).FieldIfAny("way_id", details->way_id);
    AddGeometry(details->geometry, json);
  }
  if (!network.given(arc).empty()) {
    json.Key("given").BeginList();
    for (const Given& given : network.given(arc)) {
      json.BeginObject().Field("arc", network.id(given.arc));
      json.Field("rows", given.rows).EndObject();
    }
    json.EndList();
  }
  if (!network.periods(arc).empty()) {
    json.Key("periods").BeginList();
    for (const auto& [period, outcomes] : network.periods(arc)) {
      json.BeginObject()
          .Field("period", network.schedule()->periods()[period].id)
          .Field("costs", outcomes.costs)
          .FieldIfAny("probabilities", outcomes.probabilities)
          .EndObject();
    }
    json.EndList();
  }
  json.EndObject();
}

void Write(const Network& /*network*/, const Period& period, JsonWriter& json) {
  json.BeginObject()
      .Field("id", period.id)
      .FieldIfAny("days", period.days)
      .FieldIfAny("hours", period.hours)
      .EndObject();
}

void Write(const Network& network, const Scenario& scenario, JsonWriter& json) {
  const size_t index = &scenario - network.scenarios().data();
  std::vector<std::string_view> failed;
  failed.reserve(scenario.failed.size());
  for (const ArcId arc : scenario.failed) failed.push_back(network.id(arc));
  json.BeginObject()
      .Field("id", scenario.id)
      .Field("probability", network.scenario_probabilities()[index])
      .FieldIfAny("failed", failed)
      .EndObject();
}

void Write(const Network& network, const Turn& turn, JsonWriter& json) {
  json.BeginList().Value(network.id(turn.first));
  json.Value(network.id(turn.second)).EndList();
}

}  // namespace

void AddGeometry(std::span<const Point> points, JsonWriter& json) {
  if (points.empty()) return;
  json.Key("geometry").BeginList();
  for (const Point& point : points) {
    json.BeginList().Value(point.x).Value(point.y).EndList();
  }
  json.EndList();
}

absl::Status WriteNetworkJson(const Network& network, const ByteSink& sink) {
  constexpr size_t kFlushBytes = size_t{1} << 18;
  JsonWriter json;
  const auto list = [&](std::string_view key, auto items) -> absl::Status {
    if (items.empty() && key != "arcs") return absl::OkStatus();
    json.NewLine().Key(key).BeginList();
    for (const auto& item : items) {
      Write(network, item, json.NewLine());
      if (json.size() < kFlushBytes) continue;
      RECOURSE_RETURN_IF_ERROR(sink(json.Take()));
    }
    json.EndList();
    return absl::OkStatus();
  };
  json.BeginObject()
      .Field("format_version", kNetworkFormatVersion)
      .FieldIfAny("cost_unit", network.cost_unit());
  if (const Fading& fading = network.fading(); fading != Fading()) {
    json.Key("fading")
        .BeginObject()
        .Field("weight", fading.weight)
        .Field("half_life", fading.half_life)
        .EndObject();
  }
  if (const Schedule* schedule = network.schedule()) {
    json.Field("time_zone", schedule->zone_name());
    RECOURSE_RETURN_IF_ERROR(list("periods", std::span(schedule->periods())));
  }
  RECOURSE_RETURN_IF_ERROR(list("nodes", network.nodes()));
  RECOURSE_RETURN_IF_ERROR(list("arcs", network.arcs()));
  RECOURSE_RETURN_IF_ERROR(list("scenarios", network.scenarios()));
  RECOURSE_RETURN_IF_ERROR(list("forbidden_turns", network.forbidden_turns()));
  return sink(json.EndObject().Take() + "\n");
}

}  // namespace recourse
