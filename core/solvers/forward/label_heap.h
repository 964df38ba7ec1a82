#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/solvers/graph/places.h"

namespace recourse {

// The order of settling, for labels that are not negative. A key is one word:
// the label's leading bits, rounded, and then the vertex. So labels that agree
// to some nine digits go in order of vertex, whichever was found first, and a
// repair finds the order of a fresh solve.
class LabelOrder {
 public:
  explicit LabelOrder(size_t vertices)
      : mask_(std::bit_ceil(std::max<size_t>(vertices, 1 << 16)) - 1) {}

  uint64_t KeyOf(VertexId vertex, double label) const {
    return ((std::bit_cast<uint64_t>(label + 0.0) + mask_ / 2) & ~mask_) |
           Index(vertex);
  }
  VertexId VertexOf(uint64_t key) const { return IdAt<VertexId>(key & mask_); }

 private:
  uint64_t mask_;
};

// A priority queue in that order, whose labels can fall. It is a tournament:
// each vertex keeps one leaf, and a node holds the least of its four children.
// Every change runs from a leaf to the root, so unlike a sift in a heap it has
// no branch to mispredict.
class LabelHeap {
 public:
  struct Entry {
    double label;
    VertexId vertex;
  };

  explicit LabelHeap(size_t vertices) : order_(vertices), seats_(vertices) {}

  bool empty() const { return keys_[kRoot] == kNone; }
  VertexId top() const { return order_.VertexOf(keys_[kRoot]); }

  // Adds a vertex that was never popped, or lowers its label.
  void Offer(VertexId vertex, double label) {
    Seat& seat = seats_[vertex];
    if (label >= seat.label) return;
    if (seat.label == kInfinity) {
      if (vacant_.empty()) Grow();
      seat.leaf = vacant_.back();
      vacant_.pop_back();
    }
    seat.label = label;
    Lower(seat.leaf, order_.KeyOf(vertex, label));
  }

  Entry Pop() {
    const VertexId least = top();
    const Seat seat = seats_[least];
    vacant_.push_back(seat.leaf);
    uint64_t best = kNone;
    for (size_t node = leaves_ + seat.leaf; node != kRoot; node /= 4) {
      const uint64_t rival =
          std::min(std::min(keys_[node ^ 1], keys_[node ^ 2]), keys_[node ^ 3]);
      keys_[node] = best;
      best = std::min(best, rival);
    }
    keys_[kRoot] = best;
    return {seat.label, least};
  }

 private:
  static constexpr uint64_t kNone = UINT64_MAX;
  static constexpr size_t kRoot = 1;

  struct Seat {
    double label = kInfinity;
    uint32_t leaf = 0;
  };

  void Lower(uint32_t leaf, uint64_t key) {
    for (size_t node = leaves_ + leaf; node >= kRoot; node /= 4)
      keys_[node] = std::min(keys_[node], key);
  }

  // Adds a level.
  void Grow() {
    const uint32_t taken = std::exchange(leaves_, 4 * leaves_);
    const std::vector<uint64_t> old =
        std::exchange(keys_, std::vector<uint64_t>(2 * size_t{leaves_}, kNone));
    for (uint32_t leaf = 0; leaf < taken; ++leaf)
      Lower(leaf, old[taken + leaf]);
    for (uint32_t leaf = leaves_; leaf-- > taken;) vacant_.push_back(leaf);
  }

  LabelOrder order_;
  uint32_t leaves_ = 1;  // A power of four, and the node of the first leaf.
  // The children of node n are 4n to 4n + 3.
  std::vector<uint64_t> keys_ = {kNone, kNone};
  std::vector<uint32_t> vacant_ = {0};
  IdVector<VertexId, Seat> seats_;
};

}  // namespace recourse
