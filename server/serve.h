#pragma once

#include <chrono>
#include <string>

#include "absl/status/status.h"
#include "proto/names.h"
#include "server/access/security.h"
#include "server/limits.h"
#include "server/policy_cache.h"

namespace recourse {

struct ServerOptions {
  std::string listen = std::string(kDefaultAddress);
  std::string store = "recourse.db";
  int kept_versions = kUsualKeptVersions;
  PolicyCache::Options cache;
  Limits limits;
  SecurityOptions security;
  std::string metrics_listen;  // Empty for no metrics.
  std::chrono::duration<double> drain_timeout = std::chrono::seconds(5);
};

// Serves until SIGTERM or SIGINT, then lets the calls under way finish. Call it
// before any thread is started.
absl::Status Serve(const ServerOptions& options);

}  // namespace recourse
