#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/network_version.h"
#include "server/policy_cache.h"
#include "server/store/store.h"

namespace recourse {

// The networks that are served, and their pins. Each write goes to the store
// first, and is then swapped in; a reader never waits for one. Thread-safe.
class Catalog {
 public:
  // Both must outlive it.
  Catalog(Store& store, PolicyCache& cache) : store_(store), cache_(cache) {}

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
  // Serves `version` under `id`, or nothing where it is null.
  void Swap(const std::string& id, VersionHandle version);

  Store& store_;
  PolicyCache& cache_;
  std::mutex write_mutex_;
  mutable std::mutex mutex_;
  std::map<std::string, VersionHandle> versions_;
};

absl::Status NoSuchPolicy(std::string_view network, std::string_view policy);

}  // namespace recourse
