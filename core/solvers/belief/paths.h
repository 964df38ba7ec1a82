// Shortest paths on a Course. `length(arc)` is Infinity for an arc that may
// not be taken. Each place is settled once, so every search ends, whatever the
// lengths; it is exact where the potentials leave no arc below zero.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <tuple>
#include <vector>

#include "core/solvers/belief/roads.h"
#include "core/solvers/graph/vertex_heap.h"
#include "core/solvers/work.h"

namespace recourse {

struct Route {
  std::vector<Edge> edges;
  double length = kInfinity;  // Infinity where there is no route.
};

enum class Onward : uint8_t { kExpand, kSkip, kStop };

// A* from a place. It holds scratch space, and is not re-entrant.
class Explorer {
 public:
  // Both must outlive it.
  Explorer(const Course& course, Work& work) : course_(course), work_(work) {}

  // Calls `visit(place, distance, distance + potential(place))` in order of
  // the latter, and goes on as that says. It never leaves the destination.
  template <typename Length, typename Potential, typename Visit>
  void Explore(VertexId from, const Length& length, const Potential& potential,
               const Visit& visit) {
    Reset();
    Reach({.head = from}, 0, potential);
    while (!queue_.empty()) {
      std::ranges::pop_heap(queue_, std::greater<>());
      const auto [total, nearness, place] = queue_.back();
      queue_.pop_back();
      Mark& mark = marks_[place];
      if (std::exchange(mark.settled, true)) continue;
      const Onward onward = visit(place, mark.distance, total);
      if (onward == Onward::kStop) return;
      if (onward == Onward::kSkip || course_.Arrives(place)) continue;
      const std::span<const Edge> edges = course_.roads().out(place);
      work_.Add(4 + 3 * std::ssize(edges));
      for (const Edge& edge : edges) {
        if (marks_[edge.head].settled || course_.Barred(edge.head)) continue;
        Reach(edge, mark.distance + length(edge.arc), potential);
      }
    }
  }

  // The shortest route to a place for which `is_goal` holds.
  template <typename Length, typename Potential, typename IsGoal>
  Route Find(VertexId from, const Length& length, const Potential& potential,
             const IsGoal& is_goal) {
    Route route;
    Explore(from, length, potential, [&](VertexId place, double, double) {
      if (!is_goal(place)) return Onward::kExpand;
      route = RouteTo(place);
      return Onward::kStop;
    });
    return route;
  }

 private:
  struct Mark {
    double distance = kInfinity;
    double potential = 0;
    Edge by;
    bool settled = false;
  };

  void Reset();
  Route RouteTo(VertexId place) const;

  template <typename Potential>
  void Reach(const Edge& edge, double distance, const Potential& potential) {
    Mark& mark = marks_[edge.head];
    if (distance >= mark.distance) return;
    if (mark.distance == kInfinity) {
      reached_.push_back(edge.head);
      mark.potential = potential(edge.head);
    }
    mark.distance = distance;
    mark.by = edge;
    if (mark.potential == kInfinity) return;
    queue_.emplace_back(distance + mark.potential, mark.potential, edge.head);
    std::ranges::push_heap(queue_, std::greater<>());
  }

  const Course& course_;
  Work& work_;
  IdVector<VertexId, Mark> marks_;
  std::vector<VertexId> reached_;
  std::vector<std::tuple<double, double, VertexId>> queue_;
};

// Each place's distance to the destination, where a trip may also end anywhere
// at `price`. `potentials` may be empty if no length is negative.
void MeasureDistances(const Course& course, std::span<const double> lengths,
                      const PlaceValues& potentials, double price,
                      PlaceValues& distances);

// Potentials p with p(tail) ≤ length + p(head) on every edge, or an error that
// shows a cycle of negative length. `lengths` is by arc. O(nm) at worst.
absl::StatusOr<PlaceValues> FindPotentials(const Roads& roads,
                                           std::span<const double> lengths,
                                           const Progress& progress);

// Distances as potentials that shut no place out, since an arc that the model
// has closed may be reported open.
PlaceValues WithoutInfinities(PlaceValues distances);

}  // namespace recourse
