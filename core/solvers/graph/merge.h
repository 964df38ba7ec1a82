// Takes the options of a choice vertex in order of total, by merging its runs.
// This is the inner loop of every table. Unlike a sort, it never looks at the
// options beyond the first sure one.
#pragma once

#include <algorithm>
#include <array>

#include "core/solvers/graph/option_graph.h"

namespace recourse {

// Each run is in a lane. A vertex that has more, or has shares, needs a
// Ranking.
template <size_t kLanes>
class Merge {
 public:
  Merge() { totals_.fill(kInfinity); }

  void Set(size_t lane, const OptionGraph& graph, const Run& run,
           double value_at_head) {
    const std::span<const Option> options = graph.options(run);
    next_[lane] = options.data();
    last_[lane] = &options.back();
    values_[lane] = value_at_head;
    totals_[lane] = run.cheapest + value_at_head;
  }

  // That of the lane's first option that was not taken, or Infinity.
  double total(size_t lane) const { return totals_[lane]; }

  // Calls `take(lane, option, total, probability)` for the options below
  // `limit`, as far as the first that is sure. Returns the chance that none is
  // available.
  template <typename Take>
  [[gnu::always_inline]] double TakeAll(const OptionGraph& graph, double limit,
                                        const Take& take) {
    double undecided = 1;
    while (true) {
      const auto [total, lane] = Least<0, kLanes>();
      if (total >= limit) return undecided;
      const Option& option = *next_[lane];
      const Coin& coin = graph.coin(option.coin);
      take(lane, option, total, undecided * coin.available);
      if (option.coin == CoinId::kSure) return 0;
      undecided *= coin.unavailable;
      totals_[lane] = next_[lane] == last_[lane]
                          ? kInfinity
                          : (++next_[lane])->cost + values_[lane];
    }
  }

 private:
  // Which lane is least cannot be predicted, so this does not branch on it.
  template <size_t kFirst, size_t kCount>
  [[gnu::always_inline]] std::pair<double, size_t> Least() const {
    if constexpr (kCount == 1) {
      return {totals_[kFirst], kFirst};
    } else {
      const auto [a, left] = Least<kFirst, kCount / 2>();
      const auto [b, right] = Least<kFirst + kCount / 2, kCount / 2>();
      return {std::min(a, b),
              left + ((right - left) & -static_cast<size_t>(b < a))};
    }
  }

  std::array<double, kLanes> totals_;
  std::array<double, kLanes> values_;
  std::array<const Option*, kLanes> next_;
  std::array<const Option*, kLanes> last_;
};

}  // namespace recourse
