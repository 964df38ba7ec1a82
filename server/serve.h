#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "proto/names.h"
#include "server/policy_cache.h"

namespace recourse {

struct ServerOptions {
  std::string listen = std::string(kDefaultAddress);
  std::string store = "recourse.db";
  int kept_versions = kUsualKeptVersions;
  PolicyCache::Options cache;
  uint64_t max_upload_bytes = uint64_t{1} << 30;
  std::chrono::duration<double> drain_timeout = std::chrono::seconds(5);
};

// Serves until SIGTERM or SIGINT, then lets the calls under way finish. Call it
// before any thread is started.
absl::Status Serve(const ServerOptions& options);

}  // namespace recourse
