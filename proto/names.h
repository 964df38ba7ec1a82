// The API's resource names, and where it is served unless told otherwise.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace recourse {

inline constexpr std::string_view kDefaultAddress = "127.0.0.1:50051";

// The most requests in one BatchNextHop call.
inline constexpr int kLargestBatch = 1000;

absl::Status CheckNetworkId(std::string_view id);

// "networks/ID", and back.
std::string NetworkName(std::string_view id);
absl::StatusOr<std::string> ParseNetworkName(std::string_view name);

// "networks/ID/policies/ID", and back.
struct PolicyPath {
  std::string network;
  std::string policy;
};
std::string PolicyName(const PolicyPath& path);
absl::StatusOr<PolicyPath> ParsePolicyName(std::string_view name);

}  // namespace recourse
