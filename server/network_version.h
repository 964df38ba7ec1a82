#pragma once

#include <atomic>
#include <memory>

#include "absl/status/status.h"
#include "core/solvers/solver.h"
#include "server/store/store.h"

namespace recourse {

// One upload of a network. Whoever holds it can go on using it after it has
// been replaced or deleted.
struct NetworkVersion {
  StoredNetwork stored;
  // Null where the stored copy cannot be read; `damage` then says why.
  std::unique_ptr<const Solver> solver;
  absl::Status damage;
  // Set once it is no longer served, so that nothing more is cached for it.
  mutable std::atomic<bool> retired = false;

  const Network& network() const { return *solver->network(); }
};

using VersionHandle = std::shared_ptr<const NetworkVersion>;

}  // namespace recourse
