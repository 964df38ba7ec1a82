// The networks that the tables are timed on.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/network/network.h"
#include "core/network/spread.h"
#include "tests/bench/bench.h"

namespace recourse::bench {

Spread Mild();
Spread Heavy();
// Sixteen outcomes over the range of Mild, with about its mean.
Spread Sixteen();

struct Source {
  std::string name;
  std::filesystem::path file;  // Empty for a grid.
  int side = 0;

  absl::StatusOr<std::shared_ptr<const Network>> Load(
      const Spread& spread) const;
};

// The road networks that are present, and then grids of these sides.
std::vector<Source> Sources(const Data& data, const std::vector<int>& sides);

// The ids of random nodes that are not zones.
std::vector<std::string> Destinations(const Network& network, size_t count);

}  // namespace recourse::bench
