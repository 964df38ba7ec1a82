#pragma once

#include <functional>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace recourse {

// They are called on other threads.
struct ProbePages {
  std::function<std::string()> metrics;
  std::function<bool()> ready;
};

// Answers /metrics, /readyz and /healthz over HTTP, and nothing else, until the
// result is dropped.
absl::StatusOr<std::shared_ptr<void>> ServeProbes(const std::string& address,
                                                  ProbePages pages);

}  // namespace recourse
