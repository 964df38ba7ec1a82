// Distributions and Markov chains.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/network.h"

namespace recourse {

// Scales probabilities that sum to 1 within 0.01 so that they sum to 1, and
// refuses any others. A second call changes nothing.
absl::Status Normalize(std::span<double> probabilities);

// Checks that the matrix has this shape, and normalizes each row.
absl::Status NormalizeRows(Matrix& matrix, size_t rows, size_t columns);

// The weighted mean of the finite costs, or Infinity where none has weight.
double OpenMean(std::span<const double> costs, std::span<const double> weights);

bool RepeatsACost(std::span<const double> costs);

// The states that the chain can be in after any number of steps, zero
// included, from one whose weight in `start` is positive. O(K²).
std::vector<bool> ReachableStates(const Matrix& transitions,
                                  std::span<const double> start);

// The chain's stationary distribution, where it has only one. Periodic chains
// and transient states are allowed. O(K³).
std::optional<std::vector<double>> StationaryDistribution(
    const Matrix& transitions);

}  // namespace recourse
