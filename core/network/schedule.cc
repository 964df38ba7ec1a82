#include "core/network/schedule.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/ascii.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {

absl::StatusOr<absl::TimeZone> LoadZone(const std::string& name) {
  // Abseil would also open a path, or the zone of this machine.
  const bool named =
      !name.empty() && absl::ascii_isupper(name[0]) &&
      std::ranges::all_of(name, [](char c) {
        return absl::ascii_isalnum(c) ||
               std::string_view("/_+-").find(c) != std::string_view::npos;
      });
  absl::TimeZone zone;
  if (named && absl::LoadTimeZone(name, &zone)) return zone;
  return Invalid("expected a zone such as Europe/Copenhagen, found {}",
                 Quote(name));
}

absl::StatusOr<Schedule> Schedule::Make(std::string zone_name,
                                        std::vector<Period> periods) {
  if (zone_name.empty())
    return Invalid(
        R"(periods need a "time_zone", such as "Europe/Copenhagen" or "UTC")");
  const absl::StatusOr<absl::TimeZone> zone = LoadZone(zone_name);
  if (!zone.ok()) return recourse::At("time_zone", zone.status());
  Schedule schedule;
  schedule.zone_name_ = std::move(zone_name);
  schedule.zone_ = *zone;
  for (Period& period : periods) {
    const std::string place = "period " + Quote(period.id);
    RECOURSE_RETURN_IF_ERROR(
        recourse::At(place, schedule.AddPeriod(std::move(period))));
  }
  std::vector<int64_t>& edges = schedule.edges_;
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  RECOURSE_RETURN_IF_ERROR(schedule.CheckOverlaps());
  return schedule;
}

absl::Status Schedule::AddPeriod(Period period) {
  constexpr size_t kLongestText = 256;
  if (period.id.empty()) return Invalid("it needs an \"id\"");
  for (const std::string* text : {&period.id, &period.days, &period.hours}) {
    if (text->size() > kLongestText || ValidUtf8Prefix(*text) < text->size())
      return Invalid("expected at most {} bytes of UTF-8 in each field",
                     kLongestText);
  }
  if (Find(period.id) != kNo<PeriodId>)
    return Invalid("duplicate id: it is listed twice");
  Window& window = windows_.emplace_back();
  if (!period.days.empty())
    RECOURSE_RETURN_IF_ERROR(window.SetDays(period.days));
  if (!period.hours.empty())
    RECOURSE_RETURN_IF_ERROR(window.SetHours(period.hours));
  std::ranges::copy(window.Edges(), std::back_inserter(edges_));
  periods_.push_back(std::move(period));
  return absl::OkStatus();
}

absl::Status Schedule::CheckOverlaps() const {
  for (int64_t day = 4; day < 4 + 7; ++day) {  // From 1970's first Monday.
    for (const int64_t edge : edges_) {
      const int64_t time = day * kSecondsInADay + edge;
      const PeriodId first = AtLocal(time);
      for (const PeriodId other : periods_.ids()) {
        if (other == first || !windows_[other].Contains(time)) continue;
        return Invalid(
            "the periods {} and {} overlap on {}", Quote(periods_[first].id),
            Quote(periods_[other].id),
            absl::FormatTime("%A at %H:%M", absl::FromUnixSeconds(time),
                             absl::UTCTimeZone()));
      }
    }
  }
  return absl::OkStatus();
}

PeriodId Schedule::Find(std::string_view id) const {
  for (const PeriodId period : periods_.ids()) {
    if (periods_[period].id == id) return period;
  }
  return kNo<PeriodId>;
}

PeriodId Schedule::AtLocal(int64_t time) const {
  for (const PeriodId period : periods_.ids()) {
    if (windows_[period].Contains(time)) return period;
  }
  return kNo<PeriodId>;
}

PeriodId Schedule::At(double instant) const {
  // A sum of costs may fall short of a whole second by its rounding.
  const auto second = static_cast<int64_t>(
      std::floor(std::clamp(instant + 1e-4, 0.0, kLatestTime)));
  return AtLocal(second + zone_.At(absl::FromUnixSeconds(second)).offset);
}

std::vector<Schedule::Change> Schedule::ChangesIn(int64_t begin,
                                                  int64_t end) const {
  std::vector<Change> changes;
  PeriodId period = At(static_cast<double>(begin));
  for (int64_t now = begin;;) {
    const absl::Time time = absl::FromUnixSeconds(now);
    const int64_t offset = zone_.At(time).offset;
    const int64_t second = now + offset - DayOf(now + offset) * kSecondsInADay;
    now += *std::ranges::upper_bound(edges_, second) - second;
    if (absl::TimeZone::CivilTransition shift;
        zone_.NextTransition(time, &shift))
      now = std::min<int64_t>(now, shift.from - absl::CivilSecond() - offset);
    if (now > end) return changes;
    const PeriodId next = At(static_cast<double>(now));
    if (std::exchange(period, next) != next) changes.push_back({now, next});
  }
}

int64_t Schedule::grain() const {
  int64_t grain = 900;  // Of the offsets of all zones.
  for (const int64_t edge : edges_) grain = std::gcd(grain, edge);
  return grain;
}

}  // namespace recourse
