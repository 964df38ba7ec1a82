#pragma once

#include <cstddef>
#include <cstdint>

namespace recourse {

// While it lives, it counts the bytes that its thread allocates and has not
// freed. That takes the operators in allocator.cc; without them it sees none.
class MemoryMeter {
 public:
  explicit MemoryMeter(size_t limit) : limit_(limit) { current_ = this; }
  MemoryMeter(const MemoryMeter&) = delete;
  MemoryMeter& operator=(const MemoryMeter&) = delete;
  ~MemoryMeter() { current_ = nullptr; }

  static MemoryMeter* current() { return current_; }

  // Whether the limit was ever passed. Work should then stop.
  bool exceeded() const { return exceeded_; }

  // Small blocks are always allowed, as code that cannot bear an exception asks
  // for those.
  bool Allows(size_t bytes) {
    constexpr size_t kLargestSmall = size_t{1} << 20;
    const size_t held = held_ > 0 ? held_ : 0;
    if (bytes <= limit_ && held <= limit_ - bytes) return true;
    exceeded_ = true;
    return bytes <= kLargestSmall;
  }
  void Add(int64_t bytes) { held_ += bytes; }

 private:
  static inline thread_local MemoryMeter* current_ = nullptr;

  size_t limit_;
  int64_t held_ = 0;
  bool exceeded_ = false;
};

}  // namespace recourse
