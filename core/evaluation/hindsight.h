#pragma once

#include <memory>
#include <vector>

#include "core/evaluation/simulate.h"

namespace recourse {

// The trips of vehicles that know all their world's costs before they start. No
// policy does better in any world. The spec's model must be one whose costs
// stay.
absl::StatusOr<std::vector<TripResult>> DriveWithFullInformation(
    std::shared_ptr<const Network> network, const PolicySpec& spec,
    const SimulationOptions& options, const Progress& progress = {});

}  // namespace recourse
