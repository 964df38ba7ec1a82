#include "view/stress.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <queue>

#include "core/base/random.h"

namespace recourse::view {
namespace {

using Column = std::vector<double>;

struct Pivot {
  size_t node;
  Column distances;
  double nearest_to = 0;  // How many nodes have no nearer pivot.
};

Column DistancesFrom(const Neighbours& graph, size_t start) {
  Column distances(graph.size(), kInfinity);
  using Entry = std::pair<double, size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  queue.emplace(distances[start] = 0, start);
  while (!queue.empty()) {
    const auto [distance, node] = queue.top();
    queue.pop();
    if (distance > distances[node]) continue;
    for (const auto& [next, length] : graph[IdAt<NodeId>(node)]) {
      double& known = distances[Index(next)];
      if (distance + length < known)
        queue.emplace(known = distance + length, Index(next));
    }
  }
  return distances;
}

// Each is the node farthest from those before it.
std::vector<Pivot> ChoosePivots(const Neighbours& graph) {
  const size_t count = std::min(
      graph.size(), std::clamp<size_t>(2'000'000 / graph.size(), 16, 120));
  std::vector<Pivot> pivots;
  Column nearest(graph.size(), kInfinity);
  std::vector<size_t> owners(graph.size());
  while (pivots.size() < count) {
    const size_t node = std::ranges::max_element(nearest) - nearest.begin();
    Column distances = DistancesFrom(graph, node);
    for (size_t i = 0; i < graph.size(); ++i) {
      if (distances[i] >= nearest[i]) continue;
      nearest[i] = distances[i];
      owners[i] = pivots.size();
    }
    pivots.push_back({node, std::move(distances)});
  }
  for (const size_t owner : owners) ++pivots[owner].nearest_to;
  return pivots;
}

double Dot(const Column& a, const Column& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void AddTimes(double factor, const Column& other, Column& sum) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * other[i];
}

// The squared distances, less the mean of each row and of each column.
Matrix Centred(const std::vector<Pivot>& pivots) {
  Matrix columns;
  Column means(pivots[0].distances.size());
  for (const Pivot& pivot : pivots) {
    Column& column = columns.emplace_back(pivot.distances);
    const double mean = Dot(column, column) / static_cast<double>(means.size());
    for (double& cell : column) cell = cell * cell - mean;
    AddTimes(1 / static_cast<double>(pivots.size()), column, means);
  }
  for (Column& column : columns) AddTimes(-1, means, column);
  return columns;
}

// Finds the columns' main direction by power iteration, and takes it out.
Column TakeAxis(Matrix& columns, Random& random) {
  Column axis(columns[0].size());
  for (double& cell : axis) cell = random.Uniform(-1, 1);
  double strength = 0;
  for (int round = 0; round < 30; ++round) {
    Column next(axis.size());
    for (const Column& column : columns)
      AddTimes(Dot(column, axis), column, next);
    strength = std::sqrt(Dot(next, next));
    if (strength < 1e-12) return next;
    for (size_t i = 0; i < axis.size(); ++i) axis[i] = next[i] / strength;
  }
  for (Column& column : columns) AddTimes(-Dot(column, axis), axis, column);
  for (double& cell : axis) cell *= std::sqrt(std::sqrt(strength));
  return axis;
}

// Moves each node to where its neighbours and the pivots would have it.
void Relax(const Neighbours& graph, const std::vector<Pivot>& pivots,
           IdVector<NodeId, Point>& points) {
  for (const NodeId node : points.ids()) {
    const Point here = points[node];
    Point sum;
    double weights = 0;
    const auto pull = [&](const Point& other, double length, double count) {
      const double dx = here.x - other.x;
      const double dy = here.y - other.y;
      const double stretch = length / (std::sqrt(dx * dx + dy * dy) + 1e-12);
      const double weight = count / (length * length);
      sum.x += weight * (other.x + stretch * dx);
      sum.y += weight * (other.y + stretch * dy);
      weights += weight;
    };
    for (const auto& [next, length] : graph[node])
      pull(points[next], length, 1);
    for (const Pivot& pivot : pivots) {
      const double length = pivot.distances[Index(node)];
      if (length == 0) continue;
      // From afar a pivot stands for its whole region, and from close by not.
      pull(points[IdAt<NodeId>(pivot.node)], length,
           std::min(pivot.nearest_to, std::max(1.0, length * length / 4)));
    }
    points[node] = {sum.x / weights, sum.y / weights};
  }
}

}  // namespace

IdVector<NodeId, Point> LayOut(const Neighbours& graph) {
  if (graph.size() < 2) return IdVector<NodeId, Point>(graph.size());
  const std::vector<Pivot> pivots = ChoosePivots(graph);
  Random random(1);
  Matrix columns = Centred(pivots);
  const Column xs = TakeAxis(columns, random);
  const Column ys = TakeAxis(columns, random);
  Column drawn;
  for (size_t i = 0; i < graph.size(); ++i) {
    drawn.push_back(
        std::hypot(xs[i] - xs[pivots[0].node], ys[i] - ys[pivots[0].node]));
  }
  const double scale =
      Dot(drawn, pivots[0].distances) / (Dot(drawn, drawn) + 1e-12);
  IdVector<NodeId, Point> points;
  for (size_t i = 0; i < graph.size(); ++i) {
    // The noise parts nodes that the pivots cannot tell apart.
    points.push_back({scale * xs[i] + random.Uniform(-0.1, 0.1),
                      scale * ys[i] + random.Uniform(-0.1, 0.1)});
  }
  const size_t rounds =
      std::clamp<size_t>(60'000'000 / (graph.size() * pivots.size()), 5, 200);
  for (size_t round = 0; round < rounds; ++round) Relax(graph, pivots, points);
  return points;
}

}  // namespace recourse::view
