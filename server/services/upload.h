#pragma once

#include <functional>

#include "absl/status/statusor.h"
#include "core/network/network_builder.h"
#include "recourse/v1/network_service.pb.h"
#include "server/limits.h"

namespace recourse {

// Reads the next message. False at the end of the stream, or if it broke.
using UploadStream = std::function<bool(v1::UploadNetworkRequest&)>;

// Builds a network from the messages after `first`, which has the header, as
// they arrive.
absl::StatusOr<BuiltNetwork> ReceiveNetwork(
    const v1::UploadNetworkRequest& first, const UploadStream& stream,
    const Limits& limits);

}  // namespace recourse
