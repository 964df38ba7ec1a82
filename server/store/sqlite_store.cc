#include <filesystem>
#include <mutex>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/store/file_lock.h"
#include "server/store/sqlite.h"
#include "server/store/sqlite_schema.h"
#include "server/store/sqlite_versions.h"
#include "server/store/store.h"

namespace recourse {
namespace {

constexpr int64_t kApplicationId = 0x52637273;  // "Rcrs".
constexpr int64_t kFormatVersion = 1;
constexpr int64_t kRequestsKept = 100'000;

StoredNetwork NetworkOf(std::vector<Sqlite::Cell>& row) {
  return {std::move(row[0].bytes),
          row[1].number,
          row[2].number,
          row[3].number,
          row[4].number,
          row[5].number,
          row[6].number < 0 ? std::nullopt : std::optional(row[6].number)};
}

class SqliteStore final : public Store {
 public:
  SqliteStore(const std::string& path, int kept_versions)
      : lock_(path), kept_versions_(kept_versions) {}

  absl::Status Open(const std::string& path) {
    RECOURSE_RETURN_IF_ERROR(lock_.Take());
    RECOURSE_ASSIGN_OR_RETURN(db_, Sqlite::Open(path));
    RECOURSE_RETURN_IF_ERROR(
        db_.Script("PRAGMA busy_timeout = 30000; PRAGMA synchronous = EXTRA;"
                   "PRAGMA foreign_keys = ON"));
    RECOURSE_ASSIGN_OR_RETURN(const int64_t tables,
                              db_.Number("SELECT count(*) FROM sqlite_schema"));
    RECOURSE_ASSIGN_OR_RETURN(const int64_t application,
                              db_.Number("PRAGMA application_id"));
    if (tables == 0 && application == 0) return Create();
    if (application != kApplicationId) {
      return absl::FailedPreconditionError("it is another program's database");
    }
    RECOURSE_ASSIGN_OR_RETURN(const int64_t version,
                              db_.Number("PRAGMA user_version"));
    if (version == kFormatVersion) return absl::OkStatus();
    return Error(absl::StatusCode::kFailedPrecondition,
                 "it has format version {}, and this release reads up to {}",
                 version, kFormatVersion);
  }

  absl::StatusOr<std::vector<StoredNetwork>> ListNetworks() override {
    const std::lock_guard lock(mutex_);
    RECOURSE_ASSIGN_OR_RETURN(auto rows, db_.Query("SELECT * FROM networks"));
    std::vector<StoredNetwork> networks;
    for (auto& row : rows) networks.push_back(NetworkOf(row));
    return networks;
  }

  absl::StatusOr<StoredNetwork> GetNetwork(const std::string& id) override {
    const std::lock_guard lock(mutex_);
    return Find(id);
  }

  absl::StatusOr<std::vector<StoredVersion>> ListVersions(
      const std::string& id) override {
    const std::lock_guard lock(mutex_);
    return VersionsOf(id).List();
  }

  absl::StatusOr<std::vector<StoredUpdate>> ListUpdates(
      const std::string& id, int64_t version) override {
    const std::lock_guard lock(mutex_);
    return VersionsOf(id).UpdatesOf(version);
  }

  ByteSource ReadFile(const std::string& id, int64_t file) override {
    return
        [this, id, file, position = int64_t{0},
         chunk = std::string()]() mutable -> absl::StatusOr<std::string_view> {
          const std::lock_guard lock(mutex_);
          RECOURSE_ASSIGN_OR_RETURN(
              auto rows, db_.Query("SELECT bytes FROM chunks WHERE network = ? "
                                   "AND file = ? AND position = ?",
                                   {id, file, position++}));
          chunk = rows.empty() ? "" : std::move(rows[0][0].bytes);
          return chunk;
        };
  }

  absl::StatusOr<bool> PutNetwork(const std::string& id,
                                  const std::vector<std::string>& chunks,
                                  const WriteOptions& options) override {
    return Write(id, "upload", options,
                 [&] { return VersionsOf(id).Upload(chunks); });
  }

  absl::StatusOr<bool> PutUpdates(const std::string& id,
                                  const std::vector<StoredUpdate>& updates,
                                  std::optional<int64_t> clock_micros,
                                  const absl::Status& refusal,
                                  const WriteOptions& options) override {
    return Write(id, "update", options, [&]() -> absl::Status {
      RECOURSE_RETURN_IF_ERROR(refusal);
      RECOURSE_ASSIGN_OR_RETURN(const StoredNetwork network, Find(id));
      RECOURSE_RETURN_IF_ERROR(
          db_.Run("UPDATE networks SET clock_micros = ? WHERE id = ?",
                  {clock_micros.value_or(-1), id}));
      return VersionsOf(id).Update(network.file, updates);
    });
  }

  absl::StatusOr<bool> RollBack(const std::string& id, int64_t version,
                                const WriteOptions& options) override {
    return Write(id, "roll back", options,
                 [&] { return VersionsOf(id).RollBack(version); });
  }

  absl::StatusOr<bool> DeleteNetwork(const std::string& id,
                                     const WriteOptions& options) override {
    return Write(id, "delete", options, [&]() -> absl::Status {
      RECOURSE_RETURN_IF_ERROR(Find(id).status());
      return db_.Run("DELETE FROM networks WHERE id = ?", {id});
    });
  }

  absl::StatusOr<std::vector<StoredPin>> ListPins(
      const std::string& network) override {
    const std::lock_guard lock(mutex_);
    RECOURSE_ASSIGN_OR_RETURN(
        auto rows,
        db_.Query("SELECT key, spec FROM pins WHERE network = ?", {network}));
    std::vector<StoredPin> pins;
    for (auto& row : rows) {
      pins.push_back({std::move(row[0].bytes), std::move(row[1].bytes)});
    }
    return pins;
  }

  absl::StatusOr<bool> PutPin(const std::string& network, const StoredPin& pin,
                              const WriteOptions& options) override {
    return Write(network, "pin " + pin.key, options, [&] {
      return db_.Run("INSERT OR IGNORE INTO pins VALUES (?, ?, ?)",
                     {network, pin.key, Sqlite::Blob{pin.spec}});
    });
  }

  absl::StatusOr<bool> DeletePins(const std::string& network,
                                  const std::string& policy,
                                  const std::vector<std::string>& keys,
                                  const absl::Status& refusal,
                                  const WriteOptions& options) override {
    return Write(network, "unpin " + policy, options, [&]() -> absl::Status {
      RECOURSE_RETURN_IF_ERROR(refusal);
      for (const std::string& key : keys) {
        RECOURSE_RETURN_IF_ERROR(db_.Run(
            "DELETE FROM pins WHERE network = ? AND key = ?", {network, key}));
      }
      return absl::OkStatus();
    });
  }

 private:
  SqliteVersions VersionsOf(const std::string& id) {
    return {db_, id, kept_versions_};
  }

  absl::Status Create() {
    RECOURSE_RETURN_IF_ERROR(db_.Script("PRAGMA auto_vacuum = FULL"));
    return db_.Transaction([&] {
      return db_.Script(
          fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}",
                      kSqliteSchema, kApplicationId, kFormatVersion));
    });
  }

  absl::StatusOr<StoredNetwork> Find(const std::string& id) {
    RECOURSE_ASSIGN_OR_RETURN(
        auto rows, db_.Query("SELECT * FROM networks WHERE id = ?", {id}));
    if (rows.empty()) return NoSuchNetwork(id);
    return NetworkOf(rows[0]);
  }

  // Records the request. Returns false if it was recorded before.
  absl::StatusOr<bool> Record(const std::string& request_id,
                              const std::string& action) {
    if (request_id.empty()) return true;
    RECOURSE_ASSIGN_OR_RETURN(
        const auto known,
        db_.Query("SELECT action FROM requests WHERE id = ?", {request_id}));
    if (!known.empty()) {
      if (known[0][0].bytes == action) return false;
      return InField("request_id", Invalid("{} was used for another write",
                                           Quote(request_id)));
    }
    RECOURSE_RETURN_IF_ERROR(
        db_.Run("INSERT INTO requests (id, action) VALUES (?, ?)",
                {request_id, action}));
    RECOURSE_RETURN_IF_ERROR(db_.Run(
        "DELETE FROM requests WHERE sequence <= last_insert_rowid() - ?",
        {kRequestsKept}));
    return true;
  }

  absl::Status CheckEtag(const std::string& id, const std::string& etag) {
    if (etag.empty()) return absl::OkStatus();
    RECOURSE_ASSIGN_OR_RETURN(const StoredNetwork network, Find(id));
    if (std::to_string(network.revision) == etag) return absl::OkStatus();
    return InField("etag",
                   Error(absl::StatusCode::kAborted,
                         "network {} has changed: its etag is \"{}\", not {}",
                         Quote(id), network.revision, Quote(etag)));
  }

  absl::StatusOr<bool> Write(const std::string& network,
                             const std::string& verb,
                             const WriteOptions& options,
                             const std::function<absl::Status()>& change) {
    const std::lock_guard lock(mutex_);
    bool fresh = false;
    const absl::Status status = db_.Transaction([&]() -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(
          fresh, Record(options.request_id, network + "/" + verb));
      if (!fresh) return absl::OkStatus();
      RECOURSE_RETURN_IF_ERROR(CheckEtag(network, options.etag));
      return change();
    });
    if (!status.ok()) return status;
    return fresh;
  }

  FileLock lock_;  // Closing it would drop SQLite's locks, so it goes last.
  int kept_versions_;
  std::mutex mutex_;
  Sqlite db_;
};

}  // namespace

absl::Status NoSuchNetwork(std::string_view id) {
  return NotFound("there is no network {}", Quote(id));
}

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(const std::string& path,
                                                       int kept_versions) {
  // SQLite gives a meaning of its own to some names that have no folder.
  const std::string file = std::filesystem::path(".") / path;
  auto store = std::make_unique<SqliteStore>(file, kept_versions);
  RECOURSE_RETURN_IF_ERROR(At("store " + Quote(path), store->Open(file)));
  return store;
}

}  // namespace recourse
