// The rows of a table of arcs, before their units are settled.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/formats/importer.h"
#include "core/formats/table/table_reader.h"

namespace recourse {

struct ArcRow {
  int64_t line;
  ArcSpec arc;  // It has no costs where the row gives a length and a speed.
  std::optional<double> length;
  std::optional<double> speed;
  bool allowed = true;  // For the options' vehicle.
};

struct ArcRows {
  std::vector<ArcRow> rows;  // One for each arc, with all its outcomes.
  MaybeColumn cost;
  MaybeColumn length;
  MaybeColumn speed;
  // The nodes that have a position in the rows, some more than once.
  std::vector<NodeSpec> nodes;
};

absl::StatusOr<ArcRows> ReadArcRows(TableReader& table,
                                    const ImportOptions& options);

absl::StatusOr<std::vector<NodeSpec>> ReadNodeRows(TableReader& table);

// The options that apply to the table of arcs, or else to that of nodes.
absl::StatusOr<TableOptions> OptionsFor(bool arcs, const TableOptions& options);

}  // namespace recourse
