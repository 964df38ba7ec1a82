#include <sqlite3.h>

#include <filesystem>
#include <map>
#include <optional>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "server/store/drivers.h"
#include "server/store/file_lock.h"

namespace recourse {
namespace {

constexpr int64_t kApplicationId = 0x52637273;  // "Rcrs".

absl::StatusCode CodeOf(int result) {
  switch (result & 0xFF) {
    case SQLITE_FULL:
    case SQLITE_NOMEM:
      return absl::StatusCode::kResourceExhausted;
    case SQLITE_BUSY:
    case SQLITE_IOERR:
      return absl::StatusCode::kUnavailable;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return absl::StatusCode::kDataLoss;
    default:
      return absl::StatusCode::kInternal;
  }
}

int Bind(sqlite3_stmt* statement, int index,
         const Database::Argument& argument) {
  if (const auto* number = std::get_if<int64_t>(&argument)) {
    return sqlite3_bind_int64(statement, index, *number);
  }
  if (const auto* text = std::get_if<std::string_view>(&argument)) {
    return sqlite3_bind_text64(statement, index, text->data(), text->size(),
                               SQLITE_STATIC, SQLITE_UTF8);
  }
  const std::string_view bytes = std::get<Database::Blob>(argument).bytes;
  return sqlite3_bind_blob64(statement, index,
                             bytes.empty() ? "" : bytes.data(), bytes.size(),
                             SQLITE_STATIC);
}

Database::Cell CellAt(sqlite3_stmt* statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
    return {.number = sqlite3_column_int64(statement, column)};
  }
  const auto* bytes =
      static_cast<const char*>(sqlite3_column_blob(statement, column));
  return {.bytes = {bytes, bytes + sqlite3_column_bytes(statement, column)}};
}

class Sqlite final : public Database {
 public:
  absl::Status Open(const std::string& path, Access access) {
    if (access == Access::kWrite)
      RECOURSE_RETURN_IF_ERROR(lock_.emplace(path).Take());
    sqlite3* connection = nullptr;
    // A reader may have to undo the journal that a crash left.
    const int result = sqlite3_open_v2(path.c_str(), &connection,
                                       SQLITE_OPEN_READWRITE, nullptr);
    connection_.reset(connection, sqlite3_close_v2);
    RECOURSE_RETURN_IF_ERROR(Check(result));
    RECOURSE_RETURN_IF_ERROR(
        Script("PRAGMA busy_timeout = 30000; PRAGMA synchronous = EXTRA;"
               "PRAGMA foreign_keys = ON; PRAGMA cell_size_check = ON"));
    RECOURSE_ASSIGN_OR_RETURN(const int64_t pages, Number("PRAGMA page_count"));
    return pages == 0 && lock_ ? Script("PRAGMA auto_vacuum = FULL")
                               : absl::OkStatus();
  }

  absl::Status Transaction(Access access,
                           const std::function<absl::Status()>& body) override {
    RECOURSE_RETURN_IF_ERROR(
        Run(access == Access::kWrite ? "BEGIN IMMEDIATE" : "BEGIN"));
    const absl::Cleanup undo = [&] {
      if (sqlite3_get_autocommit(connection_.get()) == 0)
        Script("ROLLBACK").IgnoreError();
    };
    RECOURSE_RETURN_IF_ERROR(body());
    return Run("COMMIT");
  }

  absl::Status ForEach(const std::string& sql, const Arguments& arguments,
                       const Visit& visit) override {
    std::shared_ptr<sqlite3_stmt>& prepared = statements_[sql];
    sqlite3_stmt* statement = prepared.get();
    if (statement == nullptr) {
      RECOURSE_RETURN_IF_ERROR(Check(sqlite3_prepare_v2(
          connection_.get(), sql.c_str(), -1, &statement, nullptr)));
      prepared.reset(statement, sqlite3_finalize);
    }
    const absl::Cleanup reset = [&] {
      sqlite3_reset(statement);
      sqlite3_clear_bindings(statement);
    };
    for (int index = 0; const Argument& argument : arguments)
      RECOURSE_RETURN_IF_ERROR(Check(Bind(statement, ++index, argument)));
    int result = 0;
    while ((result = sqlite3_step(statement)) == SQLITE_ROW) {
      Row row;
      for (int column = 0; column < sqlite3_column_count(statement); ++column)
        row.push_back(CellAt(statement, column));
      RECOURSE_RETURN_IF_ERROR(visit(row));
    }
    return Check(result);
  }

  absl::StatusOr<int64_t> Format() override {
    RECOURSE_ASSIGN_OR_RETURN(const int64_t tables,
                              Number("SELECT count(*) FROM sqlite_schema"));
    RECOURSE_ASSIGN_OR_RETURN(const int64_t application,
                              Number("PRAGMA application_id"));
    if (tables == 0 && application == 0) return 0;
    if (application == kApplicationId) return Number("PRAGMA user_version");
    return absl::FailedPreconditionError("it is another program's database");
  }

  absl::Status Migrate(const std::string& script, int64_t format) override {
    return Script(
        fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}",
                    script, kApplicationId, format));
  }

 private:
  absl::Status Script(const std::string& sql) {
    return Check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr,
                              nullptr));
  }

  absl::Status Check(int result) const {
    if (result == SQLITE_OK || result == SQLITE_DONE) return absl::OkStatus();
    std::string cause = sqlite3_errmsg(connection_.get());
    const int error = sqlite3_system_errno(connection_.get());
    if (error != 0 && (result == SQLITE_IOERR || result == SQLITE_CANTOPEN))
      cause += ": " + std::generic_category().message(error);
    return Error(CodeOf(result), "SQLite: {}", cause);
  }

  // Closing it would drop SQLite's own locks, so it is closed last.
  std::optional<FileLock> lock_;
  std::shared_ptr<sqlite3> connection_;
  std::map<std::string, std::shared_ptr<sqlite3_stmt>> statements_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path,
                                                     Database::Access access) {
  auto sqlite = std::make_unique<Sqlite>();
  // SQLite gives a meaning of its own to some names that have no folder.
  RECOURSE_RETURN_IF_ERROR(
      sqlite->Open(std::filesystem::path(".") / path, access));
  return sqlite;
}

}  // namespace recourse
