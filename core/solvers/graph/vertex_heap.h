#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/solvers/graph/places.h"

namespace recourse {

// A 4-ary min-heap in which a vertex's key can fall.
class VertexHeap {
 public:
  struct Entry {
    double key;
    VertexId vertex;
  };

  explicit VertexHeap(size_t vertices) : slots_(vertices, kAbsent) {}

  bool empty() const { return entries_.empty(); }

  // Adds the vertex, or lowers its key. A higher key is ignored.
  void Offer(VertexId vertex, double key) {
    size_t slot = slots_[vertex];
    if (slot == kAbsent) {
      slot = entries_.size();
      entries_.emplace_back();
    } else if (key >= entries_[slot].key) {
      return;
    }
    while (slot > 0 && key < entries_[(slot - 1) / 4].key) {
      Put(slot, entries_[(slot - 1) / 4]);
      slot = (slot - 1) / 4;
    }
    Put(slot, {key, vertex});
  }

  Entry Pop() {
    const Entry least = entries_.front();
    const Entry last = entries_.back();
    entries_.pop_back();
    const size_t size = entries_.size();
    size_t slot = 0;
    for (size_t first = 1; first < size; first = 4 * slot + 1) {
      size_t best = first;
      double key = entries_[first].key;
      for (size_t child = first + 1; child < std::min(first + 4, size);
           ++child) {
        best = entries_[child].key < key ? child : best;
        key = std::min(key, entries_[child].key);
      }
      if (key >= last.key) break;
      Put(slot, entries_[best]);
      slot = best;
    }
    if (size > 0) Put(slot, last);
    slots_[least.vertex] = kAbsent;
    return least;
  }

 private:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  void Put(size_t slot, Entry entry) {
    entries_[slot] = entry;
    slots_[entry.vertex] = static_cast<uint32_t>(slot);
  }

  std::vector<Entry> entries_;
  IdVector<VertexId, uint32_t> slots_;
};

}  // namespace recourse
