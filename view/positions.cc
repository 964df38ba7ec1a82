#include "view/positions.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/network/atlas.h"
#include "core/network/probability.h"
#include "view/stress.h"

namespace recourse::view {
namespace {

struct Edge {
  NodeId a;
  NodeId b;
  double length;
};

Neighbours Join(size_t nodes, const std::vector<Edge>& edges) {
  return Neighbours::Group(nodes, [&](const auto& add) {
    for (const auto& [a, b, length] : edges) {
      add(a, Neighbour{b, length});
      add(b, Neighbour{a, length});
    }
  });
}

// A small network reads best with even edges. A large one is likely to be
// roads, which costs put back in shape.
std::vector<Edge> EdgesOf(const Network& network) {
  std::vector<Edge> edges;
  for (const ArcId arc : network.arcs()) {
    if (network.from(arc) == network.to(arc)) continue;
    edges.push_back({network.from(arc), network.to(arc),
                     OpenMean(network.costs(arc), network.probabilities(arc))});
  }
  if (edges.empty()) return edges;
  const auto middle = edges.begin() + std::ssize(edges) / 2;
  std::ranges::nth_element(edges, middle, {}, &Edge::length);
  const double median = middle->length;
  const bool even =
      network.node_count() <= 60 || median <= 0 || median == kInfinity;
  for (Edge& edge : edges)
    edge.length = even ? 1 : std::clamp(edge.length / median, 0.4, 4.0);
  return edges;
}

// Breadth first from the nodes in `queue`. Gives the last one reached.
template <typename Visit>
NodeId Spread(const Neighbours& graph, std::vector<NodeId> queue,
              std::vector<bool>& reached, const Visit& visit) {
  for (const NodeId node : queue) reached[Index(node)] = true;
  for (size_t i = 0; i < queue.size(); ++i) {
    for (const Neighbour& next : graph[queue[i]]) {
      if (reached[Index(next.node)]) continue;
      reached[Index(next.node)] = true;
      visit(queue[i], next.node);
      queue.push_back(next.node);
    }
  }
  return queue.back();
}

// Hangs every other component from the rim of the destination's.
Neighbours Connected(const Network& network, NodeId destination) {
  std::vector<Edge> edges = EdgesOf(network);
  const Neighbours graph = Join(network.node_count(), edges);
  std::vector<bool> reached(graph.size());
  const auto pass = [](NodeId, NodeId) {};
  const NodeId rim = Spread(graph, {destination}, reached, pass);
  for (const NodeId node : network.nodes()) {
    if (reached[Index(node)]) continue;
    edges.push_back({rim, Spread(graph, {node}, reached, pass), 1.5});
  }
  return Join(graph.size(), edges);
}

Positions LaidOut(const Network& network, NodeId destination) {
  Positions positions = {LayOut(Connected(network, destination))};
  double sum = 0;
  for (const Point& point : positions.points)
    sum += point.x - positions.points[destination].x;
  if (sum > 0) {
    for (Point& point : positions.points) point.x = -point.x;
  }
  return positions;
}

}  // namespace

Positions PositionsOf(const Network& network, NodeId destination) {
  std::vector<NodeId> placed;
  std::vector<Point> points;
  Point least = {kInfinity, kInfinity};
  Point most = {-kInfinity, -kInfinity};
  for (const NodeId node : network.nodes()) {
    const std::optional<Point> point = network.position(node);
    if (!point) continue;
    placed.push_back(node);
    points.push_back(*point);
    least = {std::min(least.x, point->x), std::min(least.y, point->y)};
    most = {std::max(most.x, point->x), std::max(most.y, point->y)};
  }
  const double extent = std::max(most.x - least.x, most.y - least.y);
  if (2 * placed.size() <= network.node_count() || extent == 0 ||
      !std::isfinite(extent)) {
    return LaidOut(network, destination);
  }
  Positions positions = {.mapped = true};
  if (AreDegrees(points))
    positions.x_scale = std::cos((least.y + most.y) * std::numbers::pi / 360);
  const double step = extent / 3 / std::sqrt(network.node_count());
  const auto beside = [&](const Point& point, NodeId node) {
    const double angle = 2.4 * Index(node);  // The golden angle.
    return Point{point.x + step * std::cos(angle),
                 point.y + step * std::sin(angle)};
  };
  for (const NodeId node : network.nodes()) {
    positions.points.push_back(
        network.position(node).value_or(beside(least, node)));
  }
  std::vector<bool> reached(network.node_count());
  Spread(Join(network.node_count(), EdgesOf(network)), placed, reached,
         [&](NodeId from, NodeId node) {
           positions.points[node] = beside(positions.points[from], node);
         });
  return positions;
}

}  // namespace recourse::view
