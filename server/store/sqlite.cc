#include "server/store/sqlite.h"

#include <sqlite3.h>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"

namespace recourse {
namespace {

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

int Bind(sqlite3_stmt* statement, int index, const Sqlite::Argument& argument) {
  if (const auto* number = std::get_if<int64_t>(&argument)) {
    return sqlite3_bind_int64(statement, index, *number);
  }
  if (const auto* text = std::get_if<std::string_view>(&argument)) {
    return sqlite3_bind_text64(statement, index, text->data(), text->size(),
                               SQLITE_STATIC, SQLITE_UTF8);
  }
  const std::string_view bytes = std::get<Sqlite::Blob>(argument).bytes;
  return sqlite3_bind_blob64(statement, index, bytes.data(), bytes.size(),
                             SQLITE_STATIC);
}

Sqlite::Cell CellAt(sqlite3_stmt* statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
    return {.number = sqlite3_column_int64(statement, column)};
  }
  const auto* bytes =
      static_cast<const char*>(sqlite3_column_blob(statement, column));
  return {.bytes = {bytes, bytes + sqlite3_column_bytes(statement, column)}};
}

}  // namespace

absl::StatusOr<Sqlite> Sqlite::Open(const std::string& path) {
  sqlite3* connection = nullptr;
  const int result =
      sqlite3_open_v2(path.c_str(), &connection,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
  Sqlite sqlite;
  sqlite.connection_.reset(connection, sqlite3_close_v2);
  RECOURSE_RETURN_IF_ERROR(sqlite.Check(result));
  return sqlite;
}

absl::Status Sqlite::Check(int result) const {
  if (result == SQLITE_OK || result == SQLITE_DONE) return absl::OkStatus();
  return Error(CodeOf(result), "SQLite: {}", sqlite3_errmsg(connection_.get()));
}

absl::StatusOr<Sqlite::Rows> Sqlite::Query(
    std::string_view sql, std::initializer_list<Argument> arguments) {
  std::shared_ptr<sqlite3_stmt>& prepared = statements_[std::string(sql)];
  sqlite3_stmt* statement = prepared.get();
  if (statement == nullptr) {
    RECOURSE_RETURN_IF_ERROR(Check(
        sqlite3_prepare_v2(connection_.get(), sql.data(),
                           static_cast<int>(sql.size()), &statement, nullptr)));
    prepared.reset(statement, sqlite3_finalize);
  }
  const absl::Cleanup reset = [&] {
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
  };
  int index = 0;
  for (const Argument& argument : arguments) {
    RECOURSE_RETURN_IF_ERROR(Check(Bind(statement, ++index, argument)));
  }
  Rows rows;
  int result = 0;
  while ((result = sqlite3_step(statement)) == SQLITE_ROW) {
    std::vector<Cell>& row = rows.emplace_back();
    for (int column = 0; column < sqlite3_column_count(statement); ++column) {
      row.push_back(CellAt(statement, column));
    }
  }
  RECOURSE_RETURN_IF_ERROR(Check(result));
  return rows;
}

absl::StatusOr<int64_t> Sqlite::Number(std::string_view sql) {
  RECOURSE_ASSIGN_OR_RETURN(const Rows rows, Query(sql));
  if (rows.empty()) return absl::DataLossError("a row of the store is missing");
  return rows[0][0].number;
}

absl::Status Sqlite::Script(const std::string& sql) {
  return Check(
      sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

absl::Status Sqlite::Transaction(const std::function<absl::Status()>& body) {
  RECOURSE_RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
  const absl::Cleanup undo = [&] {
    if (sqlite3_get_autocommit(connection_.get()) != 0) return;
    Script("ROLLBACK").IgnoreError();
  };
  RECOURSE_RETURN_IF_ERROR(body());
  return Run("COMMIT");
}

}  // namespace recourse
