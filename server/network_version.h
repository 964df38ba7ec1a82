#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <optional>

#include "absl/status/status.h"
#include "core/live/live_arcs.h"
#include "core/policy/hop.h"
#include "core/solvers/solver.h"
#include "server/store/store.h"

namespace recourse {

// A network as it stands at one time. Whoever holds it can go on using it after
// it has been replaced or deleted. Thread-safe.
class NetworkVersion {
 public:
  struct Parts {
    StoredNetwork stored;
    // Nothing where the stored copy cannot be read; `damage` then says why.
    std::optional<LiveArcs> live;
    absl::Status damage;
    double time = 0;  // For expiry and fading.
    // Versions of one family differ only in their costs, and share their cached
    // policies. Each has a higher generation than the one before.
    int64_t family = 0;
    int64_t generation = 0;
  };

  explicit NetworkVersion(Parts parts) : parts_(std::move(parts)) {}

  const Parts& parts() const { return parts_; }
  const StoredNetwork& stored() const { return parts_.stored; }
  const absl::Status& damage() const { return parts_.damage; }

  // The rest need one that is not damaged. This is the network as uploaded.
  const Network& network() const { return parts_.live->base(); }
  // It must not outlive this.
  KnownClosed closures() const {
    return
        [this](ArcId arc) { return parts_.live->IsClosed(arc, parts_.time); };
  }
  // For the network with its updates. The first call takes time in proportion
  // to the network, so that neither an update nor a query has to.
  const Solver& solver() const {
    std::call_once(applied_,
                   [&] { solver_.emplace(parts_.live->At(parts_.time)); });
    return *solver_;
  }

  void NoteReplaced() const { replaced_ = Clock::now(); }
  double SecondsReplaced() const {
    return std::chrono::duration<double>(Clock::now() - replaced_.load())
        .count();
  }

 private:
  using Clock = std::chrono::steady_clock;

  Parts parts_;
  mutable std::atomic<Clock::time_point> replaced_ = Clock::now();
  mutable std::once_flag applied_;
  mutable std::optional<Solver> solver_;
};

using VersionHandle = std::shared_ptr<const NetworkVersion>;

}  // namespace recourse
