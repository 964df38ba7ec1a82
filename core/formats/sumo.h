#pragma once

#include "core/formats/importer.h"

namespace recourse {

// Reads a SUMO .net.xml. Its ordinary edges are the arcs, at the speed of their
// fastest lane, and its connections are the turns that are allowed.
absl::Status ReadSumo(TextReader& reader, const Importer& importer);

}  // namespace recourse
