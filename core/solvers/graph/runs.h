// The options of an OptionGraph, grouped as a Race takes them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/solvers/graph/places.h"

namespace recourse {

class OptionGraph;

// Successive options of a vertex that have one head and rising costs, as those
// of one arc do. Only the last can be sure.
struct Run {
  VertexId head;
  uint32_t first;  // Among the options of all vertices.
  uint32_t size;
  uint32_t odds;
};

// A run is cut into *blocks* of this many options. The last is filled up with
// copies of its last option, which are never available.
inline constexpr size_t kBlock = 4;

// The coins of a block, multiplied out.
struct alignas(64) BlockOdds {
  // That this option is the first of its run that is available.
  std::array<double, kBlock> first;
  // That none of the block is available, as far as this one.
  std::array<double, kBlock> none;
};

class Runs {
 public:
  static constexpr size_t kMostRuns = 16;
  static constexpr size_t kMostOptions = 160;

  Runs() = default;
  explicit Runs(const OptionGraph& graph);

  std::span<const Run> operator[](VertexId v) const { return runs_[v]; }
  // Whether it is a choice vertex without shares, and within the limits above.
  bool has_odds(VertexId v) const {
    return runs_[v].empty() || runs_[v][0].odds != kNoOdds;
  }
  // One for each block. The run's vertex must have them.
  const BlockOdds* odds(const Run& run) const { return &odds_[run.odds]; }

 private:
  static constexpr uint32_t kNoOdds = UINT32_MAX;

  IdLists<VertexId, Run> runs_;
  std::vector<BlockOdds> odds_;
};

}  // namespace recourse
