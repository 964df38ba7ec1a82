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

// A 4-ary min-heap in that order, whose labels can fall.
class LabelHeap {
 public:
  struct Entry {
    double label;
    VertexId vertex;
  };

  explicit LabelHeap(size_t vertices) : order_(vertices), slots_(vertices) {}

  bool empty() const { return size_ == 0; }
  VertexId top() const { return order_.VertexOf(keys_[0]); }

  // Adds a vertex that was never popped, or lowers its label.
  void Offer(VertexId vertex, double label) {
    Slot& own = slots_[vertex];
    if (label >= own.label) return;
    size_t slot = own.label == kInfinity ? size_++ : own.index;
    own.label = label;
    if (4 * size_ + 8 > keys_.size()) keys_.resize(2 * keys_.size(), kNone);
    const uint64_t key = order_.KeyOf(vertex, label);
    for (; slot > 0 && key < keys_[(slot - 1) / 4]; slot = (slot - 1) / 4)
      Put(slot, keys_[(slot - 1) / 4]);
    Put(slot, key);
  }

  Entry Pop() {
    const VertexId least = top();
    const uint64_t last = std::exchange(keys_[--size_], kNone);
    size_t slot = 0;
    while (true) {
      // Which child is least cannot be predicted, so this does not branch on
      // it.
      const uint64_t* four = &keys_[4 * slot + 1];
      const uint64_t left = std::min(four[0], four[1]);
      const uint64_t right = std::min(four[2], four[3]);
      const uint64_t best = std::min(left, right);
      if (best >= last) break;
      const size_t first = four[1] < four[0] ? 1 : 0;
      const size_t second = four[3] < four[2] ? 3 : 2;
      Put(slot, best);
      slot = 4 * slot + 1 + first +
             (second - first) * static_cast<size_t>(right < left);
    }
    if (size_ > 0) Put(slot, last);
    return {slots_[least].label, least};
  }

 private:
  static constexpr uint64_t kNone = UINT64_MAX;

  struct Slot {
    double label = kInfinity;
    uint32_t index = 0;
  };

  void Put(size_t slot, uint64_t key) {
    keys_[slot] = key;
    slots_[order_.VertexOf(key)].index = static_cast<uint32_t>(slot);
  }

  LabelOrder order_;
  size_t size_ = 0;
  // Beyond the entries it holds kNone, so that each has four children.
  std::vector<uint64_t> keys_ = std::vector<uint64_t>(1024, kNone);
  IdVector<VertexId, Slot> slots_;
};

}  // namespace recourse
