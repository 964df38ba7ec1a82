#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/base/random.h"
#include "core/base/status.h"
#include "core/network/generators/generators.h"
#include "core/network/network_builder.h"

namespace recourse {
namespace {

constexpr double kBlockMetres = 180;
constexpr int kArterialEvery = 5;

struct RoadClass {
  const char* name;
  double metres_per_second;
  double jam_probability;  // At the centre; a third of it at the edge.
  double jam_factor;
};
constexpr RoadClass kStreet = {"street", 8.3, 0.12, 3};
constexpr RoadClass kArterial = {"arterial", 13.9, 0.22, 5};
constexpr RoadClass kMotorway = {"motorway", 25, 0.15, 8};

double Rounded(double value, double parts) {
  return std::round(value * parts) / parts;
}

// Junctions lie on a jittered lattice. The arterials, the edge of town and
// every north-south street away from the river run both ways, so that whatever
// happens to the east-west streets, the town stays connected.
class City {
 public:
  explicit City(const CityOptions& options)
      : size_(options.size), random_(options.seed) {}

  absl::StatusOr<BuiltNetwork> Build() && {
    RECOURSE_RETURN_IF_ERROR(builder_.SetCostUnit("s"));
    for (int row = 0; row < size_; ++row) {
      for (int column = 0; column < size_; ++column) {
        RECOURSE_RETURN_IF_ERROR(AddJunction(row, column));
      }
    }
    for (int row = 0; row < size_; ++row) {
      for (int column = 0; column < size_; ++column) {
        if (column + 1 < size_) RECOURSE_RETURN_IF_ERROR(AddEast(row, column));
        if (row + 1 < size_) RECOURSE_RETURN_IF_ERROR(AddNorth(row, column));
      }
    }
    return std::move(builder_).Build();
  }

 private:
  absl::Status AddJunction(int row, int column) {
    const double x = (column + random_.Uniform(-0.3, 0.3)) * kBlockMetres;
    const double y = (row + random_.Uniform(-0.3, 0.3)) * kBlockMetres;
    const Point& point =
        points_.emplace_back(Point{std::round(x), std::round(y)});
    return builder_.AddNode({.id = std::to_string(row * size_ + column),
                             .x = point.x,
                             .y = point.y});
  }

  // The class of the road along row or column `line`, from `step` to the next.
  const RoadClass& ClassOf(int line, int step) const {
    const int inner = size_ / 6;
    const int outer = size_ - 1 - inner;
    if ((line == inner || line == outer) && step >= inner && step < outer) {
      return kMotorway;
    }
    const bool main = line % kArterialEvery == 0 || line == size_ - 1;
    return main ? kArterial : kStreet;
  }

  absl::Status AddEast(int row, int column) {
    const int node = row * size_ + column;
    const RoadClass& road = ClassOf(row, column);
    if (&road != &kStreet) return AddBothWays(node, node + 1, road);
    if (random_.Chance(0.15)) return absl::OkStatus();
    if (Centrality(node) < 0.6) return AddBothWays(node, node + 1, road);
    return row % 2 == 0 ? AddArc(node, node + 1, road)
                        : AddArc(node + 1, node, road);
  }

  absl::Status AddNorth(int row, int column) {
    const int node = row * size_ + column;
    const RoadClass& road = ClassOf(column, row);
    const bool river = row == size_ / 2;
    if (river && &road == &kStreet) return absl::OkStatus();
    return AddBothWays(node, node + size_, road);
  }

  absl::Status AddBothWays(int a, int b, const RoadClass& road) {
    RECOURSE_RETURN_IF_ERROR(AddArc(a, b, road));
    return AddArc(b, a, road);
  }

  absl::Status AddArc(int from, int to, const RoadClass& road) {
    const double dx = points_[from].x - points_[to].x;
    const double dy = points_[from].y - points_[to].y;
    const double free = std::sqrt(dx * dx + dy * dy) / road.metres_per_second;
    const double pressure =
        (1 + 2 * Centrality(from)) / 3 * random_.Uniform(0.7, 1.3);
    const double jam = Rounded(road.jam_probability * pressure, 100);
    const double busy = Rounded(0.3 * pressure, 100);
    return builder_.AddArc(
        {.from = std::to_string(from),
         .to = std::to_string(to),
         .costs = {Rounded(free, 10), Rounded(1.7 * free, 10),
                   Rounded(road.jam_factor * free, 10)},
         .probabilities = {Rounded(1 - busy - jam, 100), busy, jam},
         .road_class = road.name});
  }

  // 1 at the centre, and 0 at the edge.
  double Centrality(int node) const {
    const double middle = (size_ - 1) / 2.0;
    const int row = node / size_;
    return 1 -
           std::max(std::abs(row - middle), std::abs(node % size_ - middle)) /
               middle;
  }

  int size_;
  Random random_;
  NetworkBuilder builder_;
  std::vector<Point> points_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Network>> GenerateCity(
    const CityOptions& options) {
  if (options.size < 2 ||
      int64_t{options.size} * options.size > kMostGeneratedNodes) {
    return Invalid("a city has from 4 to {} junctions, not {} by {}",
                   kMostGeneratedNodes, options.size, options.size);
  }
  RECOURSE_ASSIGN_OR_RETURN(BuiltNetwork built, City(options).Build());
  return std::move(built.network);
}

}  // namespace recourse
