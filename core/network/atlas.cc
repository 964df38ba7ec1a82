#include "core/network/atlas.h"

#include <algorithm>
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/distance.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <cmath>
#include <mutex>
#include <numbers>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

namespace geometry = boost::geometry;

constexpr double kRadiansInADegree = std::numbers::pi / 180;

using Spot = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Segment = geometry::model::segment<Spot>;
template <typename T>
using Tree = geometry::index::rtree<T, geometry::index::quadratic<16>>;

}  // namespace

class Atlas::Trees {
 public:
  explicit Trees(const Network& network) : network_(network) {
    std::vector<Point> points;
    for (const NodeId node : network.nodes()) {
      const std::optional<Point> point = network.position(node);
      if (!point) continue;
      points.push_back(*point);
      least_ = {std::min(least_.x, point->x), std::min(least_.y, point->y)};
      most_ = {std::max(most_.x, point->x), std::max(most_.y, point->y)};
    }
    if (AreDegrees(points)) {
      x_scale_ = std::cos((least_.y + most_.y) / 2 * kRadiansInADegree);
    }
    std::vector<std::pair<Spot, NodeId>> spots;
    for (const NodeId node : network.nodes()) {
      if (const auto point = network.position(node)) {
        spots.emplace_back(Flat(*point), node);
      }
    }
    nodes_ = {spots.begin(), spots.end()};
  }

  absl::StatusOr<NodeId> NearestNode(const Point& point) const {
    RECOURSE_RETURN_IF_ERROR(CheckNear(point));
    return nodes_.qbegin(geometry::index::nearest(Flat(point), 1))->second;
  }

  // Among the links that run within 60 degrees of the heading, a worse heading
  // counts as up to twice the distance.
  absl::StatusOr<Link> LinkUnder(const Point& point, double heading) const {
    constexpr unsigned kCandidates = 64;
    RECOURSE_RETURN_IF_ERROR(CheckNear(point));
    std::call_once(indexed_, [this] { IndexLinks(); });
    const Spot spot = Flat(point);
    std::optional<Link> best;
    std::pair<double, double> least = {kInfinity, 0};
    for (auto at = links_.qbegin(geometry::index::nearest(spot, kCandidates));
         at != links_.qend(); ++at) {
      const auto& [start, end] = at->first;
      const double bearing = std::atan2(end.get<0>() - start.get<0>(),
                                        end.get<1>() - start.get<1>());
      const double off =
          std::abs(std::remainder(bearing / kRadiansInADegree - heading, 360));
      const std::pair score(
          geometry::distance(spot, at->first) * (1 + off / 60), off);
      if (off > 60 || score >= least) continue;
      least = score;
      best = at->second;
    }
    if (best) return *best;
    return NotFound("no open arc near {},{} runs that way", point.x, point.y);
  }

 private:
  Spot Flat(const Point& point) const { return {point.x * x_scale_, point.y}; }

  absl::Status CheckNear(const Point& point) const {
    if (nodes_.empty()) {
      return NotFound("the network has no node \"{},{}\", and no positions",
                      point.x, point.y);
    }
    const double margin =
        std::max({most_.x - least_.x, most_.y - least_.y, 0.1});
    if (std::max({least_.x - point.x, point.x - most_.x, least_.y - point.y,
                  point.y - most_.y}) <= margin) {
      return absl::OkStatus();
    }
    return NotFound(
        "the position {},{} is far outside the network, which runs from {},{} "
        "to {},{}; give the longitude or x first",
        point.x, point.y, least_.x, least_.y, most_.x, most_.y);
  }

  void IndexLinks() const {
    std::vector<std::pair<Segment, Link>> segments;
    for (const ArcId arc : network_.arcs()) {
      if (std::ranges::min(network_.costs(arc)) == kInfinity) continue;
      const std::vector<Point> points = network_.Geometry(arc);
      for (size_t i = 1; i < points.size(); ++i) {
        const Spot start = Flat(points[i - 1]);
        const Spot end = Flat(points[i]);
        if (geometry::comparable_distance(start, end) == 0) continue;
        segments.push_back({{start, end}, {arc, network_.to(arc)}});
        if (!network_.undirected(arc)) continue;
        segments.push_back({{end, start}, {arc, network_.from(arc)}});
      }
    }
    links_ = {segments.begin(), segments.end()};
  }

  const Network& network_;
  Point least_ = {kInfinity, kInfinity};
  Point most_ = {-kInfinity, -kInfinity};
  double x_scale_ = 1;
  Tree<std::pair<Spot, NodeId>> nodes_;
  mutable std::once_flag indexed_;
  mutable Tree<std::pair<Segment, Link>> links_;
};

std::optional<Point> ParsePoint(std::string_view text) {
  const std::vector<std::string_view> parts = Split(text, ',');
  if (parts.size() != 2) return std::nullopt;
  const Point point = {ParseNumber(parts[0]).value_or(kInfinity),
                       ParseNumber(parts[1]).value_or(kInfinity)};
  if (std::isinf(point.x) || std::isinf(point.y)) return std::nullopt;
  return point;
}

bool AreDegrees(std::span<const Point> points) {
  return std::ranges::all_of(points,
                             [](const Point& point) {
                               return std::abs(point.x) <= 180 &&
                                      std::abs(point.y) <= 90;
                             }) &&
         std::ranges::any_of(points, [](const Point& point) {
           return point.x != std::floor(point.x) ||
                  point.y != std::floor(point.y);
         });
}

double MetresBetween(const Point& a, const Point& b) {
  constexpr double kEarthRadius = 6'371'008.8;
  const auto haversine = [](double degrees) {
    return std::pow(std::sin(degrees * kRadiansInADegree / 2), 2);
  };
  const double angle =
      haversine(b.y - a.y) + std::cos(a.y * kRadiansInADegree) *
                                 std::cos(b.y * kRadiansInADegree) *
                                 haversine(b.x - a.x);
  return 2 * kEarthRadius * std::asin(std::sqrt(std::min(1.0, angle)));
}

Atlas::Atlas(const Network& network)
    : trees_(std::make_shared<Trees>(network)) {}

absl::StatusOr<NodeId> Atlas::NearestNode(const Point& point) const {
  return trees_->NearestNode(point);
}

absl::StatusOr<Link> Atlas::LinkUnder(const Point& point,
                                      double heading) const {
  return trees_->LinkUnder(point, heading);
}

}  // namespace recourse
