#pragma once

#include <string>

#include "core/formats/importer.h"

namespace recourse {

// Reads the roads for cars. `format` is libosmium's name for that of the bytes,
// which are held in memory. They need not be sorted.
absl::Status ReadOsm(const ByteSource& source, const std::string& format,
                     const Importer& importer);

}  // namespace recourse
