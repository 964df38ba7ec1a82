#pragma once

#include <string>
#include <vector>

#include "core/formats/table/table_reader.h"
#include "core/formats/table/times.h"
#include "core/live/update.h"
#include "core/network/network_builder.h"

namespace recourse {

struct UpdateTable {
  std::vector<ArcUpdate> updates;
  std::vector<int64_t> lines;  // Where each one begins.
  Warnings warnings;
};

// Reads updates from CSV: see docs/updates.md. Costs are converted to
// `cost_unit`. A time that states no zone is UTC.
absl::StatusOr<UpdateTable> ReadUpdateTable(TextReader& text,
                                            const TableOptions& options,
                                            DateOrder order,
                                            const std::string& cost_unit);

// The same forms of a time, as seconds since 1970.
absl::StatusOr<double> ReadInstant(std::string_view text, DateOrder order);
// A bare number is in seconds.
absl::StatusOr<double> ReadLifetime(std::string_view text);

}  // namespace recourse
