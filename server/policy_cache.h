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
#include <string>
#include <tuple>
#include <vector>

#include "absl/status/statusor.h"
#include "core/solvers/solver.h"
#include "server/network_version.h"
#include "server/thread_pool.h"

namespace recourse {

// Whether the caller has stopped waiting. It must be quick.
using Gone = std::function<bool()>;

using SolutionOr = absl::StatusOr<std::shared_ptr<const Solution>>;

// The last part of a policy's name. The spec's model must be filled in.
std::string PolicyId(const PolicySpec& spec);

struct PolicyStatus {
  std::string id;
  PolicySpec spec;
  bool pinned = false;
  bool started = false;
  double progress = 0;
  std::optional<SolutionOr> result;
};

// Solves each policy once, however many ask together, and keeps the most
// recently used within a budget of bytes. Pinned policies count towards the
// budget, but are never evicted. Specs must have their model filled in.
// Thread-safe.
class PolicyCache {
 public:
  struct Options {
    size_t max_bytes = size_t{1} << 30;
    int threads = 1;
    std::chrono::duration<double> solve_timeout = std::chrono::minutes(10);
    // A solve goes on this long after its last caller has gone, so that one
    // with a short deadline gets its answer by asking again.
    std::chrono::duration<double> patience = std::chrono::seconds(10);
  };
  using Done = std::function<void(const SolutionOr&)>;

  explicit PolicyCache(const Options& options);
  ~PolicyCache() { Stop(); }

  // Calls `done` once: at once if the policy is cached, and else on a solver
  // thread. It does not call `gone` after that.
  void Acquire(const VersionHandle& version, const PolicySpec& spec, Gone gone,
               Done done);
  void Pin(const VersionHandle& version, const PolicySpec& spec);

  // These two forget policies. A solve goes on only for those already waiting.
  void Drop(const NetworkVersion& version, const std::string& id);
  void Retire(const NetworkVersion& version);

  std::optional<PolicyStatus> Find(const NetworkVersion& version,
                                   const std::string& id) const;
  // In order of id, the first ones beyond `after`.
  std::vector<PolicyStatus> List(const NetworkVersion& version,
                                 const std::string& after, size_t most) const;

  // Runs other long work on a solver thread, under the same time limit, and
  // waits for it.
  absl::Status Run(const Gone& gone,
                   const std::function<absl::Status(const Progress&)>& work);

  // Stops work that starts now at the time limit, or when its caller has gone.
  Progress Watch(Gone gone) const;

  // Makes all solves, now and later, fail soon with UNAVAILABLE.
  void Stop() { stopping_ = true; }

 private:
  using Clock = std::chrono::steady_clock;
  // The network's revision, the policy's id, and the spec's key.
  using Key = std::tuple<int64_t, std::string, std::string>;
  struct Waiter {
    Gone gone;
    Done done;
  };
  struct Entry {
    Key key;
    VersionHandle version;
    PolicyStatus status;
    std::vector<Waiter> waiters;
    Clock::time_point last_wanted;
    bool urgent = false;
    bool listed = true;  // Whether it is in `entries_`.
    size_t bytes = 0;
    std::optional<std::list<Entry*>::iterator> place;  // In `evictable_`.
  };
  using EntryHandle = std::shared_ptr<Entry>;

  // These need the lock.
  EntryHandle Lookup(const VersionHandle& version, const PolicySpec& spec);
  absl::Status Wait(const EntryHandle& entry);
  void Unlist(Entry& entry);

  void Solve(const EntryHandle& entry);
  absl::Status CheckLimits(Clock::time_point start) const;
  absl::Status CheckWanted(Entry& entry, double progress);
  void Finish(Entry& entry, const SolutionOr& result);

  const Options options_;
  std::atomic<bool> stopping_ = false;
  mutable std::mutex mutex_;
  std::map<Key, EntryHandle> entries_;
  std::list<Entry*> evictable_;  // The least recently used first.
  size_t bytes_ = 0;
  size_t waiting_ = 0;
  ThreadPool solvers_;  // Last, so that its threads end first.
};

}  // namespace recourse
