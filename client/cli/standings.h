// Several policies side by side, on the same trips.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/output.h"
#include "core/evaluation/statistics.h"

namespace recourse::cli {

struct Standing {
  std::string name;
  std::string flags;  // That select it, if it is a policy.
  absl::StatusOr<std::vector<TripResult>> trips;
  std::optional<Sampled> saving;
  bool bound = false;  // It knows what no vehicle can.
};

// The first is the baseline, and must have its trips.
void Add(const std::vector<Standing>& standings, JsonWriter& json);
std::string Describe(const std::vector<Standing>& standings,
                     const std::string& unit);

}  // namespace recourse::cli
