#include "core/network/probability.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

// Marks, in `seen`, every unseen state that `steps(from, to)` leads to.
template <typename Steps>
void Flood(size_t start, const Steps& steps, std::vector<bool>& seen) {
  if (seen[start]) return;
  seen[start] = true;
  std::vector<size_t> stack = {start};
  while (!stack.empty()) {
    const size_t state = stack.back();
    stack.pop_back();
    for (size_t next = 0; next < seen.size(); ++next) {
      if (seen[next] || !steps(state, next)) continue;
      seen[next] = true;
      stack.push_back(next);
    }
  }
}

// A state that every state can reach. There is one exactly where the chain has
// a single recurrent class, and it lies in that class.
std::optional<size_t> CommonState(const Matrix& transitions) {
  const auto backwards = [&](size_t a, size_t b) {
    return transitions[b][a] > 0;
  };
  std::vector<bool> seen(transitions.size());
  size_t last_root = 0;
  for (size_t state = 0; state < seen.size(); ++state) {
    if (!seen[state]) last_root = state;
    Flood(state, backwards, seen);
  }
  seen.assign(seen.size(), false);
  Flood(last_root, backwards, seen);
  if (std::find(seen.begin(), seen.end(), false) != seen.end()) {
    return std::nullopt;
  }
  return last_root;
}

}  // namespace

absl::Status Normalize(std::span<double> probabilities) {
  double sum = 0;
  for (const double probability : probabilities) {
    if (std::isnan(probability) || probability < 0) {
      return Invalid("{} is not a probability", FormatNumber(probability));
    }
    sum += probability;
  }
  if (std::abs(sum - 1) > 0.01 + 1e-12) {
    return Invalid("the probabilities sum to {:.6g}, not to 1", sum);
  }
  if (std::abs(sum - 1) > 1e-12) {
    for (double& probability : probabilities) probability /= sum;
  }
  return absl::OkStatus();
}

absl::Status NormalizeRows(Matrix& matrix, size_t rows, size_t columns) {
  if (matrix.size() != rows) {
    return Invalid("found {}, expected {}", Count(matrix.size(), "row"), rows);
  }
  for (size_t i = 0; i < rows; ++i) {
    if (matrix[i].size() != columns) {
      return Invalid("row {} has {}, expected {}", i + 1,
                     Count(matrix[i].size(), "number"), columns);
    }
    if (const absl::Status status = Normalize(matrix[i]); !status.ok()) {
      return At(fmt::format("row {}", i + 1), status);
    }
  }
  return absl::OkStatus();
}

double OpenMean(std::span<const double> costs,
                std::span<const double> weights) {
  double sum = 0;
  double open = 0;
  double least = kInfinity;
  double most = -kInfinity;
  for (size_t k = 0; k < costs.size(); ++k) {
    if (weights[k] == 0 || costs[k] == kInfinity) continue;
    sum += weights[k] * costs[k];
    open += weights[k];
    least = std::min(least, costs[k]);
    most = std::max(most, costs[k]);
  }
  // The clamp keeps rounding from changing a cost that is certain.
  return open > 0 ? std::clamp(sum / open, least, most) : kInfinity;
}

bool RepeatsACost(std::span<const double> costs) {
  std::vector<double> sorted(costs.begin(), costs.end());
  std::ranges::sort(sorted);
  return std::ranges::adjacent_find(sorted) != sorted.end();
}

std::vector<bool> ReachableStates(const Matrix& transitions,
                                  std::span<const double> start) {
  const auto forwards = [&](size_t a, size_t b) {
    return transitions[a][b] > 0;
  };
  std::vector<bool> seen(transitions.size());
  for (size_t state = 0; state < start.size(); ++state) {
    if (start[state] > 0) Flood(state, forwards, seen);
  }
  return seen;
}

// By the elimination of Grassmann, Taksar and Heyman, which never subtracts
// and so keeps the precision of rare states.
std::optional<std::vector<double>> StationaryDistribution(
    const Matrix& transitions) {
  const std::optional<size_t> common = CommonState(transitions);
  if (!common) return std::nullopt;
  // With the common state first, each state can still reach an earlier one
  // when its turn comes, so no pivot is zero.
  Matrix p = transitions;
  std::swap(p[0], p[*common]);
  for (std::vector<double>& row : p) std::swap(row[0], row[*common]);
  for (size_t k = p.size() - 1; k > 0; --k) {
    double leaving = 0;
    for (size_t j = 0; j < k; ++j) leaving += p[k][j];
    for (size_t i = 0; i < k; ++i) {
      const double visits = p[i][k] /= leaving;
      for (size_t j = 0; j < k; ++j) p[i][j] += visits * p[k][j];
    }
  }
  std::vector<double> weights(p.size());
  weights[0] = 1;
  for (size_t k = 1; k < p.size(); ++k) {
    for (size_t i = 0; i < k; ++i) weights[k] += weights[i] * p[i][k];
  }
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!std::isfinite(sum)) return std::nullopt;
  for (double& weight : weights) weight /= sum;
  std::swap(weights[0], weights[*common]);
  return weights;
}

}  // namespace recourse
