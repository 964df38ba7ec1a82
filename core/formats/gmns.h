// The files that GMNS adds to its tables of links and nodes.
#pragma once

#include <string>
#include <vector>

#include "core/formats/arc_rows.h"

namespace recourse {

// Each is empty where it is not stated.
struct GmnsUnits {
  std::string short_length;
  std::string long_length;
  std::string speed;
};

// From config.csv, if it is there.
absl::StatusOr<GmnsUnits> ReadGmnsUnits(const Importer& importer);

// Where movement.csv lists turns from a link at a node, forbids the others.
absl::Status ReadGmnsMovements(const Importer& importer,
                               const std::vector<ArcRow>& rows);

}  // namespace recourse
