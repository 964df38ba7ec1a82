#pragma once

#include <mutex>
#include <span>
#include <vector>

#include "core/solvers/graph/layout.h"
#include "core/solvers/table/memory.h"
#include "core/solvers/table/sight.h"
#include "core/solvers/table/table.h"

namespace recourse {

struct BelievedRoute {
  std::vector<Move> moves;  // Empty where there is no route.
  double cost = kInfinity;
};

// Finds the shortest route on what a trip believes: the jams and closures that
// it remembers, and elsewhere each arc's mean when open.
//
// A vehicle that plans again at each node arrives as long as its beliefs hold,
// zero-cost cycles included, since every step shortens the route that is left.
//
// It is A* over the distances on those means, which it computes on first use.
// They are exact away from what the trip has seen, so a search looks at little
// more than the route. Thread-safe.
class Planner {
 public:
  explicit Planner(const Target& target)
      : layout_(target.layout), target_(target.Unsplit()) {}

  // The route starts with one of `first`, at the cost given there.
  BelievedRoute Plan(VertexId from, std::span<const Move> first,
                     const Memory& memory) const;

  // The same, believing of the first arc what it believes of the others.
  BelievedRoute Plan(VertexId from, const Memory& memory) const;

 private:
  VertexId Unsplit(VertexId place) const;

  std::shared_ptr<const Layout> layout_;  // That of the places and moves given.
  Target target_;                         // It plans without `given` tables.
  mutable std::once_flag measured_;
  mutable Table distances_;
};

}  // namespace recourse
