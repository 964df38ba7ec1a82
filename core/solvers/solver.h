// The way in to every solver.
#pragma once

#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/network/network_builder.h"
#include "core/policy/policy.h"

namespace recourse {

class Layout;

struct Solution {
  std::shared_ptr<const Policy> policy;
  // The solve and its proof, without what is shared between destinations.
  double seconds = 0;
  Warnings warnings;
  bool repaired = false;  // From an older policy, not solved afresh.
};

// Solves policies for one network, and keeps what they share. Thread-safe.
class Solver {
 public:
  explicit Solver(std::shared_ptr<const Network> network);

  const std::shared_ptr<const Network>& network() const { return network_; }

  // The same spec gives the same policy on every machine.
  absl::StatusOr<Solution> Solve(const PolicySpec& spec,
                                 const Progress& progress = {}) const;

  // The same for trips from one origin, which may be much less work. Its values
  // and decisions hold for no other.
  absl::StatusOr<Solution> SolveFrom(NodeId origin, const PolicySpec& spec,
                                     const Progress& progress = {}) const;

  // The same within kExactness, given what the spec gave on this network at
  // other costs. A table is mended where that is quicker.
  absl::StatusOr<Solution> Repair(const PolicySpec& spec, const Policy& old,
                                  const Progress& progress = {}) const;

  // Builds it on first use.
  absl::StatusOr<std::shared_ptr<const Layout>> LayoutFor(Model model) const;

 private:
  class Job;
  struct Shared;

  absl::StatusOr<Solution> Run(const PolicySpec& spec, const Policy* old,
                               NodeId origin, const Progress& progress) const;

  std::shared_ptr<const Network> network_;
  std::shared_ptr<Shared> shared_;
};

}  // namespace recourse
