#include "server/store/backup.h"

#include <unistd.h>

#include <filesystem>

#include "absl/cleanup/cleanup.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "server/store/schema.h"

namespace recourse {
namespace {

absl::Status CopyTable(const StoreTable& table, Database& from, Database& to) {
  std::string insert = fmt::format("INSERT INTO {} VALUES (?", table.name);
  for (size_t i = 1; i < table.kinds.size(); ++i) insert += ", ?";
  insert += ")";
  RECOURSE_RETURN_IF_ERROR(to.Run(fmt::format("DELETE FROM {}", table.name)));
  return from.ForEach(fmt::format("SELECT * FROM {}", table.name), {},
                      [&](Database::Row& row) {
                        row.resize(table.kinds.size());
                        Database::Arguments cells;
                        for (const Database::Cell& cell : row) {
                          const char kind = table.kinds[cells.size()];
                          if (kind == 'n') cells.emplace_back(cell.number);
                          if (kind == 't')
                            cells.emplace_back(std::string_view(cell.bytes));
                          if (kind == 'b')
                            cells.emplace_back(Database::Blob{cell.bytes});
                        }
                        return to.Run(insert, cells);
                      });
}

absl::Status CopyTables(Database& from, Database& to, int64_t& networks) {
  const std::string count = "SELECT count(*) FROM networks";
  RECOURSE_ASSIGN_OR_RETURN(networks, to.Number(count));
  if (networks > 0) {
    return Error(absl::StatusCode::kFailedPrecondition,
                 "the store holds {} already; restore into an empty one",
                 Count(networks, "network"));
  }
  RECOURSE_ASSIGN_OR_RETURN(const int64_t revision,
                            to.Number("SELECT latest FROM revisions"));
  for (const StoreTable& table : kStoreTables)
    RECOURSE_RETURN_IF_ERROR(CopyTable(table, from, to));
  RECOURSE_ASSIGN_OR_RETURN(networks, to.Number(count));
  // No etag that the store has given out may come again.
  return to.Run("UPDATE revisions SET latest = ?1 WHERE latest < ?1",
                {revision});
}

absl::StatusOr<int64_t> CopyStore(const std::string& source,
                                  const std::string& target) {
  using enum Database::Access;
  RECOURSE_ASSIGN_OR_RETURN(const auto from, OpenTables(source, kRead));
  RECOURSE_ASSIGN_OR_RETURN(const auto to, OpenTables(target, kWrite));
  int64_t networks = 0;
  // The copy is committed last, once all of the source has been read.
  RECOURSE_RETURN_IF_ERROR(to->Transaction(kWrite, [&] {
    return from->Transaction(kRead,
                             [&] { return CopyTables(*from, *to, networks); });
  }));
  return networks;
}

}  // namespace

absl::StatusOr<int64_t> BackUp(const std::string& store,
                               const std::string& file) {
  if (file.find("://") != std::string::npos)
    return Invalid("a backup is a file; restore that into the other store");
  std::error_code error;
  if (std::filesystem::exists(file, error)) {
    return Error(absl::StatusCode::kAlreadyExists,
                 "{} exists, and a backup replaces no file", Quote(file));
  }
  const std::string partial = fmt::format("{}.{}.partial", file, getpid());
  const absl::Cleanup tidy = [&] { std::filesystem::remove(partial, error); };
  RECOURSE_ASSIGN_OR_RETURN(const int64_t networks, CopyStore(store, partial));
  std::filesystem::rename(partial, file, error);
  if (!error) return networks;
  return Error(absl::ErrnoToStatusCode(error.value()), "cannot write {}: {}",
               Quote(file), error.message());
}

absl::StatusOr<int64_t> Restore(const std::string& file,
                                const std::string& store) {
  return CopyStore(file, store);
}

}  // namespace recourse
