#pragma once

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include <array>
#include <atomic>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/access/rules.h"
#include "server/policy_cache.h"

namespace recourse {

// What a server says of itself to Prometheus. docs/operating.md lists it.
// Thread-safe.
class Metrics {
 public:
  // What is read only when it is asked for.
  struct Readings {
    bool ready = false;
    bool store_in_touch = false;
    size_t networks = 0;
    size_t damaged_networks = 0;
    size_t streams = 0;
    size_t backlog_bytes = 0;
    size_t cache_limit_bytes = 0;
    PolicyCache::Statistics cache;
  };

  Metrics();

  void CountCall(const AccessRule& rule, absl::StatusCode code, double seconds);
  void CountDecisions(int64_t all, int64_t off_model, int64_t stale);

  // In Prometheus's text format.
  std::string Text(const Readings& now) const;

 private:
  struct Method {
    prometheus::Histogram* seconds = nullptr;
    std::array<std::atomic<prometheus::Counter*>, 17> by_code = {};
  };

  prometheus::Registry registry_;
  prometheus::Family<prometheus::Counter>& calls_;
  std::vector<Method> methods_;  // As in AccessRules.
  std::atomic<int64_t> decisions_ = 0;
  std::atomic<int64_t> off_model_ = 0;
  std::atomic<int64_t> stale_ = 0;
};

}  // namespace recourse
