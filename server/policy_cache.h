#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/solvers/solver.h"
#include "server/base/quota.h"
#include "server/base/thread_pool.h"
#include "server/network_version.h"

namespace recourse {

using SolutionOr = absl::StatusOr<std::shared_ptr<const Solution>>;

// A policy, and the version that it was solved for.
struct Served {
  SolutionOr solution;
  VersionHandle version;  // It may be null after an error.

  bool IsStale(const NetworkVersion& now) const {
    return version->parts().generation < now.parts().generation;
  }
};

// The last part of a policy's name. The spec's model must be filled in.
std::string PolicyId(const PolicySpec& spec);

struct PolicyStatus {
  std::string id;
  PolicySpec spec;
  bool pinned = false;
  bool started = false;
  double progress = 0;
  std::optional<Served> result;
};

// Solves each policy once, however many ask together, and keeps those in recent
// use within a budget of bytes. Pinned policies count towards the budget, but
// are never evicted. After a live update it repairs them, the busiest first.
// Specs must have their model filled in. Thread-safe.
class PolicyCache {
 public:
  struct Options {
    size_t max_bytes = size_t{1} << 30;
    int threads = 1;
    std::chrono::duration<double> solve_timeout = std::chrono::minutes(10);
    // A solve goes on this long after its last caller has gone, so that one
    // with a short deadline gets its answer by asking again.
    std::chrono::duration<double> patience = std::chrono::seconds(2);
    size_t solve_bytes = size_t{8} << 30;
    size_t queued_solves = 1000;
  };
  struct Statistics {
    // As they are now.
    int64_t policies = 0;
    int64_t bytes = 0;
    int64_t pins = 0;
    int64_t unsolved_pins = 0;
    int64_t queued_solves = 0;
    int64_t stale = 0;
    double stalest_seconds = 0;  // Since the update that it lacks.
    // Since the start.
    int64_t hits = 0;
    int64_t misses = 0;
    int64_t evictions = 0;
    int64_t solves = 0;
    int64_t repairs = 0;
    int64_t failures = 0;
    double solve_seconds = 0;
  };
  using Done = std::function<void(const Served&)>;
  enum class Age : uint8_t { kAny, kCurrent };

  explicit PolicyCache(const Options& options);
  ~PolicyCache() { Stop(); }

  int threads() const { return options_.threads; }

  // Makes this the latest of its family. Nothing is cached for others.
  void Serve(const VersionHandle& version);

  // Gives it if it is ready. Readers do not keep each other out.
  std::optional<Served> Peek(const NetworkVersion& version,
                             const PolicySpec& spec, Age age) const;
  // Calls `done` once: at once if the policy is ready, and else on a solver
  // thread. It does not ask whether the caller has gone after that.
  void Acquire(const VersionHandle& version, const PolicySpec& spec, Age age,
               const Caller& caller, Done done);
  void Pin(const VersionHandle& version, const PolicySpec& spec);

  // These two forget policies. A solve goes on only for those already waiting.
  void Drop(const NetworkVersion& version, const std::string& id);
  void Retire(const NetworkVersion& version);

  std::optional<PolicyStatus> Find(const NetworkVersion& version,
                                   const std::string& id) const;
  // In order of id, the first ones beyond `after`.
  std::vector<PolicyStatus> List(const NetworkVersion& version,
                                 const std::string& after, size_t most) const;

  Statistics GetStatistics() const;

  using Work = std::function<absl::Status(const Progress&)>;
  // Runs other long work on a solver thread, and waits for it.
  absl::Status Run(const Caller& caller, const Work& work);
  // Runs it here. It is stopped at a solve's limits of time and memory, or when
  // its caller has gone.
  absl::Status RunLimited(const Gone& gone, const Work& work) const;

  // Makes all solves, now and later, fail soon with UNAVAILABLE.
  void Stop() { stopping_ = true; }

 private:
  using Clock = std::chrono::steady_clock;
  struct Waiter {
    Gone gone;
    Done done;
    int64_t generation;  // The least that will do.
  };
  struct Entry {
    VersionHandle version;  // The latest that it was asked for or solved for.
    PolicyStatus status;
    std::vector<Waiter> waiters;
    Clock::time_point last_wanted;
    // The callers in whose turns it is queued. The first to come solves it.
    std::vector<std::string> queued_for;
    bool solving = false;
    bool listed = false;  // Whether it is on its shelf.
    size_t bytes = 0;
    std::optional<std::list<Entry*>::iterator> place;  // In `evictable_`.
    // Readers set these: its uses since it was solved, and whether there was
    // one since eviction last passed it over.
    std::atomic<int64_t> hits = 0;
    std::atomic<bool> used = false;
  };
  using EntryHandle = std::shared_ptr<Entry>;
  // The policies of a family.
  struct Shelf {
    VersionHandle latest;
    absl::flat_hash_map<PolicySpec, EntryHandle> by_spec;
    std::multimap<std::string, EntryHandle> by_id;
  };

  // These need the lock.
  const Shelf* ShelfOf(const NetworkVersion& version) const;
  static bool IsReady(const Entry& entry, int64_t generation, Age age);
  EntryHandle Lookup(const VersionHandle& version, const PolicySpec& spec);
  absl::Status Hurry(const EntryHandle& entry, const Caller& caller);
  void Unlist(Entry& entry);
  std::vector<EntryHandle> Evict();
  void StartRepairs();
  std::vector<EntryHandle> ListStale();

  // In policy_solving.cc.
  void Solve(const EntryHandle& entry);
  void RepairNext();
  absl::Status CheckWanted(Entry& entry, double progress);
  void Finish(const EntryHandle& entry, const Served& result);

  const Options options_;
  std::atomic<bool> stopping_ = false;
  mutable std::shared_mutex mutex_;
  absl::flat_hash_map<int64_t, Shelf> shelves_;
  std::list<Entry*> evictable_;  // In the order in which they are considered.
  size_t bytes_ = 0;
  Statistics totals_;
  mutable std::atomic<int64_t> hits_ = 0;
  Quota queue_;
  std::vector<std::weak_ptr<Entry>> stale_;  // The busiest last.
  bool stale_outdated_ = false;
  int repairers_ = 0;
  ThreadPool solvers_;  // Last, so that its threads end first.
};

}  // namespace recourse
