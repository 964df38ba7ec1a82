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

  VertexId top() const { return entries_.front().vertex; }

  void Clear() {
    for (const Entry& entry : entries_) slots_[entry.vertex] = kAbsent;
    entries_.clear();
  }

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
    // `last` stays in place meanwhile, to stand in for missing children.
    const size_t size = entries_.size() - 1;
    size_t slot = 0;
    for (size_t first = 1; first < size; first = 4 * slot + 1) {
      const size_t best = LeastOfFour(first);
      if (entries_[best].key >= last.key) break;
      Put(slot, entries_[best]);
      slot = best;
    }
    Put(slot, last);
    entries_.pop_back();
    slots_[least.vertex] = kAbsent;
    return least;
  }

 private:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // Which child is least cannot be predicted, so this does not branch on it.
  size_t LeastOfFour(size_t first) const {
    const size_t last = entries_.size() - 1;
    const size_t second = first + 1;
    const size_t third = std::min(first + 2, last);
    const size_t fourth = std::min(first + 3, last);
    const double a = entries_[first].key;
    const double b = entries_[second].key;
    const double c = entries_[third].key;
    const double d = entries_[fourth].key;
    const size_t left = first + static_cast<size_t>(b < a);
    const size_t right = third + static_cast<size_t>(d < c);
    return left + (right - left) *
                      static_cast<size_t>(std::min(c, d) < std::min(a, b));
  }

  void Put(size_t slot, Entry entry) {
    entries_[slot] = entry;
    slots_[entry.vertex] = static_cast<uint32_t>(slot);
  }

  std::vector<Entry> entries_;
  IdVector<VertexId, uint32_t> slots_;
};

}  // namespace recourse
