#pragma once

#include <grpcpp/support/status.h>

#include "absl/status/status.h"

namespace recourse {

// Where the error names a field, the details hold a google.rpc.BadRequest.
grpc::Status ToGrpc(const absl::Status& status);

absl::Status FromGrpc(const grpc::Status& status);

}  // namespace recourse
