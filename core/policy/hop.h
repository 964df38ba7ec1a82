// One question from a vehicle and its answer, in the ids that users know.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/policy/policy.h"

namespace recourse {

inline constexpr int kLongestRouteAhead = 10'000;

// The fields are described in proto/recourse/v1/routing_service.proto.
struct HopRequest {
  std::string destination;  // Where empty, the token's.
  std::string at;
  std::vector<std::pair<std::string, double>> costs;
  std::optional<int> state;
  std::string came_by;
  std::optional<double> paid;
  std::string token;  // Empty at the start of a trip.
  int route_ahead = 0;
  bool failed = false;
  std::optional<double> heading;
  bool geometry = false;
  bool alternatives = false;
  std::optional<double> elapsed;
  std::optional<double> deadline;
  std::optional<double> time;  // In seconds since 1970.
};

struct Step {
  std::string arc;
  std::string to;
  std::vector<Point> geometry;
};

struct HopAlternative {
  Action action = Action::kNoRoute;
  Step step;
  double expected_cost = kInfinity;
  std::optional<double> on_time;
};

struct HopAnswer {
  Action action = Action::kNoRoute;
  Step step;  // For kGo.
  double expected_cost = kInfinity;
  bool off_model = false;
  std::vector<Step> route_ahead;
  std::string token;
  // Where the request gave a position: what that was taken to be.
  std::string at;
  std::string came_by;
  std::vector<HopAlternative> alternatives;
  bool stale = false;  // From a server whose table lags behind an update.
  std::optional<double> on_time;
  std::optional<double> elapsed;  // Where the policy keeps time.
};

// Whether an arc is known to be closed, whatever the policy or the vehicle
// holds. It may be empty.
using KnownClosed = std::function<bool(ArcId)>;

// Makes the observation show such closures among the arcs out of its node.
// Returns whether there were any.
bool ShowClosures(const Network& network, const KnownClosed& closed,
                  Observation& observation);

// The arc of this id, which must lead to the node.
absl::StatusOr<ArcId> ArcInto(const Network& network, std::string_view id,
                              NodeId at);

// The destination whose policy must answer the request.
absl::StatusOr<std::string> DestinationOf(const HopRequest& request);

// Checks the request, which is untrusted, and answers it. Errors name the
// field.
absl::StatusOr<HopAnswer> AnswerHop(const Policy& policy,
                                    const HopRequest& request,
                                    const Progress& progress = {},
                                    const KnownClosed& closed = {});

// The same, but gives nothing where the answer takes more than a look-up.
std::optional<absl::StatusOr<HopAnswer>> AnswerHopQuickly(
    const Policy& policy, const HopRequest& request,
    const KnownClosed& closed = {});

}  // namespace recourse
