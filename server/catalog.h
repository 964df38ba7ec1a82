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
#include "server/base/follower.h"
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
// own swaps in what expiry and fading change, and another what other replicas
// write. Thread-safe.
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
  // With a shared store, this waits a moment for what other replicas have
  // written, and longer if the network `id` would otherwise be missing.
  void CatchUp(const std::string& id = "");
  // Null unless the store is shared.
  Follower* follower() { return follower_.get(); }
  // In order of id, the first ones beyond `after`.
  std::vector<VersionHandle> List(const std::string& after, size_t most) const;

  absl::StatusOr<VersionHandle> Put(const std::string& id,
                                    std::shared_ptr<const Network> network,
                                    const WriteOptions& options);
  absl::Status Delete(const std::string& id, const WriteOptions& options);

  absl::StatusOr<Updated> Update(const std::string& id,
                                 const UpdateBatch& batch,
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
  struct File {
    int64_t id = 0;
    std::shared_ptr<const Network> network;
  };
  struct Pinned {
    PolicySpec spec;                // With the model filled in.
    std::vector<std::string> keys;  // In the store.
  };
  using Pins = std::map<std::string, Pinned>;  // By the policy's id.
  struct HeldPins {
    int64_t changes = 0;
    Pins pins;
  };

  // In catalog_loading.cc. All but the first two need the write lock.
  absl::Status RefreshAll();
  bool Follow(bool was_in_touch);
  static Pins PinsOf(const Snapshot& snapshot, const Network& network);
  absl::StatusOr<File> ReadFile(const std::string& id, int64_t file,
                                const NetworkVersion* old);
  absl::StatusOr<LiveArcs> LiveOf(const Snapshot& snapshot,
                                  const NetworkVersion* old, const File& file);
  // Serves the network and its pins as the store has them. `file` is used if it
  // is the right one.
  absl::StatusOr<VersionHandle> Refresh(const std::string& id,
                                        const File& file);
  // The same, but a damaged network is an error.
  absl::StatusOr<VersionHandle> Latest(const std::string& id);
  VersionHandle Adopt(NetworkVersion::Parts parts, const Snapshot& snapshot);

  // These two need the lock for serving. A new family gets `pins`.
  VersionHandle Serve(NetworkVersion::Parts parts, const Pins& pins = {});
  // Serves `version` under `id`, or nothing where it is null.
  void Swap(const std::string& id, VersionHandle version);

  absl::StatusOr<Updated> UpdateFrom(const NetworkVersion& old,
                                     const UpdateBatch& batch,
                                     const WriteOptions& options);
  static double TimeOf(const StoredNetwork& stored);
  void KeepTime(const std::stop_token& stop);

  Store& store_;
  PolicyCache& cache_;
  // The locks are taken in this order. Only the first is held while the store
  // is used.
  std::mutex write_mutex_;
  std::map<std::string, HeldPins> pins_;
  std::mutex serve_mutex_;
  int64_t generations_ = 0;
  std::condition_variable_any written_;
  mutable std::shared_mutex mutex_;
  std::map<std::string, VersionHandle> versions_;
  // Threads go last, so that they end first.
  std::jthread timekeeper_;
  std::unique_ptr<Follower> follower_;
  std::shared_ptr<void> watch_;
};

absl::Status NoSuchPolicy(std::string_view network, std::string_view policy);

}  // namespace recourse
