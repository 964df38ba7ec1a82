#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace recourse {

struct Distribution {
  std::vector<double> costs;  // Rising. The last may be Infinity.
  std::vector<double> probabilities;

  // The outcome that is nearest to a cost.
  size_t OutcomeOf(double cost) const;
};

// A histogram of costs of zero or more, in bins under 1% wide. It keeps each
// bin's sum, so its mean is exact, and its size does not grow with the count.
class Sketch {
 public:
  void Add(double cost, double weight = 1);
  // Adds the other's costs times `scale`, with this much weight in all.
  void Add(const Sketch& other, double scale, double weight);

  double weight() const { return weight_; }
  // Of the finite costs. Infinity if there is none.
  double OpenMean() const;
  // It must not be empty.
  double Quantile(double share) const;

  // At most this many finite outcomes, with the same mean. It merges the
  // neighbours that lose least of the variance of the square roots, which keeps
  // a rare jam apart without spending every outcome on jams.
  Distribution Reduce(size_t outcomes) const;

 private:
  struct Bin {
    uint32_t key;
    double weight;
    double sum;
  };

  std::vector<Bin> bins_;  // In order of key.
  double weight_ = 0;
};

}  // namespace recourse
