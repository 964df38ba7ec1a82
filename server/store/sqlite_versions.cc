#include "server/store/sqlite_versions.h"

#include <chrono>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/live/update.h"

namespace recourse {
namespace {

constexpr int64_t kForEver = INT64_MAX;

}  // namespace

absl::StatusOr<std::vector<StoredVersion>> SqliteVersions::List() {
  RECOURSE_ASSIGN_OR_RETURN(
      auto rows, db_.Query("SELECT version, file, micros, cause FROM versions "
                           "WHERE network = ? ORDER BY version",
                           {id_}));
  std::vector<StoredVersion> versions;
  for (auto& row : rows)
    versions.push_back(
        {row[0].number, row[1].number, row[2].number, std::move(row[3].bytes)});
  return versions;
}

absl::StatusOr<std::vector<StoredUpdate>> SqliteVersions::UpdatesOf(
    int64_t version) {
  RECOURSE_ASSIGN_OR_RETURN(
      auto rows, db_.Query("SELECT arc, kind, message FROM updates WHERE "
                           "network = ?1 AND until > ?2 AND since <= ?2",
                           {id_, version}));
  std::vector<StoredUpdate> updates;
  for (auto& row : rows)
    updates.push_back(
        {std::move(row[0].bytes), row[1].number, std::move(row[2].bytes)});
  return updates;
}

absl::StatusOr<int64_t> SqliteVersions::Add(int64_t file,
                                            const std::string& cause) {
  RECOURSE_ASSIGN_OR_RETURN(
      const int64_t revision,
      db_.Number("UPDATE revisions SET latest = latest + 1 RETURNING *"));
  const int64_t now = std::chrono::system_clock::now().time_since_epoch() /
                      std::chrono::microseconds(1);
  RECOURSE_ASSIGN_OR_RETURN(
      const auto rows,
      db_.Query("INSERT INTO networks VALUES (?1, 1, ?2, ?3, ?3, 1, -1) ON "
                "CONFLICT DO UPDATE SET version = version + 1, "
                "revision = ?2, update_micros = ?3, file = iif(?4 = 0, version "
                "+ 1, ?4) RETURNING version, file",
                {id_, revision, now, file}));
  const int64_t version = rows[0][0].number;
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("INSERT INTO versions VALUES (?, ?, ?, ?, ?)",
              {id_, version, rows[0][1].number, now, cause}));
  return version;
}

// An update is looked at once, when the last version that had it grows old.
// Those that an old upload keeps wait for the next time that files are pruned.
absl::Status SqliteVersions::Prune(int64_t latest, bool files_too) {
  const int64_t old = latest - kept_;
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("DELETE FROM versions WHERE network = ? AND version <= ? AND "
              "version != file",
              {id_, old}));
  if (files_too) {
    for (const char* table : {"versions", "chunks"}) {
      RECOURSE_RETURN_IF_ERROR(db_.Run(
          fmt::format("DELETE FROM {} WHERE network = ?1 AND file != (SELECT "
                      "file FROM networks WHERE id = ?1) AND file NOT IN "
                      "(SELECT DISTINCT file FROM chunks WHERE network = ?1 "
                      "ORDER BY file DESC LIMIT 3)",
                      table),
          {id_}));
    }
  }
  return db_.Run(
      "DELETE FROM updates WHERE network = ?1 AND until BETWEEN ?2 AND ?3 AND "
      "NOT EXISTS (SELECT 1 FROM versions "
      "WHERE versions.network = ?1 AND version >= since AND version < until)",
      {id_, files_too ? 0 : old + 1, old + 1});
}

absl::Status SqliteVersions::Upload(const std::vector<std::string>& chunks) {
  RECOURSE_ASSIGN_OR_RETURN(const int64_t version, Add(0, "upload"));
  for (int64_t position = 0; position < std::ssize(chunks); ++position) {
    RECOURSE_RETURN_IF_ERROR(
        db_.Run("INSERT INTO chunks VALUES (?, ?, ?, ?)",
                {id_, version, position, Sqlite::Blob{chunks[position]}}));
  }
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("UPDATE updates SET until = ? WHERE network = ? AND until = ? "
              "AND kind = ?",
              {version, id_, kForEver,
               static_cast<int64_t>(ArcUpdate::Kind::kOutcomes)}));
  return Prune(version, /*files_too=*/true);
}

absl::Status SqliteVersions::Update(int64_t file,
                                    const std::vector<StoredUpdate>& updates) {
  RECOURSE_ASSIGN_OR_RETURN(const int64_t version,
                            Add(file, Count(updates.size(), "update")));
  for (const auto& [arc, kind, update] : updates) {
    // One that this batch made itself is simply replaced.
    RECOURSE_RETURN_IF_ERROR(
        db_.Run("UPDATE updates SET until = ?1 WHERE network = ?2 AND until = "
                "?3 AND arc = ?4 AND kind = ?5 AND since < ?1",
                {version, id_, kForEver, arc, kind}));
    RECOURSE_RETURN_IF_ERROR(
        update.empty()
            ? db_.Run("DELETE FROM updates WHERE network = ? AND until = ? AND "
                      "arc = ? AND kind = ?",
                      {id_, kForEver, arc, kind})
            : db_.Run(
                  "REPLACE INTO updates VALUES (?, ?, ?, ?, ?, ?)",
                  {id_, kForEver, arc, kind, version, Sqlite::Blob{update}}));
  }
  return Prune(version, /*files_too=*/false);
}

absl::Status SqliteVersions::RollBack(int64_t version) {
  RECOURSE_ASSIGN_OR_RETURN(
      const auto rows,
      db_.Query("SELECT file FROM versions WHERE network = ? AND version = ?",
                {id_, version}));
  if (rows.empty())
    return InField("version", NotFound("network {} keeps no version {}",
                                       Quote(id_), version));
  RECOURSE_ASSIGN_OR_RETURN(
      const int64_t latest,
      Add(rows[0][0].number, fmt::format("rollback to {}", version)));
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("UPDATE updates SET until = ? WHERE network = ? AND until = ?",
              {latest, id_, kForEver}));
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("INSERT INTO updates SELECT network, ?1, arc, kind, ?2, message "
              "FROM updates WHERE network = ?3 AND until > ?4 AND since <= ?4",
              {kForEver, latest, id_, version}));
  return Prune(latest, /*files_too=*/true);
}

}  // namespace recourse
