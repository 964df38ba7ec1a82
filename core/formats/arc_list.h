#pragma once

#include "core/formats/importer.h"

namespace recourse {

// Reads a table of arcs, with the table of nodes beside it. GMNS is such a
// pair, and may add the files config.csv and movement.csv.
absl::Status ReadArcList(TextReader& reader, const Importer& importer);

}  // namespace recourse
