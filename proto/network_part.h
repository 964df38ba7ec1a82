#pragma once

#include "absl/status/status.h"
#include "core/network/network_builder.h"
#include "recourse/v1/network.pb.h"

namespace recourse {

// Adds one part of a typed upload.
absl::Status AddPart(const v1::NetworkPart& part, NetworkBuilder& builder);

}  // namespace recourse
