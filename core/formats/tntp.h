// The format of the Transportation Networks for Research collection.
#pragma once

#include <string_view>

#include "core/formats/importer.h"

namespace recourse {

bool LooksLikeTntp(std::string_view start);

// Reads a link file, and the node file beside it. An arc's cost is its
// free-flow time, and the nodes below FIRST THRU NODE are zones.
absl::Status ReadTntp(TextReader& reader, const Importer& importer);

}  // namespace recourse
