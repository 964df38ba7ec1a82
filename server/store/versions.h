#pragma once

#include "server/store/database.h"
#include "server/store/store.h"
#include "server/store/update_rows.h"

namespace recourse {

// From a row of the table of networks.
StoredHead HeadOf(Database::Row& row);

// The versions of one network. Each write adds one and prunes the old. Use it
// within a transaction.
class Versions {
 public:
  // `db` and `id` must outlive it.
  Versions(Database& db, std::string_view id, int kept)
      : db_(db), id_(id), kept_(kept), updates_(db, id) {}

  absl::StatusOr<StoredHead> Head();
  absl::StatusOr<std::vector<StoredVersion>> List();
  // All but the pins.
  absl::StatusOr<Snapshot> Read(const StoredNetwork* known);

  absl::StatusOr<StoredNetwork> Upload(const std::vector<std::string>& chunks);
  // `network` is the present version, with the clock of the next.
  absl::StatusOr<StoredNetwork> Update(
      StoredNetwork network, const std::vector<StoredUpdate>& updates);
  absl::Status RollBack(int64_t version);

 private:
  struct Kept {
    int64_t file = 0;
    uint64_t digest = 0;
  };

  absl::StatusOr<Kept> Find(int64_t version);
  // Makes `network` the next version, but for its row among the versions.
  absl::Status Advance(StoredNetwork& network);
  absl::Status Record(const StoredNetwork& network, const std::string& cause,
                      uint64_t digest, bool prune_files);

  Database& db_;
  std::string_view id_;
  int64_t kept_;
  UpdateRows updates_;
};

}  // namespace recourse
