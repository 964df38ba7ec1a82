#pragma once

#include "absl/status/statusor.h"
#include "core/policy/policy.h"

namespace recourse {

// The policy's own estimate, completed by driving it where it cannot tell its
// cost: through each scenario if they are few, and else through a sample.
absl::StatusOr<Estimate> Measure(const Policy& policy, NodeId origin,
                                 const Progress& progress = {});

}  // namespace recourse
