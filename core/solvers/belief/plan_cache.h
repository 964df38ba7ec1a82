#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "core/solvers/belief/plan.h"

namespace recourse {

// The plans that a policy made last. A plan depends only on its key, so this
// saves time and changes no answer. Thread-safe.
class PlanCache {
 public:
  using Handle = std::shared_ptr<const Plan>;

  explicit PlanCache(size_t most_bytes) : most_bytes_(most_bytes) {}

  size_t most_bytes() const { return most_bytes_; }

  // Null unless the plan is there. It never waits for one.
  Handle Find(const StateKey& key);

  // Makes the plan once, however many ask together. An error is not kept.
  absl::StatusOr<Handle> Get(const StateKey& key,
                             absl::FunctionRef<absl::StatusOr<Plan>()> make);

 private:
  struct Entry {
    std::shared_ptr<std::mutex> making = std::make_shared<std::mutex>();
    Handle plan;
    std::list<StateKey>::iterator use;  // Once it has a plan.
  };

  static size_t BytesOf(const Plan& plan) { return plan.ByteSize() + 200; }

  size_t most_bytes_;
  std::mutex mutex_;
  absl::flat_hash_map<StateKey, Entry, StateKey::Hash> entries_;
  std::list<StateKey> uses_;  // The least recently used first.
  size_t bytes_ = 0;
};

}  // namespace recourse
