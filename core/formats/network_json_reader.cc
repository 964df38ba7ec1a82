#include <set>
#include <string>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/json_parser.h"
#include "core/formats/network_json.h"

namespace recourse {

// JsonObject finds these by their argument's namespace, so they cannot be in
// the unnamed one.
static absl::Status Read(const JsonValue& json, StatesSpec& states) {
  return JsonObject(json, {"probabilities", "transitions"})
      .Get("probabilities", states.probabilities)
      .Get("transitions", states.transitions)
      .status();
}

static absl::Status Read(const JsonValue& json, GivenSpec& given) {
  return JsonObject(json, {"arc", "rows"})
      .Get("arc", given.arc)
      .Get("rows", given.rows)
      .status();
}

static absl::Status Read(const JsonValue& json, ArcPeriodSpec& spec) {
  return JsonObject(json, {"period", "costs", "probabilities"})
      .Get("period", spec.period)
      .Get("costs", spec.outcomes.costs)
      .Get("probabilities", spec.outcomes.probabilities)
      .status();
}

static absl::Status Read(const JsonValue& json, Point& point) {
  if (json.kind != JsonValue::Kind::kList || json.items.size() != 2) {
    return Expected("a position [x, y]", json);
  }
  RECOURSE_RETURN_IF_ERROR(Read(json.items[0], point.x));
  return Read(json.items[1], point.y);
}

namespace {

// Puts the item's id before an error, where it has one.
absl::Status InItem(std::string_view kind, const JsonValue& json,
                    const absl::Status& status) {
  if (status.ok()) return status;
  const JsonValue* id = json.Find("id");
  if (id == nullptr) return At(kind, status);
  return At(fmt::format("{} {}", kind, Quote(id->text)), status);
}

absl::Status ReadNode(const JsonValue& json, NetworkBuilder& builder) {
  NodeSpec node;
  RECOURSE_RETURN_IF_ERROR(InItem(
      "node", json,
      JsonObject(json, {"id", "x", "y", "through", "wait_cost", "states"})
          .Get("id", node.id)
          .Get("x", node.x)
          .Get("y", node.y)
          .Get("through", node.through)
          .Get("wait_cost", node.wait_cost)
          .Get("states", node.states)
          .status()));
  return builder.AddNode(std::move(node));
}

absl::Status ReadArc(const JsonValue& json, NetworkBuilder& builder) {
  ArcSpec arc;
  RECOURSE_RETURN_IF_ERROR(
      InItem("arc", json,
             JsonObject(json, {"id", "from", "to", "costs", "probabilities",
                               "undirected", "given", "periods", "road_class",
                               "length", "way_id", "geometry"})
                 .Get("id", arc.id)
                 .Get("from", arc.from)
                 .Get("to", arc.to)
                 .Get("costs", arc.costs)
                 .Get("probabilities", arc.probabilities)
                 .Get("undirected", arc.undirected)
                 .Get("given", arc.given)
                 .Get("periods", arc.periods)
                 .Get("road_class", arc.road_class)
                 .Get("length", arc.details.length)
                 .Get("way_id", arc.details.way_id)
                 .Get("geometry", arc.details.geometry)
                 .status()));
  return builder.AddArc(std::move(arc));
}

absl::Status ReadScenario(const JsonValue& json, NetworkBuilder& builder) {
  ScenarioSpec scenario;
  RECOURSE_RETURN_IF_ERROR(
      InItem("scenario", json,
             JsonObject(json, {"id", "probability", "failed"})
                 .Get("id", scenario.id)
                 .Get("probability", scenario.probability)
                 .Get("failed", scenario.failed)
                 .status()));
  builder.AddScenario(std::move(scenario));
  return builder.CheckLimits();
}

absl::Status ReadPeriod(const JsonValue& json, NetworkBuilder& builder) {
  Period period;
  RECOURSE_RETURN_IF_ERROR(InItem("period", json,
                                  JsonObject(json, {"id", "days", "hours"})
                                      .Get("id", period.id)
                                      .Get("days", period.days)
                                      .Get("hours", period.hours)
                                      .status()));
  return builder.AddPeriod(std::move(period));
}

absl::Status ReadTurn(const JsonValue& json, NetworkBuilder& builder) {
  std::vector<std::string> arcs;
  RECOURSE_RETURN_IF_ERROR(At("forbidden turn", Read(json, arcs)));
  if (arcs.size() != 2) {
    return Invalid("forbidden turn: expected the ids of two arcs, found {}",
                   arcs.size());
  }
  builder.AddForbiddenTurn(std::move(arcs[0]), std::move(arcs[1]));
  return builder.CheckLimits();
}

absl::Status CheckTopKey(std::string_view key) {
  return CheckKey(key,
                  {"format_version", "cost_unit", "fading", "nodes", "arcs",
                   "scenarios", "forbidden_turns", "time_zone", "periods"});
}

absl::Status ReadItem(std::string_view key, const JsonValue& item,
                      NetworkBuilder& builder) {
  if (key == "arcs") return ReadArc(item, builder);
  if (key == "nodes") return ReadNode(item, builder);
  if (key == "scenarios") return ReadScenario(item, builder);
  if (key == "forbidden_turns") return ReadTurn(item, builder);
  if (key == "periods") return ReadPeriod(item, builder);
  if (key == "fading")
    return Invalid("fading: expected an object, found a list");
  return CheckTopKey(key);
}

absl::Status ReadMember(const JsonValue& member, NetworkBuilder& builder) {
  if (member.key == "format_version") {
    double version = 0;
    RECOURSE_RETURN_IF_ERROR(Read(member, version));
    if (version == kNetworkFormatVersion) return absl::OkStatus();
    return Invalid("this release reads version {}, not {}",
                   kNetworkFormatVersion, version);
  }
  if (member.key == "cost_unit") {
    std::string unit;
    RECOURSE_RETURN_IF_ERROR(Read(member, unit));
    return builder.SetCostUnit(std::move(unit));
  }
  if (member.key == "time_zone") {
    std::string zone;
    RECOURSE_RETURN_IF_ERROR(Read(member, zone));
    builder.SetTimeZone(std::move(zone));
    return absl::OkStatus();
  }
  if (member.key == "fading") {
    Fading fading;
    RECOURSE_RETURN_IF_ERROR(JsonObject(member, {"weight", "half_life"})
                                 .Get("weight", fading.weight)
                                 .Get("half_life", fading.half_life)
                                 .status());
    return builder.SetFading(fading);
  }
  if (member.kind != JsonValue::Kind::kList) return Expected("a list", member);
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadNetworkJson(TextReader& reader, NetworkBuilder& builder) {
  std::set<std::string> keys;
  const auto item = [&](std::string_view key, const JsonValue& json) {
    return ReadItem(key, json, builder);
  };
  const auto member = [&](const JsonValue& json) -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(CheckTopKey(json.key));
    if (json.kind == JsonValue::Kind::kNull) return absl::OkStatus();
    if (!keys.insert(json.key).second) {
      return Invalid("the key {} is there twice", Quote(json.key));
    }
    return At(json.key, ReadMember(json, builder));
  };
  RECOURSE_RETURN_IF_ERROR(
      ParseJson(reader, {item, member, builder.limits().nesting}));
  if (!keys.contains("arcs")) return Invalid("the key \"arcs\" is missing");
  return absl::OkStatus();
}

}  // namespace recourse
