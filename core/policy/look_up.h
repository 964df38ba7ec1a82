// Many decisions at once, for vehicles that keep no token: each is answered as
// the start of a trip. The fields are described in routing_service.proto.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/policy/hop.h"

namespace recourse {

inline constexpr size_t kLargestLookUp = 50'000;

struct LookUps {
  std::vector<std::string_view> at;
  std::vector<std::string_view> came_by;  // Empty, or one for each vehicle.
  std::span<const double> costs;    // Empty, or one for each arc out of each.
  std::span<const double> elapsed;  // Empty, or one for each vehicle.
};

struct LookedUp {
  std::vector<Action> actions;
  std::vector<uint32_t> arcs;  // Among those out of the node.
  std::vector<double> expected_costs;
  std::vector<uint32_t> off_model;  // The vehicles that are.
  bool stale = false;
  std::vector<double> on_time;  // Empty without a deadline or a latest arrival.
};

// The request is untrusted, and fails as a whole.
absl::StatusOr<LookedUp> LookUpHops(const Policy& policy,
                                    const LookUps& request,
                                    const Progress& progress = {},
                                    const KnownClosed& closed = {});

}  // namespace recourse
