// Dates and times as logs and spreadsheets write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace recourse {

enum class DateOrder : uint8_t { kUnknown, kDayFirst, kMonthFirst };

// "dmy" or "mdy".
absl::StatusOr<DateOrder> ParseDateOrder(std::string_view name);

struct TimeOptions {
  DateOrder order = DateOrder::kUnknown;
  // Times that state their zone are converted to this one. Without it they are
  // taken as written.
  std::optional<absl::TimeZone> zone;
  // What a small bare number counts, from an arbitrary start.
  enum class Count : uint8_t { kSeconds, kDays, kSpreadsheetDays };
  Count count = Count::kSeconds;
};

struct Moment {
  int64_t seconds = 0;  // On the local clock, since 1970.
  bool has_date = true;
  bool has_clock = true;
  bool in_utc = false;  // It is UTC's clock, for want of a zone to convert to.
  // What the text shows of the order, as 13/04/2014 does.
  DateOrder shown = DateOrder::kUnknown;
};

// A date such as 03/04/2014 without an order is a FailedPrecondition.
absl::StatusOr<Moment> ReadTime(std::string_view text,
                                const TimeOptions& options);

}  // namespace recourse
