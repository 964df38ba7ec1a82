// A thin wrapper of one SQLite connection.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace recourse {

// Not thread-safe.
class Sqlite {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Argument = std::variant<int64_t, std::string_view, Blob>;

  struct Cell {
    int64_t number = 0;
    std::string bytes;  // Of text or a blob.
  };
  using Rows = std::vector<std::vector<Cell>>;

  static absl::StatusOr<Sqlite> Open(const std::string& path);

  // One statement, with an argument for each "?". It stays prepared.
  absl::StatusOr<Rows> Query(std::string_view sql,
                             std::initializer_list<Argument> arguments = {});
  absl::Status Run(std::string_view sql,
                   std::initializer_list<Argument> arguments = {}) {
    return Query(sql, arguments).status();
  }
  // The first cell of a query that always has one.
  absl::StatusOr<int64_t> Number(std::string_view sql);

  // Any number of statements.
  absl::Status Script(const std::string& sql);

  // Commits if `body` succeeds, and otherwise undoes it.
  absl::Status Transaction(const std::function<absl::Status()>& body);

 private:
  absl::Status Check(int result) const;

  std::shared_ptr<sqlite3> connection_;
  std::map<std::string, std::shared_ptr<sqlite3_stmt>> statements_;
};

}  // namespace recourse
