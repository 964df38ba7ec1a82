#include "proto/names.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

constexpr std::string_view kNetworks = "networks/";
constexpr std::string_view kPolicies = "/policies/";
constexpr size_t kLongestId = 128;

}  // namespace

absl::Status CheckNetworkId(std::string_view id) {
  const auto barred = [](unsigned char byte) {
    return byte == '/' || byte < ' ' || byte == 0x7F;
  };
  if (!id.empty() && id.size() <= kLongestId &&
      ValidUtf8Prefix(id) == id.size() && std::ranges::none_of(id, barred)) {
    return absl::OkStatus();
  }
  return Invalid(
      "{} cannot name a network: expected 1 to {} bytes of text with no slash "
      "or control character",
      Quote(id), kLongestId);
}

std::string NetworkName(std::string_view id) {
  return fmt::format("{}{}", kNetworks, id);
}

absl::StatusOr<std::string> ParseNetworkName(std::string_view name) {
  if (!name.starts_with(kNetworks)) {
    return Invalid("expected \"networks/ID\", found {}", Quote(name));
  }
  name.remove_prefix(kNetworks.size());
  RECOURSE_RETURN_IF_ERROR(CheckNetworkId(name));
  return std::string(name);
}

std::string PolicyName(const PolicyPath& path) {
  return fmt::format("{}{}{}", NetworkName(path.network), kPolicies,
                     path.policy);
}

absl::StatusOr<PolicyPath> ParsePolicyName(std::string_view name) {
  const size_t split = name.rfind(kPolicies);
  if (split == std::string_view::npos) {
    return Invalid("expected \"networks/ID/policies/ID\", found {}",
                   Quote(name));
  }
  RECOURSE_ASSIGN_OR_RETURN(std::string network,
                            ParseNetworkName(name.substr(0, split)));
  return PolicyPath{std::move(network),
                    std::string(name.substr(split + kPolicies.size()))};
}

}  // namespace recourse
