// Logs of travel times. docs/fitting.md gives their forms.
#pragma once

#include <bitset>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/progress.h"
#include "core/formats/table/header.h"
#include "core/formats/table/times.h"
#include "core/formats/text_reader.h"
#include "core/network/network_builder.h"

namespace recourse {

struct Reading {
  int64_t time;  // In seconds on the local clock.
  ArcId arc;
  double cost;  // In the network's unit. Infinity for a closure.
};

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

 private:
  std::vector<std::pair<int64_t, int64_t>> hours_;  // In seconds.
  std::bitset<7> days_ = 0x7F;                      // From Monday.
};

struct HistoryOptions {
  enum class Zero : uint8_t { kUnsaid, kClosure, kGap };

  TextOptions text;
  TableOptions table;
  TimeOptions time;
  Zero zero_speed = Zero::kUnsaid;
  // The reader only checks that the times can tell who is in it.
  Window window;
};

using ReadingSink = std::function<absl::Status(const Reading&)>;

// Streams the files' readings to `sink`, in their order. Returns warnings.
// Errors name the file and the line.
absl::StatusOr<Warnings> ReadHistory(std::span<const std::string> paths,
                                     const Network& network,
                                     const HistoryOptions& options,
                                     const ReadingSink& sink,
                                     const Progress& progress = {});

}  // namespace recourse
