#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <optional>

#include "core/policy/policy.h"
#include "core/solvers/timed/outlook.h"

namespace recourse {

// The tables of one timed policy. Without periods there is one. With them,
// trips at different times need different tables, which are made on first use.
// Thread-safe.
class TableShelf {
 public:
  // The model must outlive it. `origin` is as in TimeTable::Frame.
  TableShelf(const TimedModel& model, NodeId origin);

  // It has no model where a table is missing, and the options forbid a search.
  absl::StatusOr<Outlook> OutlookOf(const TripClock& clock,
                                    const DecideOptions& options) const;

  // The most that it holds, unless one table is larger.
  size_t capacity() const { return capacity_; }

 private:
  // A plain table runs from `begin` to `horizon`, and an appointed one ends at
  // `end`.
  struct Key {
    std::optional<int64_t> end;
    int64_t begin = 0;
    std::optional<int64_t> horizon;
    const Steady* steady = nullptr;  // Beneath them.
    bool appointed = false;

    bool operator==(const Key&) const = default;
  };

  Key Place(const TripClock& clock, Outlook& outlook) const;
  std::shared_ptr<const TimeTable> Find(const Key& key) const;
  // Null where it is missing, and the options forbid a search.
  absl::StatusOr<std::shared_ptr<const TimeTable>> Get(
      const Key& key, const DecideOptions& options) const;
  void Keep(const Key& key, std::shared_ptr<const TimeTable> table) const;

  const TimedModel& model_;
  NodeId origin_;
  size_t capacity_ = 0;
  mutable std::mutex mutex_;
  // The latest used first.
  mutable std::list<std::pair<Key, std::shared_ptr<const TimeTable>>> tables_;
};

}  // namespace recourse
