#include "server/services/policy_access.h"

#include <atomic>
#include <future>

#include "absl/cleanup/cleanup.h"
#include "proto/convert.h"

namespace recourse {

v1::Policy Describe(const NetworkVersion& version, const PolicyStatus& status) {
  v1::Policy message;
  message.set_name(PolicyName({version.stored().id, status.id}));
  *message.mutable_spec() = ToProto(status.spec);
  message.set_pinned(status.pinned);
  message.set_progress(status.progress);
  message.set_network_version(
      (status.result ? *status.result->version : version).stored().version);
  message.set_stale(status.result && status.result->IsStale(version));
  if (!status.result) {
    message.set_state(status.started ? v1::Policy::STATE_SOLVING
                                     : v1::Policy::STATE_QUEUED);
  } else if (status.result->solution.ok()) {
    const Solution& solution = **status.result->solution;
    message.set_repaired(solution.repaired);
    message.set_state(v1::Policy::STATE_READY);
    *message.mutable_solved_spec() = ToProto(solution.policy->spec());
    message.set_solve_seconds(solution.seconds);
    message.set_size_bytes(static_cast<int64_t>(solution.policy->ByteSize()));
  } else {
    message.set_state(v1::Policy::STATE_FAILED);
    *message.mutable_error() = ToProto(status.result->solution.status());
  }
  return message;
}

absl::StatusOr<PolicyPath> PathIn(Call& call, const std::string& name) {
  absl::StatusOr<PolicyPath> path = ParsePolicyName(name);
  if (!path.ok()) return InField("name", path.status());
  RECOURSE_RETURN_IF_ERROR(call.AdmitTo(path->network));
  return path;
}

absl::StatusOr<VersionHandle> PolicyAccess::VersionIn(
    Call& call, std::string_view field, const std::string& name) const {
  RECOURSE_ASSIGN_OR_RETURN(const std::string id, call.NetworkIn(field, name));
  catalog_.CatchUp(id);
  return catalog_.Get(id);
}

absl::StatusOr<PolicyAccess::Found> PolicyAccess::Find(
    Call& call, const std::string& name) const {
  RECOURSE_ASSIGN_OR_RETURN(const PolicyPath path, PathIn(call, name));
  catalog_.CatchUp(path.network);
  while (true) {
    RECOURSE_ASSIGN_OR_RETURN(const auto version, catalog_.Get(path.network));
    if (auto status = cache_.Find(*version, path.policy)) {
      return Found{version, *std::move(status)};
    }
    // A pinned policy moves on to the version that replaced this one.
    if (catalog_.Get(path.network).value_or(version) == version)
      return NoSuchPolicy(path.network, path.policy);
  }
}

absl::Status PolicyAccess::Get(Call& call, const std::string& name,
                               v1::Policy& response) const {
  RECOURSE_ASSIGN_OR_RETURN(const Found found, Find(call, name));
  response = Describe(*found.version, found.status);
  return absl::OkStatus();
}

absl::StatusOr<PolicyAccess::Awaited> PolicyAccess::Await(
    Call& call, const VersionHandle& version, const PolicySpec& spec,
    const Progress::Listener& report) {
  struct Shared {
    std::promise<Served> result;
    std::atomic<bool> gone = false;
  };
  const auto shared = std::make_shared<Shared>();
  const absl::Cleanup leave = [&] { shared->gone = true; };
  std::future<Served> result = shared->result.get_future();
  // The solve may outlast the call.
  Caller caller = call.caller();
  caller.gone = [shared] { return shared->gone.load(); };
  cache_.Acquire(
      version, spec, PolicyCache::Age::kCurrent, caller,
      [shared](const Served& done) { shared->result.set_value(done); });
  while (result.wait_for(kProgressInterval) != std::future_status::ready) {
    const auto status = cache_.Find(*version, PolicyId(spec));
    RECOURSE_RETURN_IF_ERROR(report(status ? status->progress : 0));
  }
  const Served served = result.get();
  if (!served.solution.ok()) return served.solution.status();
  return Awaited{*served.solution, served.version};
}

}  // namespace recourse
