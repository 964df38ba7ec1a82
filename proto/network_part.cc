#include "proto/network_part.h"

#include <utility>
#include <vector>

#include "core/base/status.h"

namespace recourse {
namespace {

template <typename Repeated>
auto VectorOf(const Repeated& field) {
  return std::vector(field.begin(), field.end());
}

Matrix MatrixOf(
    const google::protobuf::RepeatedPtrField<v1::Distribution>& rows) {
  Matrix matrix;
  for (const v1::Distribution& row : rows) {
    matrix.push_back(VectorOf(row.probabilities()));
  }
  return matrix;
}

NodeSpec SpecOf(const v1::Node& node) {
  NodeSpec spec = {.id = node.id()};
  if (node.has_x()) spec.x = node.x();
  if (node.has_y()) spec.y = node.y();
  if (node.has_through()) spec.through = node.through();
  if (node.has_wait_cost()) spec.wait_cost = node.wait_cost();
  if (node.has_states()) {
    spec.states = {VectorOf(node.states().probabilities()),
                   MatrixOf(node.states().transitions())};
  }
  return spec;
}

ArcSpec SpecOf(const v1::Arc& arc) {
  ArcSpec spec = {.id = arc.id(),
                  .from = arc.from_node(),
                  .to = arc.to_node(),
                  .costs = VectorOf(arc.costs()),
                  .probabilities = VectorOf(arc.probabilities()),
                  .undirected = arc.undirected(),
                  .road_class = arc.road_class(),
                  .details = {.way_id = arc.way_id()}};
  if (arc.has_length()) spec.details.length = arc.length();
  for (const v1::Point& point : arc.geometry()) {
    spec.details.geometry.push_back({point.x(), point.y()});
  }
  for (const v1::Given& given : arc.given()) {
    spec.given.push_back({given.arc(), MatrixOf(given.rows())});
  }
  for (const v1::ArcPeriod& period : arc.periods()) {
    spec.periods.push_back(
        {period.period(),
         {VectorOf(period.costs()), VectorOf(period.probabilities())}});
  }
  return spec;
}

}  // namespace

absl::Status AddPart(const v1::NetworkPart& part, NetworkBuilder& builder) {
  if (!part.cost_unit().empty()) {
    RECOURSE_RETURN_IF_ERROR(builder.SetCostUnit(part.cost_unit()));
  }
  if (part.has_fading()) {
    RECOURSE_RETURN_IF_ERROR(
        At("fading", builder.SetFading(
                         {part.fading().weight(), part.fading().half_life()})));
  }
  if (!part.time_zone().empty()) builder.SetTimeZone(part.time_zone());
  for (const v1::Period& period : part.periods()) {
    RECOURSE_RETURN_IF_ERROR(
        builder.AddPeriod({period.id(), period.days(), period.hours()}));
  }
  for (const v1::Node& node : part.nodes()) {
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(SpecOf(node)));
  }
  for (const v1::Arc& arc : part.arcs()) {
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(SpecOf(arc)));
  }
  for (const v1::Scenario& scenario : part.scenarios()) {
    ScenarioSpec spec = {.id = scenario.id(),
                         .failed = VectorOf(scenario.failed())};
    if (scenario.has_probability()) spec.probability = scenario.probability();
    builder.AddScenario(std::move(spec));
  }
  for (const v1::Turn& turn : part.forbidden_turns()) {
    builder.AddForbiddenTurn(turn.first_arc(), turn.second_arc());
  }
  return builder.CheckLimits();
}

}  // namespace recourse
