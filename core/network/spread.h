#pragma once

#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace recourse {

// Makes a certain cost c random: c times each factor, with its probability.
// An infinite factor closes the arc. An empty spread changes nothing.
struct Spread {
  std::vector<double> factors;
  std::vector<double> probabilities;
};

// Reads "FACTOR:PROBABILITY,...", such as "1:0.6,1.5:0.3,3:0.1". "" is empty.
absl::StatusOr<Spread> ParseSpread(std::string_view text);

}  // namespace recourse
