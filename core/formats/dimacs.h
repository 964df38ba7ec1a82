// The format of the 9th DIMACS Challenge.
#pragma once

#include <string_view>

#include "core/formats/importer.h"

namespace recourse {

bool LooksLikeDimacs(std::string_view start);

// Reads a .gr file, and the .co file beside it.
absl::Status ReadDimacs(TextReader& reader, const Importer& importer);

}  // namespace recourse
