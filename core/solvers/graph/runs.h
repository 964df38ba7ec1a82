// The options of an OptionGraph, in the form in which a Race takes them.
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
  uint32_t size : 31;
  uint32_t ends_sure : 1;
  // Where those of its first block are kept.
  uint32_t costs;
  uint32_t odds;
};

// A run is cut into *blocks* of this many options. The last is filled up with
// copies of its last option, which are never available.
inline constexpr size_t kBlock = 4;

struct alignas(32) BlockCosts : std::array<double, kBlock> {};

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
  bool has_blocks(VertexId v) const {
    return runs_[v].empty() || runs_[v][0].odds != kNoBlocks;
  }
  // Those of all its runs.
  std::span<const BlockCosts> costs(VertexId v) const { return costs_[v]; }

  // The run's vertex must have blocks.
  std::span<const BlockCosts> costs(const Run& run) const {
    return {&costs_.items()[run.costs], (run.size + kBlock - 1) / kBlock};
  }
  const BlockOdds* odds(const Run& run) const { return &odds_[run.odds]; }

 private:
  static constexpr uint32_t kNoBlocks = UINT32_MAX;

  IdLists<VertexId, Run> runs_;
  IdLists<VertexId, BlockCosts> costs_;
  std::vector<BlockOdds> odds_;
};

}  // namespace recourse
