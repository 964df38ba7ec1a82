#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/solvers/graph/places.h"

namespace recourse {

// A number for each vertex and number of steps, which is 0 until it is set and
// seldom changes.
class Marks {
 public:
  uint32_t At(VertexId vertex, int32_t left) const {
    if (Index(vertex) >= changes_.size()) return 0;
    const std::vector<Change>& changes = changes_[vertex];
    const auto later =
        std::ranges::upper_bound(changes, left, {}, &Change::left);
    return later == changes.begin() ? 0 : std::prev(later)->mark;
  }

  // From `left` on, which may not fall from one call to the next.
  void Set(VertexId vertex, int32_t left, uint32_t mark) {
    if (At(vertex, left) == mark) return;
    if (Index(vertex) >= changes_.size()) changes_.resize(Index(vertex) + 1);
    changes_[vertex].push_back({left, mark});
    ++count_;
  }

  size_t ByteSize() const {
    return changes_.ByteSize() + 2 * count_ * sizeof(Change);
  }

 private:
  struct Change {
    int32_t left;
    uint32_t mark;
  };

  IdVector<VertexId, std::vector<Change>> changes_;
  size_t count_ = 0;
};

}  // namespace recourse
