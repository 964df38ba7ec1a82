#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/solvers/persistent/independent.h"

namespace recourse {

// The chance that no open route leads from a place to the destination, by
// branching on one arc at a time. It is exponential at worst, but far less so
// than the optimum: it need not tell apart the ways to the same set of places.
// It bounds the share of trips that pay for giving up, which distances miss.
class CutOffChance {
 public:
  // Both must outlive it.
  CutOffChance(const IndependentWorlds& worlds, Work& work);

  // Given the arcs that `belief` knows. It is less if the work runs out.
  double From(VertexId place, const Belief& belief);

 private:
  enum class Status : uint8_t { kOpen, kClosed, kUncertain };

  double Branch(VertexId place);
  // Returns false if the open arcs reach the destination.
  bool Flood(VertexId place);

  const IndependentWorlds& worlds_;
  const Course& course_;
  Work& work_;
  IdVector<ArcId, Status> statuses_;
  IdVector<ArcId, StateKey> open_keys_;
  IdVector<ArcId, StateKey> closed_keys_;
  IdVector<VertexId, StateKey> place_keys_;
  IdVector<VertexId, uint8_t> reached_;
  std::vector<VertexId> flooded_;
  absl::flat_hash_map<StateKey, double, StateKey::Hash> memo_;
};

}  // namespace recourse
