#include "server/access/rules.h"

#include <algorithm>
#include <array>

namespace recourse {
namespace {

using enum BearerRole;

// The busiest come first.
constexpr auto kRules = std::to_array<AccessRule>({
    {"NextHop", kVehicle},
    {"BatchNextHop", kVehicle},
    {"LookUpHops", kVehicle},
    {"StreamNextHop", kVehicle},
    // A vehicle needs the unit of cost, and what to expect of its trip.
    {"GetNetwork", kVehicle},
    {"SolvePolicy", kVehicle},

    {"ListNetworks", kOperator},
    {"DownloadNetwork", kOperator},
    {"ListNetworkVersions", kOperator},
    {"GetPolicy", kOperator},
    {"WatchPolicy", kOperator},
    {"ListPolicies", kOperator},
    {"ExportPolicyTable", kOperator},
    {"ComputeFlows", kOperator},
    {"ComputeMatrix", kOperator},
    {"SweepWaitingCost", kOperator},

    {"UploadNetwork", kOperator, true},
    {"DeleteNetwork", kOperator, true},
    {"UpdateArcs", kOperator, true},
    {"StreamUpdateArcs", kOperator, true},
    {"RollbackNetwork", kOperator, true},
    {"CreatePolicy", kOperator, true},
    {"DeletePolicy", kOperator, true},
});

}  // namespace

std::span<const AccessRule> AccessRules() { return kRules; }

const AccessRule* RuleFor(std::string_view method) {
  const auto* found = std::ranges::find(kRules, method, &AccessRule::method);
  return found == kRules.end() ? nullptr : found;
}

}  // namespace recourse
