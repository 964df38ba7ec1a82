// Times here are in seconds since 1970 on a local clock.
#pragma once

#include <bitset>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace recourse {

inline constexpr int64_t kSecondsInADay = 86400;
// The day of a time, which may be before 1970.
int64_t DayOf(int64_t time);

// Some hours of some days of the week.
class Window {
 public:
  // "6-8", "6:30-9,15-17" or "22-2". The end is not included.
  absl::Status SetHours(std::string_view text);
  // "mon-fri", "sat,sun", "weekdays" or "weekend".
  absl::Status SetDays(std::string_view text);

  bool has_hours() const { return !hours_.empty(); }
  bool has_days() const { return !days_.all(); }
  bool Contains(int64_t time) const;
  // The seconds of a day at which it may begin or end, midnight aside.
  std::vector<int64_t> Edges() const;

 private:
  std::vector<std::pair<int64_t, int64_t>> hours_;  // In seconds.
  std::bitset<7> days_ = 0x7F;                      // From Monday.
};

}  // namespace recourse
