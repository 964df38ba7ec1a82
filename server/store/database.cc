#include "server/store/database.h"

#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/store/drivers.h"

namespace recourse {
namespace {

bool IsPostgres(std::string_view location) {
  return location.starts_with("postgresql://") ||
         location.starts_with("postgres://");
}

bool IsPath(std::string_view location) {
  return location.find("://") == location.npos &&
         location.find("password=") == location.npos;
}

}  // namespace

absl::StatusOr<std::vector<Database::Row>> Database::Query(
    const std::string& sql, const Arguments& arguments) {
  std::vector<Row> rows;
  RECOURSE_RETURN_IF_ERROR(ForEach(sql, arguments, [&](Row& row) {
    rows.push_back(std::move(row));
    return absl::OkStatus();
  }));
  return rows;
}

absl::Status Database::Run(const std::string& sql, const Arguments& arguments) {
  return Query(sql, arguments).status();
}

absl::StatusOr<int64_t> Database::Number(const std::string& sql,
                                         const Arguments& arguments) {
  RECOURSE_ASSIGN_OR_RETURN(const auto rows, Query(sql, arguments));
  if (rows.empty()) return absl::DataLossError("a row of the store is missing");
  return rows[0][0].number;
}

absl::StatusOr<std::unique_ptr<Database>> OpenDatabase(
    const std::string& location, Database::Access access) {
  if (IsPostgres(location)) return OpenPostgres(location);
  if (IsPath(location)) return OpenSqlite(location, access);
  return Invalid("expected the path of a SQLite file, or a postgresql:// URL");
}

std::string NameOfStore(const std::string& location) {
  return IsPath(location) ? "store " + Quote(location) : "the store";
}

}  // namespace recourse
