// The periods of a network's week. Instants are in seconds since 1970 UTC.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "core/network/network.h"
#include "core/network/window.h"

namespace recourse {

inline constexpr size_t kMostPeriods = 256;

// Only a name from the time zone database, such as "Europe/Copenhagen".
absl::StatusOr<absl::TimeZone> LoadZone(const std::string& name);

// Periods follow the local clock: one that holds an hour which the clock skips
// is shorter that day, and one that holds a repeated hour is longer. Immutable.
class Schedule {
 public:
  struct Change {
    int64_t instant;
    PeriodId period;  // From then on.
  };

  // Periods may not overlap.
  static absl::StatusOr<Schedule> Make(std::string zone_name,
                                       std::vector<Period> periods);

  const std::string& zone_name() const { return zone_name_; }
  const absl::TimeZone& zone() const { return zone_; }
  const IdVector<PeriodId, Period>& periods() const { return periods_; }

  // These give kNo where there is none.
  PeriodId Find(std::string_view id) const;
  PeriodId At(double instant) const;
  PeriodId AtLocal(int64_t time) const;

  // Those after `begin`, up to and including `end`.
  std::vector<Change> ChangesIn(int64_t begin, int64_t end) const;
  // Every change is at a multiple of so many seconds.
  int64_t grain() const;

 private:
  absl::Status AddPeriod(Period period);
  absl::Status CheckOverlaps() const;

  std::string zone_name_;
  absl::TimeZone zone_;
  IdVector<PeriodId, Period> periods_;
  IdVector<PeriodId, Window> windows_;
  std::vector<int64_t> edges_ = {0, kSecondsInADay};  // Of a day, rising.
};

}  // namespace recourse
