// What outlives a server: networks with their updates and earlier versions, and
// the specs of pinned policies.
#pragma once

#include <cstdint>
#include <functional>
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
  int64_t file = 0;  // The upload that it is based on. Never used twice.
  std::optional<int64_t> clock_micros;  // Where a simulator supplies it.
  bool sound = true;  // False where the above fail their checksum.

  bool operator==(const StoredNetwork&) const = default;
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

// Tells whether a copy of a network and its pins is up to date.
struct StoredHead {
  StoredNetwork network;
  int64_t pin_changes = 0;
};

// A network at one moment, apart from its file.
struct Snapshot {
  StoredHead head;
  // Where set, `updates` are only those of these arcs, and the other arcs' are
  // as in the version that was known.
  std::optional<std::vector<std::string>> changed_arcs;
  absl::StatusOr<std::vector<StoredUpdate>> updates;
  std::vector<StoredPin> pins;
};

struct WriteOptions {
  std::string etag;        // Where set, the network must have it.
  std::string request_id;  // Where set, the write is applied at most once.
};

// Each write is all or nothing, and durable when it returns. It gives false, or
// nothing, where its request id was applied before. Thread-safe.
class Store {
 public:
  using Written = absl::StatusOr<std::optional<StoredNetwork>>;

  virtual ~Store() = default;

  virtual absl::StatusOr<std::vector<StoredHead>> ListNetworks() = 0;
  // With `known`, it may give only what has changed since.
  virtual absl::StatusOr<Snapshot> Read(const std::string& id,
                                        const StoredNetwork* known) = 0;
  // Those that are kept, from the oldest.
  virtual absl::StatusOr<std::vector<StoredVersion>> ListVersions(
      const std::string& id) = 0;
  // It ends early if the file is pruned meanwhile.
  virtual ByteSource ReadFile(const std::string& id, int64_t file) = 0;
  // See Database.
  virtual bool shared() const = 0;
  virtual std::shared_ptr<void> Watch(const std::function<void()>& changed) = 0;

  // `chunks` are the pieces of its file. Its pins are kept, and all its updates
  // but new outcomes.
  virtual Written PutNetwork(const std::string& id,
                             const std::vector<std::string>& chunks,
                             const WriteOptions& options) = 0;
  // The updates were worked out from the revision of `basis`, and it fails with
  // Outdated() if there has been another. The clock becomes that of `basis`. A
  // `refusal` that is not OK is the result, unless the request was applied
  // before. It takes time in proportion to the updates.
  virtual Written PutUpdates(const StoredNetwork& basis,
                             const std::vector<StoredUpdate>& updates,
                             const absl::Status& refusal,
                             const WriteOptions& options) = 0;
  virtual absl::StatusOr<bool> RollBack(const std::string& id, int64_t version,
                                        const WriteOptions& options) = 0;
  // With its pins and versions.
  virtual absl::StatusOr<bool> DeleteNetwork(const std::string& id,
                                             const WriteOptions& options) = 0;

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
absl::Status Outdated();

// `location` is the path of a SQLite file, which only one server may use, or a
// postgresql:// URL. The store is made there if need be.
//
// It keeps a network's last `kept_versions` versions, and beyond them its
// uploads, as far as these rest on its last three files or the one in use.
absl::StatusOr<std::unique_ptr<Store>> OpenStore(
    const std::string& location, int kept_versions = kUsualKeptVersions);

}  // namespace recourse
