// One connection to SQLite or PostgreSQL, for SQL that both understand.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace recourse {

// Not thread-safe. Statements must be within a transaction.
class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Argument = std::variant<int64_t, std::string_view, Blob>;
  using Arguments = std::vector<Argument>;

  struct Cell {
    int64_t number = 0;
    std::string bytes;  // Of text or a blob.
  };
  using Row = std::vector<Cell>;
  using Visit = std::function<absl::Status(Row&)>;

  // A read sees one moment of the data. Writes take turns, among all who share
  // the database.
  enum class Access : uint8_t { kRead, kWrite };

  virtual ~Database() = default;

  // Commits if `body` succeeds, and otherwise undoes it.
  virtual absl::Status Transaction(
      Access access, const std::function<absl::Status()>& body) = 0;

  // One statement, with an argument for each "?" or "?N". `visit` may not use
  // this database.
  virtual absl::Status ForEach(const std::string& sql,
                               const Arguments& arguments,
                               const Visit& visit) = 0;
  absl::StatusOr<std::vector<Row>> Query(const std::string& sql,
                                         const Arguments& arguments = {});
  absl::Status Run(const std::string& sql, const Arguments& arguments = {});
  // The first cell of a query that always has one.
  absl::StatusOr<int64_t> Number(const std::string& sql,
                                 const Arguments& arguments = {});

  // The version of the store's format, or zero where there is no store yet.
  virtual absl::StatusOr<int64_t> Format() = 0;
  // Runs statements that bring the store to this version.
  virtual absl::Status Migrate(const std::string& script, int64_t format) = 0;

  // Whether others may write too.
  virtual bool shared() const { return false; }
  // Calls `changed`, on another thread, whenever they may have, until the
  // result is dropped.
  virtual std::shared_ptr<void> Watch(
      const std::function<void()>& /*changed*/) {
    return nullptr;
  }
};

// `location` is a path, or a postgresql:// URL. With kWrite, a SQLite file is
// made if need be, and other writers are kept out of it.
absl::StatusOr<std::unique_ptr<Database>> OpenDatabase(
    const std::string& location, Database::Access access);

// For messages. It leaves out a URL's content, which may hold a password.
std::string NameOfStore(const std::string& location);

}  // namespace recourse
