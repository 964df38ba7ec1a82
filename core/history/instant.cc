#include "core/history/instant.h"

#include "absl/time/clock.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/formats/table/times.h"
#include "core/network/schedule.h"

namespace recourse {

absl::StatusOr<double> ReadInstant(std::string_view text,
                                   const std::string& zone_name) {
  text = Trim(text);
  if (text == "now")
    return static_cast<double>(absl::ToUnixSeconds(absl::Now()));
  if (const double number = ParseNumber(text).value_or(1e8); number < 1e7)
    return Invalid(
        "expected a time such as 07:30 or 2026-03-30 07:30, found {}",
        Quote(text));
  const absl::StatusOr<Moment> moment =
      ReadTime(text, {.zone = absl::UTCTimeZone()});
  if (absl::IsFailedPrecondition(moment.status()))
    return Invalid("the date {} is ambiguous; write it as in 2026-03-30",
                   Quote(text));
  RECOURSE_RETURN_IF_ERROR(moment.status());
  // Only a time that states its offset reads differently in another zone.
  RECOURSE_ASSIGN_OR_RETURN(
      const Moment shifted,
      ReadTime(text, {.zone = absl::FixedTimeZone(3600)}));
  const bool absolute = shifted.seconds != moment->seconds;
  RECOURSE_ASSIGN_OR_RETURN(
      const absl::TimeZone zone,
      LoadZone(absolute || zone_name.empty() ? "UTC" : zone_name));
  const absl::CivilSecond start =
      moment->has_date ? absl::CivilDay() : absl::ToCivilDay(absl::Now(), zone);
  const absl::TimeZone::TimeInfo found = zone.At(start + moment->seconds);
  if (found.kind == absl::TimeZone::TimeInfo::SKIPPED)
    return Invalid("the clocks of {} skip {}", zone_name, Quote(text));
  const auto instant = static_cast<double>(absl::ToUnixSeconds(found.pre));
  if (found.kind == absl::TimeZone::TimeInfo::REPEATED) {
    return Invalid("the clocks of {} show {} twice; add the offset, as in {}",
                   zone_name, Quote(text), FormatInstant(instant, zone_name));
  }
  if (instant < 0) return Invalid("{} is before 1970", Quote(text));
  return instant;
}

std::string FormatInstant(double instant, const std::string& zone_name) {
  return absl::FormatTime(absl::RFC3339_sec,
                          absl::UnixEpoch() + absl::Seconds(instant + 1e-4),
                          LoadZone(zone_name).value_or(absl::UTCTimeZone()));
}

}  // namespace recourse
