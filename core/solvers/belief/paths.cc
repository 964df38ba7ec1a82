#include "core/solvers/belief/paths.h"

#include <cmath>
#include <deque>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

using Successors = IdVector<VertexId, Edge>;

// A place on a cycle of successors, or kNo.
VertexId FindCycle(const Successors& successors) {
  IdVector<VertexId, VertexId> walked_from(successors.size(), kNo<VertexId>);
  for (const VertexId start : successors.ids()) {
    VertexId at = start;
    for (; at != kNo<VertexId> && walked_from[at] == kNo<VertexId>;
         at = successors[at].head) {
      walked_from[at] = start;
    }
    if (at != kNo<VertexId> && walked_from[at] == start) return at;
  }
  return kNo<VertexId>;
}

absl::Status ShowCycle(const Roads& roads, std::span<const double> lengths,
                       const Successors& successors, VertexId start) {
  constexpr int kMostShown = 12;
  const Network& network = roads.network();
  std::string nodes = Quote(network.id(roads.places().node(start)));
  std::string arcs;
  double total = 0;
  int count = 0;
  for (VertexId at = start; count == 0 || at != start; ++count) {
    const Edge& edge = successors[at];
    total += lengths[Index(edge.arc)];
    at = edge.head;
    if (count == kMostShown) nodes += " ...";
    if (count >= kMostShown) continue;
    nodes += " -> " + Quote(network.id(roads.places().node(at)));
    arcs += (count == 0 ? "" : ", ") + Quote(network.id(edge.arc));
  }
  return Invalid(
      "the cost is unbounded on the negative cycle {}, by the arcs {}, which "
      "costs {:g}",
      nodes, arcs, total);
}

}  // namespace

void Explorer::Reset() {
  if (marks_.empty()) {
    marks_.resize(course_.roads().size());
    work_.Add(std::ssize(marks_));
  }
  for (const VertexId place : reached_) marks_[place] = {};
  reached_.clear();
  queue_.clear();
}

Route Explorer::RouteTo(VertexId place) const {
  Route route = {.length = marks_[place].distance};
  for (; marks_[place].by.arc != kNo<ArcId>; place = marks_[place].by.tail) {
    route.edges.push_back(marks_[place].by);
  }
  std::ranges::reverse(route.edges);
  return route;
}

void MeasureDistances(const Course& course, std::span<const double> lengths,
                      const PlaceValues& potentials, double price,
                      PlaceValues& distances) {
  const Roads& roads = course.roads();
  const bool negative = !potentials.empty();
  VertexHeap heap(roads.size());
  IdVector<VertexId, uint8_t> settled(roads.size());
  const auto offer = [&](VertexId place, double distance) {
    distances[place] = distance;
    heap.Offer(place, negative ? distance - potentials[place] : distance);
  };
  distances.assign(roads.size(), price);
  for (const VertexId place : roads.all()) {
    if (course.Arrives(place)) {
      offer(place, 0);
    } else if (negative && price < kInfinity && !course.Barred(place)) {
      offer(place, price);  // It may pay to collect a gain, and then give up.
    }
  }
  while (!heap.empty()) {
    const VertexId place = heap.Pop().vertex;
    settled[place] = 1;
    for (const Edge& edge : roads.in(place)) {
      const double through = lengths[Index(edge.arc)] + distances[place];
      if (through < distances[edge.tail] && settled[edge.tail] == 0 &&
          !course.Arrives(edge.tail)) {
        offer(edge.tail, through);
      }
    }
  }
}

absl::StatusOr<PlaceValues> FindPotentials(const Roads& roads,
                                           std::span<const double> lengths,
                                           const Progress& progress) {
  PlaceValues potentials(roads.size(), 0);
  Successors successors(roads.size());
  IdVector<VertexId, bool> queued(roads.size(), true);
  std::deque<VertexId> queue;
  for (const VertexId place : roads.all()) queue.push_back(place);
  for (size_t scans = 1; !queue.empty(); ++scans) {
    const VertexId place = queue.front();
    queue.pop_front();
    queued[place] = false;
    for (const Edge& edge : roads.in(place)) {
      const double length = lengths[Index(edge.arc)];
      // Costs that sum to zero as typed may sum to a little less as doubles.
      const double rounding = 1e-13 * (std::abs(length) - potentials[place]);
      const double through = length + potentials[place];
      if (through + rounding >= potentials[edge.tail]) continue;
      potentials[edge.tail] = through;
      successors[edge.tail] = edge;
      if (!queued[edge.tail]) queue.push_back(edge.tail);
      queued[edge.tail] = true;
    }
    if (scans % roads.size() != 0) continue;
    RECOURSE_RETURN_IF_ERROR(progress.Report(0));
    if (const VertexId start = FindCycle(successors); start != kNo<VertexId>) {
      return ShowCycle(roads, lengths, successors, start);
    }
  }
  return potentials;
}

PlaceValues WithoutInfinities(PlaceValues distances) {
  double most = 0;
  for (const double distance : distances) {
    if (distance < kInfinity) most = std::max(most, distance);
  }
  for (double& distance : distances) distance = std::min(distance, most);
  return distances;
}

}  // namespace recourse
