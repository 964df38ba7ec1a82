#include "server/store/schema.h"

#include <set>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

// The script at index N leads from format N to N + 1. None may change once it
// has been released.
constexpr std::array kMigrations = {R"sql(
  CREATE TABLE revisions (latest BIGINT NOT NULL);
  INSERT INTO revisions VALUES (0);
  CREATE TABLE networks (
    id TEXT PRIMARY KEY,
    version BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    create_micros BIGINT NOT NULL,
    update_micros BIGINT NOT NULL,
    file BIGINT NOT NULL,
    clock_micros BIGINT NOT NULL,  -- -1 for the server's own clock.
    seal BIGINT NOT NULL,          -- A checksum of the columns above.
    pin_changes BIGINT NOT NULL);
  CREATE TABLE versions (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    version BIGINT NOT NULL,
    file BIGINT NOT NULL,
    micros BIGINT NOT NULL,
    cause TEXT NOT NULL,
    digest BIGINT NOT NULL,  -- The sum of the checksums of its updates.
    PRIMARY KEY (network, version));
  -- Each is in force from the version `since`, and before `until`.
  CREATE TABLE updates (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    until BIGINT NOT NULL,
    arc BYTEA NOT NULL,
    kind BIGINT NOT NULL,
    since BIGINT NOT NULL,
    message BYTEA NOT NULL,
    PRIMARY KEY (network, until, arc, kind));
  CREATE INDEX updates_by_start ON updates (network, since);
  -- Joined in order, they are the network's JSON file, gzipped.
  CREATE TABLE chunks (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    file BIGINT NOT NULL,
    position BIGINT NOT NULL,
    bytes BYTEA NOT NULL,
    PRIMARY KEY (network, file, position));
  CREATE TABLE pins (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    key BYTEA NOT NULL,
    spec BYTEA NOT NULL,
    PRIMARY KEY (network, key));
  CREATE TABLE requests (
    sequence BIGINT PRIMARY KEY,
    id BYTEA NOT NULL UNIQUE,
    action BYTEA NOT NULL);
)sql"};

constexpr int64_t kStoreFormat = std::ssize(kMigrations);

absl::Status BringUpToDate(Database& db, Database::Access access) {
  RECOURSE_ASSIGN_OR_RETURN(int64_t format, db.Format());
  if (format < 0 || format > kStoreFormat) {
    return Error(absl::StatusCode::kFailedPrecondition,
                 "it has format version {}, and this release reads up to {}",
                 format, kStoreFormat);
  }
  if (format == 0 && access == Database::Access::kRead)
    return absl::FailedPreconditionError("no server has stored anything there");
  for (; format < kStoreFormat; ++format)
    RECOURSE_RETURN_IF_ERROR(db.Migrate(kMigrations[format], format + 1));
  return absl::OkStatus();
}

// Damage to a network's id, in its row or in the index, would hide the network
// without a word. Its versions still name it.
absl::Status CheckNoneIsHidden(Database& db) {
  RECOURSE_ASSIGN_OR_RETURN(const auto rows,
                            db.Query("SELECT * FROM networks"));
  std::set<std::string> listed;
  for (const Database::Row& row : rows) listed.insert(row.at(0).bytes);
  const auto named = db.Query("SELECT DISTINCT network FROM versions");
  // Damage to the versions shows when their networks are read.
  if (absl::IsDataLoss(named.status())) return absl::OkStatus();
  RECOURSE_RETURN_IF_ERROR(named.status());
  for (const Database::Row& row : *named) {
    const std::string& id = row[0].bytes;
    RECOURSE_ASSIGN_OR_RETURN(
        const auto found,
        db.Query("SELECT * FROM networks WHERE id = ?", {id}));
    if (listed.contains(id) && !found.empty()) continue;
    return Error(absl::StatusCode::kDataLoss,
                 "its record of the network {} is damaged; restore a backup",
                 Quote(id));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenTables(
    const std::string& location, Database::Access access) {
  absl::StatusOr<std::unique_ptr<Database>> db = OpenDatabase(location, access);
  const auto prepare = [&]() -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(BringUpToDate(**db, access));
    return CheckNoneIsHidden(**db);
  };
  const absl::Status status =
      db.ok() ? (*db)->Transaction(access, prepare) : db.status();
  if (!status.ok()) return At(NameOfStore(location), status);
  return db;
}

}  // namespace recourse
