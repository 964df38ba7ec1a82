// The network file, described in docs/file-format.md.
#pragma once

#include "absl/status/status.h"
#include "core/formats/bytes.h"
#include "core/formats/json_writer.h"
#include "core/formats/text_reader.h"
#include "core/network/network_builder.h"

namespace recourse {

inline constexpr int kNetworkFormatVersion = 1;

// Holds one node or arc in memory at a time.
absl::Status ReadNetworkJson(TextReader& reader, NetworkBuilder& builder);

// Writes a node or arc to a line. The file reads back as the same network,
// down to the numbering of its nodes and the last bit of its numbers.
absl::Status WriteNetworkJson(const Network& network, const ByteSink& sink);

// Writes the member "geometry", unless there are no points.
void AddGeometry(std::span<const Point> points, JsonWriter& json);

}  // namespace recourse
