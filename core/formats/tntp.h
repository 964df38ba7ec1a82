// The format of the Transportation Networks for Research collection.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/formats/text_reader.h"
#include "core/network/network_builder.h"

namespace recourse {

using TntpPositions = std::map<int64_t, Point>;

bool LooksLikeTntp(std::string_view start);

// The node file beside the link file at `path`, or "" where there is none.
std::string FindTntpNodeFile(const std::string& path);

// Reads the rows "node x y" of a node file.
absl::StatusOr<TntpPositions> ReadTntpNodes(TextReader& reader);

// Reads a link file. An arc's cost is its free-flow time, and the nodes below
// FIRST THRU NODE are zones.
absl::Status ReadTntp(TextReader& reader, const TntpPositions& positions,
                      NetworkBuilder& builder);

}  // namespace recourse
