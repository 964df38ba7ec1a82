// Instants as people write them. They are in seconds since 1970 UTC.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace recourse {

// "now", or any form that a log may have. A time without an offset is on the
// clock of the named zone, or of UTC where the name is empty, and one without a
// date is today's. It is an error for that clock to skip or repeat the time.
absl::StatusOr<double> ReadInstant(std::string_view text,
                                   const std::string& zone_name);

// As in "2026-03-30T07:45:00+02:00".
std::string FormatInstant(double instant, const std::string& zone_name);

}  // namespace recourse
