#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/store/sqlite.h"
#include "server/store/store.h"

namespace recourse {
namespace {

constexpr int64_t kApplicationId = 0x52637273;  // "Rcrs".
constexpr int64_t kFormatVersion = 1;
constexpr int64_t kRequestsKept = 100'000;

constexpr const char* kSchema = R"sql(
  CREATE TABLE revisions (latest INTEGER NOT NULL);
  INSERT INTO revisions VALUES (0);
  CREATE TABLE networks (
    id TEXT PRIMARY KEY,
    version INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    create_micros INTEGER NOT NULL,
    update_micros INTEGER NOT NULL);
  -- Joined in order, they are the network's JSON file, gzipped.
  CREATE TABLE chunks (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    position INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (network, position));
  CREATE TABLE pins (
    network TEXT NOT NULL REFERENCES networks ON DELETE CASCADE,
    key TEXT NOT NULL,
    spec BLOB NOT NULL,
    PRIMARY KEY (network, key));
  CREATE TABLE requests (
    sequence INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    action TEXT NOT NULL);
)sql";

// An advisory lock that SQLite does not use, so that backups can still read.
class FileLock {
 public:
  explicit FileLock(const std::string& path)
      : file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644)),
        error_(errno) {}
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock() { close(file_); }

  // Gives a server that is just ending a moment to do so.
  absl::Status Take() const {
    if (file_ < 0) {
      return Error(absl::ErrnoToStatusCode(error_), "cannot open it: {}",
                   std::generic_category().message(error_));
    }
    for (int tries = 0; tries < 40; ++tries) {
      if (flock(file_, LOCK_EX | LOCK_NB) == 0) return absl::OkStatus();
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    return absl::FailedPreconditionError("another server is using it");
  }

 private:
  int file_;
  int error_;
};

StoredNetwork NetworkOf(std::vector<Sqlite::Cell>& row) {
  return {std::move(row[0].bytes), row[1].number, row[2].number, row[3].number,
          row[4].number};
}

class SqliteStore final : public Store {
 public:
  explicit SqliteStore(const std::string& path) : lock_(path) {}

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

  ByteSource ReadNetwork(const std::string& id) override {
    return
        [this, id, position = int64_t{0},
         chunk = std::string()]() mutable -> absl::StatusOr<std::string_view> {
          const std::lock_guard lock(mutex_);
          RECOURSE_ASSIGN_OR_RETURN(
              auto rows,
              db_.Query(
                  "SELECT bytes FROM chunks WHERE network = ? AND position = ?",
                  {id, position++}));
          chunk = rows.empty() ? "" : std::move(rows[0][0].bytes);
          return chunk;
        };
  }

  absl::StatusOr<bool> PutNetwork(const std::string& id,
                                  const std::vector<std::string>& chunks,
                                  const WriteOptions& options) override {
    return Write(id, "upload", options, [&]() -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(
          const int64_t revision,
          db_.Number("UPDATE revisions SET latest = latest + 1 RETURNING *"));
      const int64_t now = std::chrono::system_clock::now().time_since_epoch() /
                          std::chrono::microseconds(1);
      RECOURSE_RETURN_IF_ERROR(db_.Run(
          "INSERT INTO networks VALUES (?1, 1, ?2, ?3, ?3) ON CONFLICT DO "
          "UPDATE SET version = version + 1, revision = ?2, update_micros = ?3",
          {id, revision, now}));
      RECOURSE_RETURN_IF_ERROR(
          db_.Run("DELETE FROM chunks WHERE network = ?", {id}));
      for (int64_t position = 0; position < std::ssize(chunks); ++position) {
        RECOURSE_RETURN_IF_ERROR(
            db_.Run("INSERT INTO chunks VALUES (?, ?, ?)",
                    {id, position, Sqlite::Blob{chunks[position]}}));
      }
      return absl::OkStatus();
    });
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
  absl::Status Create() {
    RECOURSE_RETURN_IF_ERROR(db_.Script("PRAGMA auto_vacuum = FULL"));
    return db_.Transaction([&] {
      return db_.Script(
          fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}",
                      kSchema, kApplicationId, kFormatVersion));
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
  std::mutex mutex_;
  Sqlite db_;
};

}  // namespace

absl::Status NoSuchNetwork(std::string_view id) {
  return NotFound("there is no network {}", Quote(id));
}

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(
    const std::string& path) {
  // SQLite gives a meaning of its own to some names that have no folder.
  const std::string file = std::filesystem::path(".") / path;
  auto store = std::make_unique<SqliteStore>(file);
  RECOURSE_RETURN_IF_ERROR(At("store " + Quote(path), store->Open(file)));
  return store;
}

}  // namespace recourse
