// A trip as bytes. docs/architecture.md gives the layout.
//
// A token names nodes and arcs by their ids, so it holds in any process and in
// any version of its network; what that version lacks is forgotten. It is
// untrusted: a damaged one is refused, and a forged one can mislead only the
// trip that brings it.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/network/network.h"
#include "core/policy/trip.h"

namespace recourse {

// The trip must have a destination.
std::string EncodeToken(const Trip& trip, const Network& network);

absl::StatusOr<Trip> DecodeToken(std::string_view token,
                                 const Network& network);

// The id of the trip's destination, which selects the policy.
absl::StatusOr<std::string> DestinationInToken(std::string_view token);

}  // namespace recourse
