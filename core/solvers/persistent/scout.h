#pragma once

#include <cstdint>
#include <vector>

#include "core/solvers/graph/vertex_heap.h"
#include "core/solvers/persistent/independent.h"

namespace recourse {

// A quick policy that drives through sampled worlds, from what a belief knows.
//
// It labels the places with their distance on means, with a surcharge on arcs
// that may be closed. It takes the best arc to a place labelled earlier, and
// labels them again when it finds its way closed.
class Scout {
 public:
  // Both must outlive it. It gives up at `price`.
  Scout(const IndependentWorlds& worlds, const Belief& belief, double price);

  // What it expects from the place.
  double Estimate(VertexId place) const { return first_.distances[place]; }

  // The cost from the place in the world of this generator.
  double Drive(VertexId place, const Random& world);

  bool Connected(VertexId place, const Random& world);

 private:
  struct Labels {
    PlaceValues distances;
    IdVector<VertexId, uint32_t> ranks;
    IdVector<VertexId, ArcId> ways;  // The first arc of the shortest route.
  };

  double Draw(ArcId arc, const Random& world) const;
  void Look(VertexId place, const Random& world);
  // Stops once `until` is labelled.
  void Label(VertexId until, Labels& labels);
  const Edge* BestEdge(VertexId place, const Labels& labels) const;

  const Course& course_;
  const ArcOdds& odds_;
  Work& work_;
  double price_;
  std::vector<VertexId> ends_;
  IdVector<ArcId, double> lengths_;
  IdVector<ArcId, uint8_t> known_;
  std::vector<std::pair<ArcId, double>> looked_at_;  // With the length before.
  Labels first_;
  Labels later_;
  VertexHeap heap_;
  IdVector<VertexId, uint8_t> reached_;
  std::vector<VertexId> stack_;
};

}  // namespace recourse
