#include "core/network/window.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

std::optional<int64_t> SecondsOfDay(std::string_view text) {
  const std::vector<std::string_view> parts = Split(text, ':');
  const double hours = ParseNumber(parts[0]).value_or(-1);
  const double minutes =
      parts.size() > 1 ? ParseNumber(parts[1]).value_or(-1) : 0;
  if (parts.size() > 2 || hours < 0 || minutes < 0 || minutes >= 60 ||
      hours + minutes / 60 > 24) {
    return std::nullopt;
  }
  return std::llround(3600 * hours + 60 * minutes);
}

std::optional<size_t> Weekday(std::string_view text) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday",
       "sunday"});
  for (size_t day = 0; day < kNames.size(); ++day) {
    if (text.size() >= 2 && kNames[day].starts_with(text)) return day;
  }
  return std::nullopt;
}

}  // namespace

int64_t DayOf(int64_t time) {
  return time / kSecondsInADay - (time % kSecondsInADay < 0 ? 1 : 0);
}

absl::Status Window::SetHours(std::string_view text) {
  const std::string plain =
      absl::StrReplaceAll(std::string(text), {{"\u2013", "-"}});
  for (const std::string_view span : Split(plain, ',')) {
    const std::vector<std::string_view> ends = Split(span, '-');
    const std::optional<int64_t> begin = SecondsOfDay(ends.front());
    const std::optional<int64_t> end = SecondsOfDay(ends.back());
    if (ends.size() != 2 || !begin || !end || *begin == *end) {
      return Invalid("expected hours such as 6-8 or 6:30-9,15-17, found {}",
                     Quote(text));
    }
    hours_.emplace_back(*begin, *end);
  }
  return absl::OkStatus();
}

absl::Status Window::SetDays(std::string_view text) {
  const std::string plain =
      absl::StrReplaceAll(Lower(text), {{"\u2013", "-"},
                                        {"weekdays", "mon-fri"},
                                        {"weekends", "sat-sun"},
                                        {"weekend", "sat-sun"},
                                        {"all", "mon-sun"}});
  days_.reset();
  for (const std::string_view span : Split(plain, ',')) {
    const std::vector<std::string_view> ends = Split(span, '-');
    const std::optional<size_t> first = Weekday(ends.front());
    const std::optional<size_t> last = Weekday(ends.back());
    if (ends.size() > 2 || !first || !last) {
      return Invalid("expected days such as mon-fri or sat,sun, found {}",
                     Quote(text));
    }
    for (size_t day = *first; day != *last; day = (day + 1) % 7) days_.set(day);
    days_.set(*last);
  }
  return absl::OkStatus();
}

std::vector<int64_t> Window::Edges() const {
  std::vector<int64_t> edges;
  for (const auto& [begin, end] : hours_)
    edges.insert(edges.end(), {begin, end});
  return edges;
}

bool Window::Contains(int64_t time) const {
  const int64_t day = DayOf(time);
  const int64_t second = time - day * kSecondsInADay;
  // 1970 began on a Thursday.
  return days_[((day + 3) % 7 + 7) % 7] &&
         (hours_.empty() || std::ranges::any_of(hours_, [&](const auto& span) {
            const auto [begin, end] = span;
            return begin < end ? second >= begin && second < end
                               : second >= begin || second < end;
          }));
}

}  // namespace recourse
