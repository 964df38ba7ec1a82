// What outlives a server: networks with their updates and earlier versions, and
// the specs of pinned policies.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/bytes.h"

namespace recourse {

struct StoredNetwork {
  std::string id;
  int64_t version = 0;   // Counts the writes under this id.
  int64_t revision = 0;  // Never used twice in a store. It is the etag.
  int64_t create_micros = 0;
  int64_t update_micros = 0;
  int64_t file = 0;  // The version that uploaded what it is based on.
  std::optional<int64_t> clock_micros;  // Where a simulator supplies it.
};

struct StoredVersion {
  int64_t version = 0;
  int64_t file = 0;
  int64_t micros = 0;
  std::string cause;
};

// What an arc holds of one kind.
struct StoredUpdate {
  std::string arc;
  int64_t kind = 0;    // An ArcUpdate::Kind.
  std::string update;  // A serialized v1::ArcUpdate. Empty to remove it.
};

struct StoredPin {
  std::string key;
  std::string spec;  // A serialized v1::PolicySpec.
};

struct WriteOptions {
  std::string etag;        // Where set, the network must have it.
  std::string request_id;  // Where set, the write is applied at most once.
};

// Each write is all or nothing, and durable when it returns. It gives false
// where its request id was applied before. Thread-safe.
class Store {
 public:
  virtual ~Store() = default;

  virtual absl::StatusOr<std::vector<StoredNetwork>> ListNetworks() = 0;
  virtual absl::StatusOr<StoredNetwork> GetNetwork(const std::string& id) = 0;
  // Those that are kept, from the oldest.
  virtual absl::StatusOr<std::vector<StoredVersion>> ListVersions(
      const std::string& id) = 0;
  // Read a file before the next write to its network.
  virtual ByteSource ReadFile(const std::string& id, int64_t file) = 0;
  // Those in force in a kept version.
  virtual absl::StatusOr<std::vector<StoredUpdate>> ListUpdates(
      const std::string& id, int64_t version) = 0;

  // `chunks` are the pieces of its file. Its pins are kept, and all its updates
  // but new outcomes.
  virtual absl::StatusOr<bool> PutNetwork(
      const std::string& id, const std::vector<std::string>& chunks,
      const WriteOptions& options) = 0;
  // It takes time in proportion to the updates. A `refusal` that is not OK is
  // the result, unless the request was applied before.
  virtual absl::StatusOr<bool> PutUpdates(
      const std::string& id, const std::vector<StoredUpdate>& updates,
      std::optional<int64_t> clock_micros, const absl::Status& refusal,
      const WriteOptions& options) = 0;
  virtual absl::StatusOr<bool> RollBack(const std::string& id, int64_t version,
                                        const WriteOptions& options) = 0;
  // With its pins and versions.
  virtual absl::StatusOr<bool> DeleteNetwork(const std::string& id,
                                             const WriteOptions& options) = 0;

  virtual absl::StatusOr<std::vector<StoredPin>> ListPins(
      const std::string& network) = 0;
  virtual absl::StatusOr<bool> PutPin(const std::string& network,
                                      const StoredPin& pin,
                                      const WriteOptions& options) = 0;
  // Deletes the pins that make up the policy with the id `policy`.
  virtual absl::StatusOr<bool> DeletePins(const std::string& network,
                                          const std::string& policy,
                                          const std::vector<std::string>& keys,
                                          const absl::Status& refusal,
                                          const WriteOptions& options) = 0;
};

inline constexpr int kUsualKeptVersions = 100;

absl::Status NoSuchNetwork(std::string_view id);

// Creates the file if need be, and keeps other servers out of it. A file that
// is not a store, or is from a later release, is refused and left as it is.
//
// It keeps a network's last `kept_versions` versions, and beyond them its
// uploads, as far as these rest on its last three files or the one in use.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(
    const std::string& path, int kept_versions = kUsualKeptVersions);

}  // namespace recourse
