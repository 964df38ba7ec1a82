#include <cmath>
#include <string>

#include "core/base/random.h"
#include "core/base/status.h"
#include "core/network/generators/generators.h"
#include "core/network/network_builder.h"

namespace recourse {

absl::StatusOr<std::shared_ptr<const Network>> GenerateGrid(
    const GridOptions& options) {
  const int width = options.width;
  const int64_t count = int64_t{width} * options.height;
  if (width < 1 || count < 2 || count > kMostGeneratedNodes) {
    return Invalid("a grid has from 2 to {} nodes, not {} by {}",
                   kMostGeneratedNodes, width, options.height);
  }
  NetworkBuilder builder(options.spread);
  for (int node = 0; node < count; ++node) {
    const int row = node / width;
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(
        {.id = std::to_string(node), .x = node % width, .y = row}));
  }
  Random random(options.seed);
  for (int node = 0; node < count; ++node) {
    const int column = node % width;
    for (const int next : {node - width, column > 0 ? node - 1 : -1,
                           column + 1 < width ? node + 1 : -1, node + width}) {
      if (next < 0 || next >= count) continue;
      RECOURSE_RETURN_IF_ERROR(builder.AddArc(
          {.from = std::to_string(node),
           .to = std::to_string(next),
           .costs = {std::round(random.Uniform(100, 1000)) / 100}}));
    }
  }
  RECOURSE_ASSIGN_OR_RETURN(BuiltNetwork built, std::move(builder).Build());
  return std::move(built.network);
}

}  // namespace recourse
