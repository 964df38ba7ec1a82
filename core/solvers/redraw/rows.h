// The `redraw` equations in the form that is quickest to sweep.
//
// While the options of a vertex keep their order by cost plus value, its
// right-hand side is a linear *row*: an expected cost, and a weight for each
// head. A row is many times cheaper to apply than the options are to rank, and
// a vertex is ranked only a few times in a whole solve.
//
// A row prices one way of choosing, so it never gives less than the right-hand
// side. It gives just that where IsBest holds.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/solvers/graph/expectation.h"
#include "core/solvers/graph/layout.h"

namespace recourse {

// Vertices go by their *position* in `order`, so that a sweep reads memory in
// sequence. The positions from size() on hold values that stay fixed. It keeps
// a copy of the values, and must not outlive `order` or the target's layout.
class Rows {
 public:
  Rows(const Target& target, std::span<const VertexId> order,
       const Values& values);

  uint32_t size() const { return static_cast<uint32_t>(order_.size()); }
  size_t position_count() const { return values_.size(); }

  double value(uint32_t position) const { return values_[position]; }
  void set_value(uint32_t position, double value) { values_[position] = value; }

  // A row has a term for each run of its vertex. Some have the weight zero.
  std::span<const uint32_t> heads(uint32_t row) const {
    return Of(heads_, row);
  }
  std::span<const double> weights(uint32_t row) const {
    return Of(weights_, row);
  }
  // Expected for one step, with any giving up.
  double cost(uint32_t row) const { return costs_[row]; }
  // The probability of giving up.
  double giving_up(uint32_t row) const { return giving_up_[row]; }
  // The least cost of giving up or of an option whose head has a finite value.
  double cheapest(uint32_t row) const { return cheapest_[row]; }

  [[gnu::always_inline]] double Apply(uint32_t row) const {
    const auto group = [&](size_t first) {
      const uint32_t* head = &heads_[first];
      const double* weight = &weights_[first];
      return (weight[0] * values_[head[0]] + weight[1] * values_[head[1]]) +
             (weight[2] * values_[head[2]] + weight[3] * values_[head[3]]);
    };
    size_t i = firsts_[row];
    double sum = costs_[row] + group(i);
    while ((i += kGroup) < firsts_[row + 1]) [[unlikely]]
      sum += group(i);
    return sum;
  }

  // True only if the options are in the order in which they were ranked.
  [[gnu::always_inline]] bool IsBest(uint32_t row) const {
    double least_fall = giving_up_[row] > 0 ? 0 : kInfinity;
    double excess = -kInfinity;
    for (size_t i = firsts_[row]; i < firsts_[row + 1]; i += kGroup) {
#pragma GCC unroll 4
      for (size_t k = 0; k < kGroup; ++k) {
        const double fall = ranked_at_[i + k] - values_[heads_[i + k]];
        least_fall = std::min(least_fall, fall);
        excess = std::max(excess, fall - margins_[i + k]);
      }
    }
    return excess <= least_fall;
  }

  // Adds the rows that read the value of this one, in no order.
  void ListUsers(uint32_t row, std::vector<uint32_t>& users) const;

  // Makes the row that of the best choices at the present values. Returns the
  // work.
  int64_t Rank(uint32_t row);

  // Ranks each of the rows, and then calls `ranked(row, work)`.
  template <typename Ranked>
  void RankEach(std::span<const uint32_t> rows, const Ranked& ranked) {
    for (size_t i = 0; i < rows.size(); ++i) {
      if (i + kAhead < rows.size())
        graph_.PrefetchOptions(order_[rows[i + kAhead]]);
      ranked(rows[i], Rank(rows[i]));
    }
  }

 private:
  // Rows are padded to a multiple of this many terms, which gives most of them
  // one length, and so the loops over them no branch to mispredict.
  static constexpr size_t kGroup = 4;
  static constexpr uint32_t kNone = UINT32_MAX;
  static constexpr uint32_t kAhead = 4;  // Rows, for prefetching.

  template <typename T>
  std::span<const T> Of(const std::vector<T>& terms, uint32_t row) const {
    return {terms.data() + firsts_[row], terms.data() + firsts_[row + 1]};
  }

  // Infinity for padding, and otherwise zero, without a branch.
  double IfPadding(uint32_t position) const {
    static constexpr std::array kEither = {0.0, kInfinity};
    return kEither[position == padding_];
  }

  void AddRow(uint32_t row);
  Race::Step RankAny(uint32_t row);

  const OptionGraph& graph_;
  double give_up_cost_;
  std::span<const VertexId> order_;
  IdVector<VertexId, uint32_t> positions_;  // `padding_` for an infinite value.
  std::vector<double> values_;
  uint32_t padding_ = 0;  // The last position, whose value is zero.

  std::vector<uint32_t> firsts_;  // Where each row's terms begin.
  std::vector<double> costs_;
  std::vector<double> giving_up_;
  std::vector<double> cheapest_;

  std::vector<uint32_t> heads_;
  std::vector<double> weights_;
  // No option of a term overtakes another until its head has fallen from where
  // it was ranked by its margin more than some other head has. Both are
  // Infinity for padding, which then never counts.
  std::vector<double> ranked_at_;
  std::vector<double> margins_;

  std::vector<uint32_t> terms_;  // For RankAny: that of each option.
  Race race_;
  Ranking ranking_;
};

}  // namespace recourse
