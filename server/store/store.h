// What outlives a server: networks, and the specs of pinned policies.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/bytes.h"

namespace recourse {

struct StoredNetwork {
  std::string id;
  int64_t version = 0;   // Counts the uploads under this id.
  int64_t revision = 0;  // Never used twice in a store. It is the etag.
  int64_t create_micros = 0;
  int64_t update_micros = 0;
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
  // The network's file. Read it before the next write to that network.
  virtual ByteSource ReadNetwork(const std::string& id) = 0;
  // `chunks` are the pieces of its file. Its pins are kept.
  virtual absl::StatusOr<bool> PutNetwork(
      const std::string& id, const std::vector<std::string>& chunks,
      const WriteOptions& options) = 0;
  // With its pins.
  virtual absl::StatusOr<bool> DeleteNetwork(const std::string& id,
                                             const WriteOptions& options) = 0;

  virtual absl::StatusOr<std::vector<StoredPin>> ListPins(
      const std::string& network) = 0;
  virtual absl::StatusOr<bool> PutPin(const std::string& network,
                                      const StoredPin& pin,
                                      const WriteOptions& options) = 0;
  // Deletes the pins that make up the policy with the id `policy`. A `refusal`
  // that is not OK is the result, unless the request was applied before.
  virtual absl::StatusOr<bool> DeletePins(const std::string& network,
                                          const std::string& policy,
                                          const std::vector<std::string>& keys,
                                          const absl::Status& refusal,
                                          const WriteOptions& options) = 0;
};

absl::Status NoSuchNetwork(std::string_view id);

// Creates the file if need be, and keeps other servers out of it. A file that
// is not a store, or is from a later release, is refused and left as it is.
absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& path);

}  // namespace recourse
