#include <mutex>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/store/schema.h"
#include "server/store/store.h"
#include "server/store/versions.h"

namespace recourse {
namespace {

constexpr int64_t kRequestsKept = 100'000;

class SqlStore final : public Store {
 public:
  SqlStore(std::unique_ptr<Database> db, int kept_versions)
      : kept_versions_(kept_versions), db_(std::move(db)) {}

  absl::StatusOr<std::vector<StoredHead>> ListNetworks() override {
    RECOURSE_ASSIGN_OR_RETURN(auto rows, Reading([&] {
                                return db_->Query("SELECT * FROM networks");
                              }));
    std::vector<StoredHead> heads;
    for (Database::Row& row : rows) heads.push_back(HeadOf(row));
    return heads;
  }

  absl::StatusOr<Snapshot> Read(const std::string& id,
                                const StoredNetwork* known) override {
    return Reading([&]() -> absl::StatusOr<Snapshot> {
      RECOURSE_ASSIGN_OR_RETURN(Snapshot snapshot, VersionsOf(id).Read(known));
      RECOURSE_ASSIGN_OR_RETURN(
          auto rows,
          db_->Query("SELECT key, spec FROM pins WHERE network = ?", {id}));
      for (Database::Row& row : rows)
        snapshot.pins.push_back(
            {std::move(row[0].bytes), std::move(row[1].bytes)});
      return snapshot;
    });
  }

  absl::StatusOr<std::vector<StoredVersion>> ListVersions(
      const std::string& id) override {
    return Reading([&] { return VersionsOf(id).List(); });
  }

  ByteSource ReadFile(const std::string& id, int64_t file) override {
    return
        [this, id, file, position = int64_t{0},
         chunk = std::string()]() mutable -> absl::StatusOr<std::string_view> {
          RECOURSE_ASSIGN_OR_RETURN(
              auto rows, Reading([&] {
                return db_->Query(
                    "SELECT bytes FROM chunks WHERE network = ? AND file "
                    "= ? AND position = ?",
                    {id, file, position++});
              }));
          chunk = rows.empty() ? "" : std::move(rows[0][0].bytes);
          return chunk;
        };
  }

  bool shared() const override { return db_->shared(); }

  std::shared_ptr<void> Watch(const std::function<void()>& changed) override {
    return db_->Watch(changed);
  }

  Written PutNetwork(const std::string& id,
                     const std::vector<std::string>& chunks,
                     const WriteOptions& options) override {
    std::optional<StoredNetwork> written;
    RECOURSE_RETURN_IF_ERROR(
        Write(id, "upload", options, [&]() -> absl::Status {
          RECOURSE_ASSIGN_OR_RETURN(written, VersionsOf(id).Upload(chunks));
          return absl::OkStatus();
        }).status());
    return written;
  }

  Written PutUpdates(const StoredNetwork& basis,
                     const std::vector<StoredUpdate>& updates,
                     const absl::Status& refusal,
                     const WriteOptions& options) override {
    std::optional<StoredNetwork> written;
    const auto change = [&]() -> absl::Status {
      Versions versions = VersionsOf(basis.id);
      RECOURSE_ASSIGN_OR_RETURN(const StoredHead head, versions.Head());
      if (head.network.revision != basis.revision ||
          head.network.update_micros != basis.update_micros)
        return Outdated();
      RECOURSE_RETURN_IF_ERROR(refusal);
      RECOURSE_ASSIGN_OR_RETURN(written, versions.Update(basis, updates));
      return absl::OkStatus();
    };
    RECOURSE_RETURN_IF_ERROR(
        Write(basis.id, "update", options, change).status());
    return written;
  }

  absl::StatusOr<bool> RollBack(const std::string& id, int64_t version,
                                const WriteOptions& options) override {
    return Write(id, "roll back", options,
                 [&] { return VersionsOf(id).RollBack(version); });
  }

  absl::StatusOr<bool> DeleteNetwork(const std::string& id,
                                     const WriteOptions& options) override {
    return Write(id, "delete", options,
                 [&] { return OnNetwork("DELETE FROM networks", id); });
  }

  absl::StatusOr<bool> PutPin(const std::string& network, const StoredPin& pin,
                              const WriteOptions& options) override {
    return Write(network, "pin " + pin.key, options, [&] {
      RECOURSE_RETURN_IF_ERROR(CountPinChange(network));
      return db_->Run(
          "INSERT INTO pins VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
          {network, Database::Blob{pin.key}, Database::Blob{pin.spec}});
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
        RECOURSE_RETURN_IF_ERROR(
            db_->Run("DELETE FROM pins WHERE network = ? AND key = ?",
                     {network, Database::Blob{key}}));
      }
      return CountPinChange(network);
    });
  }

 private:
  Versions VersionsOf(const std::string& id) {
    return {*db_, id, kept_versions_};
  }

  // Runs a statement on the network's row, which must exist.
  absl::Status OnNetwork(const std::string& sql, const std::string& id) {
    RECOURSE_ASSIGN_OR_RETURN(
        const auto rows, db_->Query(sql + " WHERE id = ? RETURNING id", {id}));
    return rows.empty() ? NoSuchNetwork(id) : absl::OkStatus();
  }

  absl::Status CountPinChange(const std::string& id) {
    return OnNetwork("UPDATE networks SET pin_changes = pin_changes + 1", id);
  }

  // Records the request. Returns false if it was recorded before.
  absl::StatusOr<bool> Record(const std::string& request_id,
                              const std::string& action) {
    if (request_id.empty()) return true;
    const Database::Blob id = {request_id};
    RECOURSE_ASSIGN_OR_RETURN(
        const auto known,
        db_->Query("SELECT action FROM requests WHERE id = ?", {id}));
    if (!known.empty()) {
      if (known[0][0].bytes == action) return false;
      return InField("request_id", Invalid("{} was used for another write",
                                           Quote(request_id)));
    }
    RECOURSE_ASSIGN_OR_RETURN(
        const int64_t sequence,
        db_->Number(
            "INSERT INTO requests SELECT coalesce(max(sequence), 0) + 1, "
            "?, ? FROM requests RETURNING sequence",
            {id, Database::Blob{action}}));
    RECOURSE_RETURN_IF_ERROR(
        db_->Run("DELETE FROM requests WHERE sequence <= ?",
                 {sequence - kRequestsKept}));
    return true;
  }

  absl::Status CheckEtag(const std::string& id, const std::string& etag) {
    if (etag.empty()) return absl::OkStatus();
    RECOURSE_ASSIGN_OR_RETURN(const StoredHead head, VersionsOf(id).Head());
    if (std::to_string(head.network.revision) == etag) return absl::OkStatus();
    return InField("etag",
                   Error(absl::StatusCode::kAborted,
                         "network {} has changed: its etag is \"{}\", not {}",
                         Quote(id), head.network.revision, Quote(etag)));
  }

  // `body` gives a StatusOr.
  template <typename Body>
  std::invoke_result_t<Body> Within(Database::Access access, const Body& body) {
    const std::lock_guard lock(mutex_);
    std::invoke_result_t<Body> result;
    RECOURSE_RETURN_IF_ERROR(
        db_->Transaction(access, [&] { return (result = body()).status(); }));
    return result;
  }

  template <typename Body>
  std::invoke_result_t<Body> Reading(const Body& body) {
    return Within(Database::Access::kRead, body);
  }

  absl::StatusOr<bool> Write(const std::string& network,
                             const std::string& verb,
                             const WriteOptions& options,
                             const std::function<absl::Status()>& change) {
    return Within(Database::Access::kWrite, [&]() -> absl::StatusOr<bool> {
      RECOURSE_ASSIGN_OR_RETURN(
          const bool fresh, Record(options.request_id, network + "/" + verb));
      if (!fresh) return false;
      RECOURSE_RETURN_IF_ERROR(CheckEtag(network, options.etag));
      RECOURSE_RETURN_IF_ERROR(change());
      return true;
    });
  }

  int kept_versions_;
  std::mutex mutex_;
  std::unique_ptr<Database> db_;
};

}  // namespace

absl::Status NoSuchNetwork(std::string_view id) {
  return NotFound("there is no network {}", Quote(id));
}

absl::Status Outdated() {
  return absl::UnavailableError("other writes keep changing the network");
}

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location,
                                                 int kept_versions) {
  RECOURSE_ASSIGN_OR_RETURN(auto db,
                            OpenTables(location, Database::Access::kWrite));
  return std::make_unique<SqlStore>(std::move(db), kept_versions);
}

}  // namespace recourse
