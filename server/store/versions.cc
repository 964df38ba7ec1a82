#include "server/store/versions.h"

#include <chrono>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/live/update.h"
#include "server/store/checksum.h"

namespace recourse {
namespace {

int64_t SealOf(const StoredNetwork& network) {
  return static_cast<int64_t>(Checksum(fmt::format(
      "{} {} {} {} {} {} {}", network.id, network.version, network.revision,
      network.create_micros, network.update_micros, network.file,
      network.clock_micros.value_or(-1))));
}

int64_t NowInMicros() {
  return std::chrono::system_clock::now().time_since_epoch() /
         std::chrono::microseconds(1);
}

absl::Status Damaged(std::string_view id, std::string_view cause) {
  return Error(absl::StatusCode::kDataLoss,
               "network {}: {}; roll it back, or delete it and upload it again",
               Quote(id), cause);
}

}  // namespace

StoredHead HeadOf(Database::Row& row) {
  row.resize(9);  // A damaged schema may have lost columns.
  StoredNetwork network = {
      std::move(row[0].bytes),
      row[1].number,
      row[2].number,
      row[3].number,
      row[4].number,
      row[5].number,
      row[6].number == -1 ? std::nullopt : std::optional(row[6].number)};
  if (SealOf(network) != row[7].number) {
    network = {.id = network.id, .sound = false};
  }
  return {std::move(network), row[8].number};
}

absl::StatusOr<StoredHead> Versions::Head() {
  RECOURSE_ASSIGN_OR_RETURN(
      auto rows, db_.Query("SELECT * FROM networks WHERE id = ?", {id_}));
  if (rows.empty()) return NoSuchNetwork(id_);
  StoredHead head = HeadOf(rows[0]);
  // Only a damaged index leads to another network's row.
  if (head.network.id != id_)
    return Damaged(id_, "its stored record is damaged");
  return head;
}

absl::StatusOr<std::vector<StoredVersion>> Versions::List() {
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

absl::StatusOr<Versions::Kept> Versions::Find(int64_t version) {
  RECOURSE_ASSIGN_OR_RETURN(
      const auto rows,
      db_.Query("SELECT file, digest FROM versions WHERE network = ? AND "
                "version = ?",
                {id_, version}));
  if (rows.empty())
    return NotFound("network {} keeps no version {}", Quote(id_), version);
  return Kept{rows[0][0].number, static_cast<uint64_t>(rows[0][1].number)};
}

absl::StatusOr<Snapshot> Versions::Read(const StoredNetwork* known) {
  Snapshot snapshot;
  RECOURSE_ASSIGN_OR_RETURN(snapshot.head, Head());
  const StoredNetwork& network = snapshot.head.network;
  if (known != nullptr && known->file == network.file) {
    // After a restore, the same number may stand for another version.
    RECOURSE_ASSIGN_OR_RETURN(
        const int64_t kept,
        db_.Number(
            "SELECT count(*) FROM versions WHERE network = ? AND version "
            "= ? AND micros = ?",
            {id_, known->version, known->update_micros}));
    if (kept > 0) {
      RECOURSE_RETURN_IF_ERROR(updates_.ChangesAfter(known->version, snapshot));
      return snapshot;
    }
  }
  const absl::StatusOr<Kept> kept = Find(network.version);
  snapshot.updates = kept.ok() ? updates_.InForce(network.version, kept->digest)
                               : kept.status();
  const absl::Status status = snapshot.updates.status();
  if (absl::IsNotFound(status)) {
    snapshot.updates = Damaged(id_, "its stored record is damaged");
  } else if (absl::IsDataLoss(status)) {
    snapshot.updates = Damaged(id_, MessageOf(status));
  } else if (!status.ok()) {
    return status;
  }
  return snapshot;
}

absl::Status Versions::Advance(StoredNetwork& network) {
  RECOURSE_ASSIGN_OR_RETURN(
      network.revision,
      db_.Number("UPDATE revisions SET latest = latest + 1 RETURNING latest"));
  if (!network.sound) {
    RECOURSE_ASSIGN_OR_RETURN(
        network.version,
        db_.Number("SELECT max(version) FROM versions WHERE network = ?",
                   {id_}));
  }
  ++network.version;
  network.sound = true;
  network.update_micros = NowInMicros();
  if (network.create_micros == 0) network.create_micros = network.update_micros;
  return db_.Run(
      "INSERT INTO networks VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, 0) ON "
      "CONFLICT (id) DO UPDATE SET version = ?2, revision = ?3, create_micros "
      "= "
      "?4, update_micros = ?5, file = ?6, clock_micros = ?7, seal = ?8",
      {id_, network.version, network.revision, network.create_micros,
       network.update_micros, network.file, network.clock_micros.value_or(-1),
       SealOf(network)});
}

// An update is looked at once, when the last version that had it grows old.
// Those that an old upload keeps wait for the next time that files are pruned.
absl::Status Versions::Record(const StoredNetwork& network,
                              const std::string& cause, uint64_t digest,
                              bool prune_files) {
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?)",
              {id_, network.version, network.file, network.update_micros, cause,
               static_cast<int64_t>(digest)}));
  const int64_t old = network.version - kept_;
  RECOURSE_RETURN_IF_ERROR(
      db_.Run("DELETE FROM versions WHERE network = ? AND version <= ? AND "
              "cause != 'upload'",
              {id_, old}));
  if (!prune_files) return updates_.Prune(old + 1, old + 1);
  for (const char* table : {"versions", "chunks"}) {
    RECOURSE_RETURN_IF_ERROR(db_.Run(
        fmt::format(
            "DELETE FROM {} WHERE network = ?1 AND file != ?2 AND file "
            "NOT IN (SELECT DISTINCT file FROM chunks WHERE network = ?1 "
            "ORDER BY file DESC LIMIT 3)",
            table),
        {id_, network.file}));
  }
  return updates_.Prune(0, old + 1);
}

absl::StatusOr<StoredNetwork> Versions::Upload(
    const std::vector<std::string>& chunks) {
  const absl::StatusOr<StoredHead> head = Head();
  if (!head.ok() && !absl::IsNotFound(head.status())) return head.status();
  StoredNetwork network =
      head.ok() ? head->network : StoredNetwork{std::string(id_)};
  RECOURSE_ASSIGN_OR_RETURN(
      const int64_t last_file,
      db_.Number("SELECT max(file) FROM chunks WHERE network = ?", {id_}));
  network.file = last_file < NowInMicros() ? NowInMicros() : last_file + 1;
  RECOURSE_RETURN_IF_ERROR(Advance(network));
  for (int64_t position = 0; const std::string& chunk : chunks) {
    RECOURSE_RETURN_IF_ERROR(
        db_.Run("INSERT INTO chunks VALUES (?, ?, ?, ?)",
                {id_, network.file, position++, Database::Blob{chunk}}));
  }
  absl::StatusOr<Kept> before = Find(network.version - 1);
  if (absl::IsNotFound(before.status())) before = Kept();
  RECOURSE_RETURN_IF_ERROR(before.status());
  RECOURSE_RETURN_IF_ERROR(
      updates_.EndKind(static_cast<int64_t>(ArcUpdate::Kind::kOutcomes),
                       network.version, before->digest));
  RECOURSE_RETURN_IF_ERROR(
      Record(network, "upload", before->digest, /*prune_files=*/true));
  return network;
}

absl::StatusOr<StoredNetwork> Versions::Update(
    StoredNetwork network, const std::vector<StoredUpdate>& updates) {
  RECOURSE_ASSIGN_OR_RETURN(Kept before, Find(network.version));
  RECOURSE_RETURN_IF_ERROR(Advance(network));
  RECOURSE_RETURN_IF_ERROR(
      updates_.Put(updates, network.version, before.digest));
  RECOURSE_RETURN_IF_ERROR(Record(network, Count(updates.size(), "update"),
                                  before.digest, /*prune_files=*/false));
  return network;
}

absl::Status Versions::RollBack(int64_t version) {
  RECOURSE_ASSIGN_OR_RETURN(StoredHead head, Head());
  const absl::StatusOr<Kept> kept = Find(version);
  if (absl::IsNotFound(kept.status())) return InField("version", kept.status());
  RECOURSE_RETURN_IF_ERROR(kept.status());
  RECOURSE_ASSIGN_OR_RETURN(const auto updates,
                            updates_.InForce(version, kept->digest));
  StoredNetwork& network = head.network;
  network.file = kept->file;
  RECOURSE_RETURN_IF_ERROR(Advance(network));
  RECOURSE_RETURN_IF_ERROR(updates_.EndAll(network.version));
  uint64_t digest = 0;
  RECOURSE_RETURN_IF_ERROR(updates_.Put(updates, network.version, digest));
  return Record(network, fmt::format("rollback to {}", version), digest,
                /*prune_files=*/true);
}

}  // namespace recourse
