#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

namespace recourse {

// A set of the numbers up to a size, which can change while it is walked. Each
// has a byte, so that adding one is a store that waits for no other.
class PositionSet {
 public:
  static constexpr uint32_t kWord = 64;

  explicit PositionSet(size_t size) : flags_(size + 2 * kWord) {}

  void Add(uint32_t position) { flags_[position] = Flag::kIn; }
  void Remove(uint32_t position) { flags_[position] = Flag::kOut; }

  // A bit for each of the kWord positions from `first`, as far as `end`.
  uint64_t Word(uint32_t first, uint32_t end) const {
    static_assert(std::endian::native == std::endian::little);
    uint64_t word = 0;
#pragma GCC unroll 8
    for (uint32_t i = 0; i < kWord; i += 8) {
      uint64_t bytes = 0;
      std::memcpy(&bytes, &flags_[first + i], sizeof(bytes));
      word |= (bytes * 0x0102040810204080 >> 56) << i;
    }
    return end - first < kWord ? word & ((uint64_t{1} << (end - first)) - 1)
                               : word;
  }

  // The first member from `position` on, or `end` if there is none before that.
  uint32_t Next(uint32_t position, uint32_t end) const {
    for (; position < end; position += kWord) {
      if (flags_[position] == Flag::kIn) return position;
      if (const uint64_t word = Word(position, end))
        return position + std::countr_zero(word);
    }
    return end;
  }

 private:
  // A store to a char could change anything, for all that the compiler knows.
  enum class Flag : uint8_t { kOut, kIn };

  std::vector<Flag> flags_;
};

}  // namespace recourse
