#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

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
        user_spans_(rows.size()),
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
  void Lower(uint32_t row, double value) {
    rows_.set_value(row, value);
    lowest_ = std::min(lowest_, DirtyUsers(row));
  }

  void MarkDirty(uint32_t row) {
    dirty_.Add(row);
    lowest_ = std::min(lowest_, row);
  }

 private:
  // The share of a value that may be rounding in one expectation.
  static constexpr double kRounding = 2e-15;
  static constexpr int kSweepsInRound = 5;

  struct UserSpan {
    uint32_t begin = 1;
    uint32_t end = 0;  // Below `begin` until they are listed.
  };

  // In order. After a warm-up most rows never fall, so they are listed on need.
  std::span<const uint32_t> UsersOf(uint32_t row) {
    auto& [begin, end] = user_spans_[row];
    if (end < begin) [[unlikely]] {
      begin = static_cast<uint32_t>(users_.size());
      rows_.ListUsers(row, users_);
      end = static_cast<uint32_t>(users_.size());
      std::sort(users_.begin() + begin, users_.end());
    }
    return {users_.data() + begin, users_.data() + end};
  }

  double Slack(uint32_t row) const { return tolerance_ * rows_.cheapest(row); }

  // Returns the first of them.
  [[gnu::always_inline]] uint32_t DirtyUsers(uint32_t row) {
    const std::span<const uint32_t> users = UsersOf(row);
    if (users.empty()) return UINT32_MAX;
    // Marking the last again is cheaper than mispredicting how many there are.
    const size_t last = users.size() - 1;
    for (size_t i = 0; i <= last; i += 4) {
      dirty_.Add(users[i]);
      dirty_.Add(users[std::min(i + 1, last)]);
      dirty_.Add(users[std::min(i + 2, last)]);
      dirty_.Add(users[std::min(i + 3, last)]);
    }
    return users.front();
  }

  // Which rows fall cannot be predicted, so it lists them without branching,
  // and then dirties their users.
  void Sweep(uint32_t end) {
    std::array<uint32_t, PositionSet::kWord + 1> fallen;
    uint32_t lowest = end;
    for (uint32_t first = lowest_; first < end; first += PositionSet::kWord) {
      size_t count = 0;
      const uint64_t word = dirty_.Word(first, end);
      for (uint64_t left = word; left != 0; left &= left - 1) {
        const uint32_t row = first + std::countr_zero(left);
        dirty_.Remove(row);
        unchecked_.Add(row);
        fallen[count] = row;
        count += static_cast<size_t>(Update(row));
      }
      work_ += 5 * std::popcount(word);
      for (size_t i = 0; i < count; ++i)
        lowest = std::min(lowest, DirtyUsers(fallen[i]));
    }
    lowest_ = lowest;
  }

  void Check(uint32_t begin, uint32_t end) {
    stale_.resize(std::max<size_t>(stale_.size(), end - begin + 1));
    size_t count = 0;
    for (uint32_t first = begin; first < end; first += PositionSet::kWord) {
      for (uint64_t left = unchecked_.Word(first, end); left != 0;
           left &= left - 1) {
        const uint32_t row = first + std::countr_zero(left);
        unchecked_.Remove(row);
        stale_[count] = row;
        count += static_cast<size_t>(!rows_.IsBest(row));
        work_ += kSweepsInRound * (std::ssize(rows_.heads(row)) - 4);
      }
    }
    rows_.RankEach({stale_.data(), count}, [&](uint32_t row, int64_t work) {
      work_ += work;
      if (Update(row)) lowest_ = std::min(lowest_, DirtyUsers(row));
    });
  }

  // Returns whether the value fell.
  [[gnu::always_inline]] bool Update(uint32_t row) {
    const std::array values = {rows_.value(row), rows_.Apply(row)};
    const bool falls =
        values[0] - values[1] > std::max(Slack(row), kRounding * values[1]);
    rows_.set_value(row, values[falls]);
    return falls;
  }

  Rows& rows_;
  double tolerance_;
  std::vector<UserSpan> user_spans_;
  std::vector<uint32_t> users_;
  PositionSet dirty_;
  PositionSet unchecked_;  // Applied in this round, and perhaps not the best.
  std::vector<uint32_t> stale_;  // Those of them that are to be ranked.
  uint32_t lowest_ = 0;          // No row before it is dirty.
  int64_t work_ = 0;
};

}  // namespace recourse
