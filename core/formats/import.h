// Reads a network in any known format, told from its content. docs/importing.md
// describes each.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/formats/bytes.h"
#include "core/formats/table/header.h"
#include "core/formats/text_reader.h"
#include "core/network/network_builder.h"

namespace recourse {

struct ImportOptions {
  Spread spread;
  TextOptions text;
  TableOptions table;
  // The path of a list of nodes, where it is not found beside the arcs.
  std::string nodes;
  // For GMNS and SUMO. Empty means cars, and "all" closes no arc.
  std::string vehicle;
  NetworkLimits limits;
};

// Reads bytes alone, and opens no file. Errors start with `name`.
absl::StatusOr<BuiltNetwork> ImportNetwork(ByteSource source,
                                           const std::string& name,
                                           const ImportOptions& options = {});

// Reads the file at `path`, and those beside it that belong to it. "-" is
// standard input, and a folder is its list of arcs.
absl::StatusOr<BuiltNetwork> ImportNetworkFile(
    const std::string& path, const ImportOptions& options = {});

}  // namespace recourse
