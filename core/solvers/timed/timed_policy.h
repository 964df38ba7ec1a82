// The policies that keep time: for a deadline, a window, or a network with
// periods.
#pragma once

#include <memory>
#include <span>

#include "core/solvers/timed/timed_model.h"

namespace recourse {

// The first two are as for TimedModel::Make. Unless `origin` is kNo, the policy
// holds only for trips from there.
absl::StatusOr<std::shared_ptr<const Policy>> SolveTimed(
    const PolicySpec& spec,
    std::span<const std::shared_ptr<const TablePolicy>> policies, NodeId origin,
    const Progress& progress);

}  // namespace recourse
