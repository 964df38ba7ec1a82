// A backup is itself a SQLite store, whichever kind it was taken from. These
// give the number of networks copied.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"

namespace recourse {

// Copies one moment of a store, which may be in use, to a file that does not
// exist yet. The file appears whole or not at all.
absl::StatusOr<int64_t> BackUp(const std::string& store,
                               const std::string& file);

// The store must hold no network. All is restored, or nothing.
absl::StatusOr<int64_t> Restore(const std::string& file,
                                const std::string& store);

}  // namespace recourse
