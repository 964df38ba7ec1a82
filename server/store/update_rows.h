#pragma once

#include <span>

#include "server/store/database.h"
#include "server/store/store.h"

namespace recourse {

// The updates of one network, in all its versions. Use it within a transaction.
//
// A digest is the sum of the checksums of some updates, so it can be kept up to
// date as they come and go, and shows one that is damaged or missing.
class UpdateRows {
 public:
  // `db` and `id` must outlive it.
  UpdateRows(Database& db, std::string_view id) : db_(db), id_(id) {}

  // Those in force in a version, which must have this digest.
  absl::StatusOr<std::vector<StoredUpdate>> InForce(int64_t version,
                                                    uint64_t digest);
  // Fills in what changed after a version that is still kept.
  absl::Status ChangesAfter(int64_t version, Snapshot& snapshot);

  // These make `version`, the latest, and keep `digest` up to date.
  absl::Status Put(const std::vector<StoredUpdate>& updates, int64_t version,
                   uint64_t& digest);
  absl::Status EndKind(int64_t kind, int64_t version, uint64_t& digest);
  absl::Status EndAll(int64_t version);

  // Deletes those that ended in this range and belong to no kept version.
  absl::Status Prune(int64_t first, int64_t last);

 private:
  using Rows = std::span<const StoredUpdate* const>;

  absl::Status End(const std::string& condition, Database::Arguments arguments,
                   uint64_t& digest);
  absl::Status Replace(Rows rows, int64_t version, uint64_t& digest);

  Database& db_;
  std::string_view id_;
};

}  // namespace recourse
