#pragma once

#include "server/store/sqlite.h"
#include "server/store/store.h"

namespace recourse {

// The versions of one network in a SQLite store. Each write adds one and prunes
// the old, and must be within a transaction.
class SqliteVersions {
 public:
  // `db` and `id` must outlive it.
  SqliteVersions(Sqlite& db, std::string_view id, int kept)
      : db_(db), id_(id), kept_(kept) {}

  absl::StatusOr<std::vector<StoredVersion>> List();
  absl::StatusOr<std::vector<StoredUpdate>> UpdatesOf(int64_t version);

  absl::Status Upload(const std::vector<std::string>& chunks);
  absl::Status Update(int64_t file, const std::vector<StoredUpdate>& updates);
  absl::Status RollBack(int64_t version);

 private:
  // Returns its number. A `file` of zero is its own.
  absl::StatusOr<int64_t> Add(int64_t file, const std::string& cause);
  absl::Status Prune(int64_t latest, bool files_too);

  Sqlite& db_;
  std::string_view id_;
  int64_t kept_;
};

}  // namespace recourse
