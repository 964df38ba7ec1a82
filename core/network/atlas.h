// Finds what is at a position.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/network/network.h"

namespace recourse {

// "X,Y".
std::optional<Point> ParsePoint(std::string_view text);

// Whether positions are degrees: all are in range, and not all are whole.
bool AreDegrees(std::span<const Point> points);

// On the globe, between a longitude and latitude and another.
double MetresBetween(const Point& a, const Point& b);

// Immutable. A position far outside the network is an error, as it is in other
// coordinates, or has them the wrong way round.
class Atlas {
 public:
  // `network` must outlive it.
  explicit Atlas(const Network& network);

  absl::StatusOr<NodeId> NearestNode(const Point& point) const;

  // The link that a vehicle is on. `heading` is in degrees clockwise from
  // north, which is the way of growing y.
  absl::StatusOr<Link> LinkUnder(const Point& point, double heading) const;

 private:
  class Trees;
  std::shared_ptr<const Trees> trees_;
};

}  // namespace recourse
