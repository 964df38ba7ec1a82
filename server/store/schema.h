// The store's tables, which are the same in both databases.
#pragma once

#include <array>

#include "server/store/database.h"

namespace recourse {

struct StoreTable {
  const char* name;
  // A letter for each column: number, text or blob.
  std::string_view kinds;
};

// Each comes after those that it refers to.
inline constexpr std::array<StoreTable, 7> kStoreTables = {{
    {"revisions", "n"},
    {"networks", "tnnnnnnnn"},
    {"versions", "tnnntn"},
    {"updates", "tnbnnb"},
    {"chunks", "tnnb"},
    {"pins", "tbb"},
    {"requests", "nbb"},
}};

// Opens a store of the present format. With kWrite it makes or migrates one. A
// database that is not a store, or is from a later release, is refused and left
// as it is.
absl::StatusOr<std::unique_ptr<Database>> OpenTables(
    const std::string& location, Database::Access access);

}  // namespace recourse
