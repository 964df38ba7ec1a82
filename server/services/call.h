// What every call passes through: it is let in or not, counted and logged.
#pragma once

#include <grpcpp/server_context.h>

#include <atomic>
#include <chrono>
#include <optional>

#include "server/access/bearers.h"
#include "server/base/quota.h"
#include "server/limits.h"
#include "server/telemetry/metrics.h"

namespace recourse {

// What the calls of one server share. Thread-safe.
struct Gate {
  // Without `tokens`, every caller is an operator.
  Gate(const Limits& most, const Bearers* tokens);

  const Limits limits;
  const Bearers* const bearers;
  Metrics metrics;
  Quota streams;
  Quota other_calls;
  Quota backlog;
  std::atomic<size_t> routing_calls = 0;
};

// Not thread-safe.
class Call {
 public:
  // All must outlive it.
  Call(Gate& gate, grpc::ServerContextBase& context, std::string_view method)
      : gate_(gate),
        context_(context),
        method_(method),
        rule_(RuleFor(method)) {}

  Gate& gate() const { return gate_; }

  // Whether the caller may make this call. It is quick to ask again, as a
  // stream must, since tokens can be withdrawn.
  absl::Status Admit();
  bool MayUse(std::string_view network) const;
  // These admit the call for a network, given by its id or by its name in a
  // field of the request.
  absl::Status AdmitTo(const std::string& network);
  absl::StatusOr<std::string> NetworkIn(std::string_view field,
                                        std::string_view name);
  // The same, but quicker, and it may pass a name that is not valid.
  absl::Status AdmitToName(std::string_view name);

  // Once it is admitted. The reference lasts as long as the call.
  const Caller& caller();

  // For each request of a stream.
  void Restart() { start_ = std::chrono::steady_clock::now(); }
  void Count(const absl::Status& status) const;
  // Counts it, and logs a write or a failure.
  grpc::Status End(const absl::Status& status);

 private:
  std::string_view Header(const char* name) const;
  double Seconds() const;
  void Log(const absl::Status& status);

  Gate& gate_;
  grpc::ServerContextBase& context_;
  std::string_view method_;
  const AccessRule* rule_;
  std::chrono::steady_clock::time_point start_ =
      std::chrono::steady_clock::now();
  int64_t edition_ = -1;  // Of the tokens, when `grant_` was looked up.
  std::shared_ptr<const Grant> grant_;
  std::string network_;
  std::optional<Caller> caller_;
};

}  // namespace recourse
