// The core's types as the API's messages, and back.
#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "core/evaluation/report.h"
#include "core/policy/hop.h"
#include "recourse/v1/policy_service.pb.h"
#include "recourse/v1/routing_service.pb.h"

namespace recourse {

v1::Error ToProto(const absl::Status& error);
absl::Status FromProto(const v1::Error& error);

v1::PolicySpec ToProto(const PolicySpec& spec);
// Fails on a model or method that this release does not know.
absl::StatusOr<PolicySpec> FromProto(const v1::PolicySpec& spec);

// The message's destination is the request's, not that of `spec`.
v1::NextHopRequest ToProto(std::string_view network_id, const PolicySpec& spec,
                           const HopRequest& request);
HopRequest FromProto(const v1::NextHopRequest& request);

v1::NextHopResponse ToProto(HopAnswer answer, int64_t network_version);
absl::StatusOr<HopAnswer> FromProto(const v1::NextHopResponse& response);
absl::StatusOr<HopAnswer> FromProto(const v1::NextHopResult& result);

v1::Report ToProto(const Report& report);
absl::StatusOr<Report> FromProto(const v1::Report& report);

}  // namespace recourse
