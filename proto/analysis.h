// Flows, sweeps and matrices as the API's messages, and back.
#pragma once

#include <vector>

#include "core/evaluation/flows.h"
#include "core/evaluation/matrix.h"
#include "core/solvers/redraw/sweep.h"
#include "recourse/v1/analysis.pb.h"

namespace recourse {

// Each part fits in a message.
std::vector<v1::ComputeFlowsResponse> ToParts(const Flows& flows);
void AddPart(const v1::ComputeFlowsResponse& part, Flows& flows);

v1::SweepWaitingCostResponse ToProto(const SweepCurve& curve);
SweepCurve FromProto(const v1::SweepWaitingCostResponse& curve);

absl::StatusOr<MatrixQuery> FromProto(const v1::ComputeMatrixRequest& request);
v1::ComputeMatrixResponse ToProto(const MatrixColumn& column);
MatrixColumn FromProto(const v1::ComputeMatrixResponse& column);

}  // namespace recourse
