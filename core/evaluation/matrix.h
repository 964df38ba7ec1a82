// Expected costs from many origins to many destinations.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/solvers/solver.h"

namespace recourse {

inline constexpr size_t kLargestMatrix = 25'000'000;

struct MatrixQuery {
  PolicySpec spec;  // Its destination is not read.
  std::vector<std::string> origins;
  std::vector<std::string> destinations;
};

// The costs to one destination, by origin.
struct MatrixColumn {
  std::vector<double> costs;
  // Empty unless some cost is the mean of sampled trips.
  std::vector<double> standard_errors;
};

// Lets a server use its own tables, and its own threads.
struct MatrixHost {
  using Work = std::function<absl::Status(const Progress&)>;

  int threads = 1;
  std::function<std::shared_ptr<const Policy>(const PolicySpec&)>
      find;  // It may give null.
  std::function<absl::Status(const Work&)> run;
};

// Solves `threads` destinations at a time, and keeps none of their tables.
absl::StatusOr<std::vector<MatrixColumn>> ComputeMatrix(
    const Solver& solver, const MatrixQuery& query, const MatrixHost& host);

}  // namespace recourse
