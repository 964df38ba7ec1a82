#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/typed_id.h"
#include "core/solvers/redraw/position_set.h"
#include "core/solvers/redraw/rows.h"

namespace recourse {

// Lowers values by Gauss-Seidel sweeps, and keeps track of the *dirty* rows.
// Between rounds, every other row has v − Tv ≤ ε c (see descent.h), or else a
// difference that may be rounding.
class Sweeper {
 public:
  // All rows start dirty. `rows` must outlive it.
  Sweeper(Rows& rows, double tolerance)
      : rows_(rows),
        tolerance_(tolerance),
        users_(UsersOf(rows)),
        dirty_(rows.size()),
        unchecked_(rows.size()) {
    for (uint32_t row = 0; row < rows.size(); ++row) dirty_.Add(row);
  }

  int64_t work() const { return work_; }

  // The number of rows if none is dirty.
  uint32_t FirstDirty() { return lowest_ = dirty_.Next(lowest_, rows_.size()); }

  // Whether ε c is too small to tell from rounding.
  bool IsBelowRounding(uint32_t row) const {
    return Slack(row) < 4 * kRounding * rows_.value(row);
  }

  // Sweeps the dirty rows before `end` a few times, and only then ranks those
  // that need it: an order that a sweep upsets is often restored by the next.
  // `end` must be beyond FirstDirty().
  void Round(uint32_t end) {
    uint32_t begin = end;
    for (int sweep = 0; sweep < kSweepsInRound; ++sweep) {
      begin = std::min(begin, lowest_);
      Sweep(end);
    }
    Check(begin, end);
  }

  // Dirties the rows that read the value.
  [[gnu::always_inline]] void Lower(uint32_t row, double value) {
    rows_.set_value(row, value);
    const std::span<const uint32_t> users = users_[row];
    if (users.empty()) return;
    lowest_ = std::min(lowest_, users.front());
    // Marking the last again is cheaper than mispredicting how many there are.
    const size_t last = users.size() - 1;
    for (size_t i = 0; i <= last; i += 4) {
      dirty_.Add(users[i]);
      dirty_.Add(users[std::min(i + 1, last)]);
      dirty_.Add(users[std::min(i + 2, last)]);
      dirty_.Add(users[std::min(i + 3, last)]);
    }
  }

  void MarkDirty(uint32_t row) {
    dirty_.Add(row);
    lowest_ = std::min(lowest_, row);
  }

 private:
  // The share of a value that may be rounding in one expectation.
  static constexpr double kRounding = 2e-15;
  static constexpr int kSweepsInRound = 4;

  using Users = IdLists<uint32_t, uint32_t>;

  // For each position, the rows that it is a head of, in order.
  static Users UsersOf(const Rows& rows) {
    return Users::Group(rows.position_count(), [&](const auto& add) {
      for (uint32_t row = 0; row < rows.size(); ++row) {
        for (const uint32_t head : rows.heads(row)) add(head, row);
      }
    });
  }

  double Slack(uint32_t row) const { return tolerance_ * rows_.cheapest(row); }

  void Sweep(uint32_t end) {
    for (uint32_t row = dirty_.Next(lowest_, end); row < end;
         row = dirty_.Next(row + 1, end)) {
      dirty_.Remove(row);
      unchecked_.Add(row);
      Update(row);
    }
  }

  void Check(uint32_t begin, uint32_t end) {
    stale_.clear();
    for (uint32_t row = unchecked_.Next(begin, end); row < end;
         row = unchecked_.Next(row + 1, end)) {
      unchecked_.Remove(row);
      if (!rows_.IsBest(row)) stale_.push_back(row);
    }
    for (size_t i = 0; i < stale_.size(); ++i) {
      if (i + Rows::kAhead < stale_.size()) {
        rows_.Prefetch(stale_[i + Rows::kAhead]);
      }
      work_ += rows_.Rank(stale_[i]);
      Update(stale_[i]);
    }
  }

  [[gnu::always_inline]] void Update(uint32_t row) {
    const double value = rows_.Apply(row);
    work_ += 1 + std::ssize(rows_.heads(row));
    if (rows_.value(row) - value > std::max(Slack(row), kRounding * value)) {
      Lower(row, value);
    }
  }

  Rows& rows_;
  double tolerance_;
  Users users_;
  PositionSet dirty_;
  PositionSet unchecked_;  // Applied in this round, and perhaps not the best.
  std::vector<uint32_t> stale_;  // Those of them that are to be ranked.
  uint32_t lowest_ = 0;          // No row before it is dirty.
  int64_t work_ = 0;
};

}  // namespace recourse
