#include "proto/analysis.h"

#include "proto/convert.h"

namespace recourse {

std::vector<v1::ComputeFlowsResponse> ToParts(const Flows& flows) {
  constexpr int kRowsInAPart = 2000;
  std::vector<v1::ComputeFlowsResponse> parts(1);
  parts[0].set_trips(flows.trips);
  parts[0].set_total_cost(flows.total_cost);
  parts[0].set_total_arcs(flows.total_arcs);
  parts[0].mutable_percentiles()->Add(flows.percentiles.begin(),
                                      flows.percentiles.end());
  parts[0].set_samples(flows.samples);
  const auto part = [&]() -> v1::ComputeFlowsResponse& {
    const bool full =
        parts.back().nodes_size() + parts.back().arcs_size() == kRowsInAPart;
    return full ? parts.emplace_back() : parts.back();
  };
  for (const NodeFlow& node : flows.nodes) {
    auto& row = *part().add_nodes();
    row.set_node(node.node);
    row.set_visits(node.visits);
    row.set_waits(node.waits);
    row.set_gave_up(node.gave_up);
  }
  for (const ArcFlow& arc : flows.arcs) {
    auto& row = *part().add_arcs();
    row.set_arc(arc.arc);
    row.set_cost(arc.cost);
    row.set_uses(arc.uses);
  }
  return parts;
}

void AddPart(const v1::ComputeFlowsResponse& part, Flows& flows) {
  flows.trips += part.trips();
  flows.total_cost += part.total_cost();
  flows.total_arcs += part.total_arcs();
  flows.samples += part.samples();
  flows.percentiles.insert(flows.percentiles.end(), part.percentiles().begin(),
                           part.percentiles().end());
  for (const auto& row : part.nodes())
    flows.nodes.push_back(
        {row.node(), row.visits(), row.waits(), row.gave_up()});
  for (const auto& row : part.arcs())
    flows.arcs.push_back({row.arc(), row.cost(), row.uses()});
}

v1::SweepWaitingCostResponse ToProto(const SweepCurve& curve) {
  v1::SweepWaitingCostResponse message;
  message.set_node(curve.node);
  if (curve.state) message.set_state(*curve.state);
  for (const SweepPiece& piece : curve.pieces) {
    auto& row = *message.add_pieces();
    row.set_start(piece.from);
    row.set_end(piece.to);
    row.set_intercept(piece.intercept);
    row.set_slope(piece.slope);
    if (piece.action) row.set_action(static_cast<v1::Action>(*piece.action));
    row.set_arc(piece.arc);
  }
  return message;
}

SweepCurve FromProto(const v1::SweepWaitingCostResponse& curve) {
  SweepCurve result = {curve.node()};
  if (curve.has_state()) result.state = curve.state();
  for (const auto& row : curve.pieces()) {
    result.pieces.push_back(
        {row.start(), row.end(), row.intercept(), row.slope(), {}, row.arc()});
    if (row.action() != v1::ACTION_UNSPECIFIED &&
        v1::Action_IsValid(row.action())) {
      result.pieces.back().action = static_cast<Action>(row.action());
    }
  }
  return result;
}

absl::StatusOr<MatrixQuery> FromProto(const v1::ComputeMatrixRequest& request) {
  RECOURSE_ASSIGN_OR_RETURN(PolicySpec spec, FromProto(request.spec()));
  return MatrixQuery{
      std::move(spec),
      {request.origins().begin(), request.origins().end()},
      {request.destinations().begin(), request.destinations().end()}};
}

v1::ComputeMatrixResponse ToProto(const MatrixColumn& column) {
  v1::ComputeMatrixResponse message;
  message.mutable_costs()->Add(column.costs.begin(), column.costs.end());
  message.mutable_standard_errors()->Add(column.standard_errors.begin(),
                                         column.standard_errors.end());
  return message;
}

MatrixColumn FromProto(const v1::ComputeMatrixResponse& column) {
  return {{column.costs().begin(), column.costs().end()},
          {column.standard_errors().begin(), column.standard_errors().end()}};
}

}  // namespace recourse
