#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "server/network_version.h"
#include "server/policy_cache.h"
#include "server/store/store.h"

namespace recourse {

struct UpdateBatch {
  std::vector<ArcUpdate> updates;
  std::optional<double> clock;  // A simulator's.
  bool wall_clock = false;
  bool skip_unknown_arcs = false;
};

struct Updated {
  VersionHandle version;
  int64_t skipped = 0;
};

// The networks that are served, and their pins. Each write goes to the store
// first, and is then swapped in; a reader never waits for one. A thread of its
// own swaps in what expiry and fading change. Thread-safe.
class Catalog {
 public:
  // Both must outlive it.
  Catalog(Store& store, PolicyCache& cache);

  // Reads the stored networks, and starts to solve their pinned policies. One
  // that is damaged does not keep the others from being served.
  absl::Status Load();

  // Find also gives a damaged network, where Get gives its damage.
  absl::StatusOr<VersionHandle> Find(const std::string& id) const;
  absl::StatusOr<VersionHandle> Get(const std::string& id) const;
  // In order of id, the first ones beyond `after`.
  std::vector<VersionHandle> List(const std::string& after, size_t most) const;

  absl::StatusOr<VersionHandle> Put(const std::string& id,
                                    std::shared_ptr<const Network> network,
                                    const WriteOptions& options);
  absl::Status Delete(const std::string& id, const WriteOptions& options);

  absl::StatusOr<Updated> Update(const std::string& id, UpdateBatch batch,
                                 const WriteOptions& options);
  absl::StatusOr<std::vector<StoredVersion>> Versions(const std::string& id);
  absl::StatusOr<VersionHandle> RollBack(const std::string& id, int64_t version,
                                         const WriteOptions& options);

  // Returns the policy's id. A spec that names no model goes on following the
  // network's default.
  absl::StatusOr<std::string> Pin(const std::string& network,
                                  const PolicySpec& spec,
                                  const WriteOptions& options);
  // Also drops a policy that is only cached.
  absl::Status Unpin(const std::string& network, const std::string& policy,
                     const WriteOptions& options);

 private:
  // Each pin's key in the store, and its spec with the model filled in.
  absl::StatusOr<std::map<std::string, PolicySpec>> PinsOf(
      const NetworkVersion& version);
  // These need the write lock.
  absl::StatusOr<std::shared_ptr<const Network>> ReadFile(const std::string& id,
                                                          int64_t file);
  absl::StatusOr<LiveArcs> ReadUpdates(const StoredNetwork& stored,
                                       std::shared_ptr<const Network> network);
  // Serves the network as the store has it, given its file.
  absl::StatusOr<VersionHandle> Reload(
      const std::string& id,
      const absl::StatusOr<std::shared_ptr<const Network>>& file);
  VersionHandle Serve(NetworkVersion::Parts parts);
  // Serves `version` under `id`, or nothing where it is null.
  void Swap(const std::string& id, VersionHandle version);

  static double TimeOf(const StoredNetwork& stored);
  void KeepTime(const std::stop_token& stop);

  Store& store_;
  PolicyCache& cache_;
  std::mutex write_mutex_;
  int64_t generations_ = 0;
  std::condition_variable_any written_;
  mutable std::shared_mutex mutex_;
  std::map<std::string, VersionHandle> versions_;
  std::jthread timekeeper_;  // Last, so that it ends first.
};

absl::Status NoSuchPolicy(std::string_view network, std::string_view policy);

}  // namespace recourse
