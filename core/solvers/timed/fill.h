#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/solvers/timed/time_table.h"

namespace recourse {

// Labels a table from its end back to `steps` before it, one time after
// another. It takes about one backup for each label that it stores.
absl::StatusOr<std::shared_ptr<const TimeTable>> FillTable(
    TimeTable::Frame frame, int32_t steps, const Progress& progress);

}  // namespace recourse
