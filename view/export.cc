#include "view/export.h"

#include <map>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/json_writer.h"
#include "core/formats/table/cells.h"
#include "core/network/atlas.h"

namespace recourse::view {
namespace {

class FeatureCollection {
 public:
  explicit FeatureCollection(const Network& network) : network_(network) {
    json_.BeginObject().Field("type", "FeatureCollection");
    json_.FieldIfAny("cost_unit", network.cost_unit());
    json_.Key("features").BeginList();
  }

  // These leave the feature's properties open, until End.
  JsonWriter& Begin(NodeId node) {
    const std::optional<Point> point = network_.position(node);
    return Begin(point ? std::vector{*point} : std::vector<Point>())
        .Field("node", network_.id(node));
  }
  JsonWriter& Begin(ArcId arc) {
    return Begin(network_.Geometry(arc))
        .Field("arc", network_.id(arc))
        .Field("from", network_.id(network_.from(arc)))
        .Field("to", network_.id(network_.to(arc)));
  }
  void End() { json_.EndObject().EndObject(); }

  std::string Take() { return json_.EndList().EndObject().Take() + '\n'; }

 private:
  JsonWriter& Begin(const std::vector<Point>& points) {
    json_.NewLine().BeginObject().Field("type", "Feature").Key("geometry");
    if (points.empty())
      return json_.Raw("null").Key("properties").BeginObject();
    const bool line = points.size() > 1;
    json_.BeginObject().Field("type", line ? "LineString" : "Point");
    json_.Key("coordinates");
    if (line) json_.BeginList();
    for (const auto& [x, y] : points)
      json_.BeginList().Value(x).Value(y).EndList();
    if (line) json_.EndList();
    return json_.EndObject().Key("properties").BeginObject();
  }

  const Network& network_;
  JsonWriter json_;
};

}  // namespace

std::string TableAsCsv(NodeValues table) {
  std::string text = "node,value\n";
  for (const auto& [node, value] : table)
    text += fmt::format("{},{}\n", CsvText(node), FormatNumber(value));
  return text;
}

std::string FlowsAsCsv(const Flows& flows) {
  std::string text = "kind,id,cost,flow\n";
  for (const NodeFlow& node : flows.nodes) {
    for (const auto& [kind, flow] : {std::pair{"visits", node.visits},
                                     {"waits", node.waits},
                                     {"gave_up", node.gave_up}}) {
      if (flow > 0)
        text += fmt::format("{},{},,{}\n", kind, CsvText(node.node), flow);
    }
  }
  for (const ArcFlow& arc : flows.arcs) {
    text +=
        fmt::format("uses,{},{},{}\n", CsvText(arc.arc), arc.cost, arc.uses);
  }
  return text;
}

absl::StatusOr<std::string> TableAsGeoJson(const Network& network,
                                           NodeValues table) {
  FeatureCollection features(network);
  for (const auto& [id, value] : table) {
    RECOURSE_ASSIGN_OR_RETURN(const NodeId node, network.GetNode(id));
    features.Begin(node).Field("value", value);
    features.End();
  }
  return features.Take();
}

absl::StatusOr<std::string> FlowsAsGeoJson(const Network& network,
                                           const Flows& flows) {
  struct Total {
    double uses = 0;
    double cost = 0;
  };
  std::map<ArcId, Total> totals;
  for (const ArcFlow& flow : flows.arcs) {
    RECOURSE_ASSIGN_OR_RETURN(const ArcId arc, network.GetArc(flow.arc));
    totals[arc].uses += flow.uses;
    totals[arc].cost += flow.uses * flow.cost;
  }
  FeatureCollection features(network);
  for (const auto& [arc, total] : totals) {
    features.Begin(arc)
        .Field("uses", total.uses)
        .Field("mean_cost", total.cost / total.uses);
    features.End();
  }
  for (const NodeFlow& flow : flows.nodes) {
    RECOURSE_ASSIGN_OR_RETURN(const NodeId node, network.GetNode(flow.node));
    features.Begin(node)
        .Field("visits", flow.visits)
        .Field("waits", flow.waits)
        .Field("gave_up", flow.gave_up);
    features.End();
  }
  return features.Take();
}

std::vector<std::string> GeoJsonWarnings(const Network& network) {
  std::vector<Point> points;
  for (const NodeId node : network.nodes()) {
    if (const auto point = network.position(node)) points.push_back(*point);
  }
  std::vector<std::string> warnings;
  if (points.size() < network.node_count()) {
    warnings.push_back(
        fmt::format("the geometry is null for {} without a position",
                    Count(network.node_count() - points.size(), "node")));
  }
  if (!points.empty() && !AreDegrees(points)) {
    warnings.emplace_back(
        "the positions are not longitudes and latitudes; they are written as "
        "they are, so tell your map their coordinate system");
  }
  return warnings;
}

}  // namespace recourse::view
