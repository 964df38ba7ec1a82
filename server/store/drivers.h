// The two kinds of Database. OpenDatabase picks between them.
#pragma once

#include "server/store/database.h"

namespace recourse {

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path,
                                                     Database::Access access);

// It waits some seconds for a server that is just starting, and connects again
// whenever it has lost its connection.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url);

}  // namespace recourse
