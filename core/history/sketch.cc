#include "core/history/sketch.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/base/text.h"
#include "core/network/network.h"

namespace recourse {

size_t Distribution::OutcomeOf(double cost) const {
  const size_t above = std::ranges::lower_bound(costs, cost) - costs.begin();
  if (above == costs.size()) return above - 1;
  return above > 0 && cost < kInfinity &&
                 cost - costs[above - 1] < costs[above] - cost
             ? above - 1
             : above;
}

void Sketch::Add(double cost, double weight) {
  // The exponent and seven bits of the fraction.
  const auto key =
      static_cast<uint32_t>(std::bit_cast<uint64_t>(cost + 0.0) >> 45);
  auto bin = std::ranges::lower_bound(bins_, key, {}, &Bin::key);
  if (bin == bins_.end() || bin->key != key)
    bin = bins_.insert(bin, {key, 0, 0});
  bin->weight += weight;
  bin->sum += weight * cost;
  weight_ += weight;
}

void Sketch::Add(const Sketch& other, double scale, double weight) {
  for (const Bin& bin : other.bins_) {
    Add(bin.sum == kInfinity ? kInfinity : scale * bin.sum / bin.weight,
        weight * bin.weight / other.weight_);
  }
}

double Sketch::OpenMean() const {
  double sum = 0;
  double weight = 0;
  for (const Bin& bin : bins_) {
    if (bin.sum == kInfinity) break;
    sum += bin.sum;
    weight += bin.weight;
  }
  return weight > 0 ? sum / weight : kInfinity;
}

double Sketch::Quantile(double share) const {
  double left = share * weight_;
  size_t i = 0;
  for (; i + 1 < bins_.size() && left > bins_[i].weight; ++i)
    left -= bins_[i].weight;
  return bins_[i].sum / bins_[i].weight;
}

Distribution Sketch::Reduce(size_t outcomes) const {
  std::vector<Bin> bins = bins_;
  const size_t closed = !bins.empty() && bins.back().sum == kInfinity ? 1 : 0;
  const auto loss = [&](size_t i) {
    const Bin& a = bins[i];
    const Bin& b = bins[i + 1];
    const double gap =
        std::sqrt(b.sum / b.weight) - std::sqrt(a.sum / a.weight);
    return gap * gap * a.weight * b.weight / (a.weight + b.weight);
  };
  std::vector<double> losses;
  for (size_t i = 0; i + 1 + closed < bins.size(); ++i)
    losses.push_back(loss(i));
  while (losses.size() >= outcomes) {
    const auto i = std::ranges::min_element(losses) - losses.begin();
    bins[i].weight += bins[i + 1].weight;
    bins[i].sum += bins[i + 1].sum;
    bins.erase(bins.begin() + i + 1);
    losses.erase(losses.begin() + i);
    if (i < std::ssize(losses)) losses[i] = loss(i);
    if (i > 0) losses[i - 1] = loss(i - 1);
  }
  Distribution reduced;
  for (const Bin& bin : bins) {
    const double cost = RoundDigits(bin.sum / bin.weight, 7);
    if (reduced.costs.empty() || cost > reduced.costs.back()) {
      reduced.costs.push_back(cost);
      reduced.probabilities.push_back(0);
    }
    reduced.probabilities.back() += bin.weight / weight_;
  }
  for (double& probability : reduced.probabilities) {
    probability = RoundDigits(probability, 9);
  }
  return reduced;
}

}  // namespace recourse
