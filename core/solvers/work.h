#pragma once

#include <algorithm>
#include <cstdint>

#include "core/base/progress.h"

namespace recourse {

// Counts work against a budget, so that a search ends at the same point on
// every machine. A unit is about one arc looked at. It also reports progress,
// and has run out for good once that asks it to stop.
class Work {
 public:
  // `progress` must outlive it.
  Work(int64_t budget, const Progress& progress)
      : budget_(budget), limit_(budget), progress_(progress) {}

  void Add(int64_t units) {
    spent_ += units;
    if (spent_ < next_report_) return;
    next_report_ = spent_ + kBetweenReports;
    status_.Update(progress_.Report(std::min(
        1.0, static_cast<double>(spent_) / static_cast<double>(budget_))));
  }

  int64_t spent() const { return spent_; }
  int64_t left() const { return std::max<int64_t>(0, limit_ - spent_); }
  bool out() const { return spent_ >= limit_ || !status_.ok(); }
  // If this is not OK, what the work gave must be discarded.
  const absl::Status& status() const { return status_; }

  // Grants the whole budget again.
  void Renew() { limit_ = spent_ + budget_; }

  // Runs `stage` with at most `units` of what is left.
  template <typename Stage>
  auto Within(int64_t units, const Stage& stage) {
    struct Restore {
      int64_t& limit;
      int64_t before;
      ~Restore() { limit = before; }
    } const restore = {limit_, limit_};
    limit_ = spent_ + std::min(units, left());
    return stage();
  }

 private:
  static constexpr int64_t kBetweenReports = 1'000'000;

  int64_t budget_;
  int64_t limit_;
  const Progress& progress_;
  int64_t spent_ = 0;
  int64_t next_report_ = kBetweenReports;
  absl::Status status_;
};

}  // namespace recourse
