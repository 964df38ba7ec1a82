// Random numbers that are the same on every machine and standard library.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace recourse {

// The SplitMix64 generator.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  // A generator for the part of the work named by `key`. It does not depend on
  // the other parts that were forked, nor on their order.
  Random Fork(uint64_t key) const {
    return Random(Mix(Mix(state_ + kStep) + Mix(key + 1)));
  }

  uint64_t Next() { return Mix(state_ += kStep); }

  // In [0, 1).
  double Uniform() { return static_cast<double>(Next() >> 11) * 0x1.0p-53; }
  double Uniform(double low, double high) {
    return low + (high - low) * Uniform();
  }
  // The one that would come after `index` others, without drawing any.
  double UniformAt(uint64_t index) const {
    return Random(state_ + index * kStep).Uniform();
  }
  bool Chance(double probability) { return Uniform() < probability; }

  // In [0, bound).
  size_t Below(size_t bound) { return Next() % bound; }

  // An index drawn with the given probabilities; never one of probability 0.
  size_t Pick(std::span<const double> probabilities) {
    double left = Uniform();
    size_t last = 0;
    for (size_t i = 0; i < probabilities.size(); ++i) {
      if (probabilities[i] == 0) continue;
      last = i;
      left -= probabilities[i];
      if (left < 0) break;
    }
    return last;
  }

 private:
  static constexpr uint64_t kStep = 0x9E3779B97F4A7C15;

  static uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
    return x ^ (x >> 31);
  }

  uint64_t state_;
};

}  // namespace recourse
