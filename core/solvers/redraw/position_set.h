#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace recourse {

// A set of the numbers below a size, which can change while it is walked.
class PositionSet {
 public:
  explicit PositionSet(size_t size) : words_(size / 64 + 1) {}

  void Add(uint32_t position) { words_[position / 64] |= Bit(position); }
  void Remove(uint32_t position) { words_[position / 64] &= ~Bit(position); }

  // The first member from `position` on, or at least `end` if there is none
  // before that. Neither may be above the size.
  uint32_t Next(uint32_t position, uint32_t end) const {
    uint32_t word = position / 64;
    uint64_t bits = words_[word] & (UINT64_MAX << (position % 64));
    while (bits == 0) {
      if (++word * 64 >= end) return end;
      bits = words_[word];
    }
    return word * 64 + std::countr_zero(bits);
  }

 private:
  static uint64_t Bit(uint32_t position) {
    return uint64_t{1} << (position % 64);
  }

  std::vector<uint64_t> words_;
};

}  // namespace recourse
