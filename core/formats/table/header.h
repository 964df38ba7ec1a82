// Finds columns by their usual names, and reads units from them.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/table/cells.h"

namespace recourse {

struct TableOptions {
  // By role: a column's name, and its unit.
  std::map<std::string, std::string> columns;
  std::map<std::string, std::string> units;
  Decimal decimal = Decimal::kUnknown;
  bool skip_bad_rows = false;
};

// What a column is for.
struct Role {
  std::string_view name;
  // Split by spaces, the best first, in lower case without punctuation.
  std::string_view spellings;
};

// It is an error for the options to name another role. `flag` is how users do.
absl::Status CheckRoles(const std::map<std::string, std::string>& named,
                        std::span<const Role> roles, std::string_view flag);

struct Column {
  size_t index;
  std::string name;
  std::string unit;  // As the options or the name give it, or empty.
};
using MaybeColumn = std::optional<Column>;

class Header {
 public:
  Header() = default;
  Header(std::span<const std::string_view> names, TableOptions options);

  std::span<const std::string> names() const { return names_; }

  // A name may have a unit, as "Length (m)" and "time_in_sec" do, and may be
  // cut to ten letters, as in a shapefile.
  MaybeColumn Find(const Role& role) const;

  // Fails if the options name a column that is not there.
  absl::Status CheckNamedColumns() const;

  // The error for a role that is needed. `flag` is how users name its column.
  absl::Status Missing(std::string_view role, std::string_view flag) const;

 private:
  struct Parsed {
    std::string whole;
    std::string stem;  // Without the unit.
    std::string unit;
  };
  static Parsed Parse(std::string_view name);
  std::optional<size_t> IndexOf(const Role& role) const;
  std::optional<size_t> IndexOfName(std::string_view name) const;

  std::vector<std::string> names_;
  std::vector<Parsed> parsed_;
  TableOptions options_;
};

}  // namespace recourse
