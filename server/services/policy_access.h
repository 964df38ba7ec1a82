#pragma once

#include <chrono>

#include "core/base/status.h"
#include "proto/names.h"
#include "recourse/v1/policy_service.pb.h"
#include "server/catalog.h"
#include "server/services/call.h"

namespace recourse {

inline constexpr auto kProgressInterval = std::chrono::milliseconds(50);

// Admits the call to the policy's network.
absl::StatusOr<PolicyPath> PathIn(Call& call, const std::string& name);

// How a call that may block finds policies, and waits for them. Thread-safe.
class PolicyAccess {
 public:
  struct Found {
    VersionHandle version;
    PolicyStatus status;
  };
  struct Awaited {
    std::shared_ptr<const Solution> solution;
    VersionHandle version;
  };

  // Both must outlive it.
  PolicyAccess(Catalog& catalog, PolicyCache& cache)
      : catalog_(catalog), cache_(cache) {}

  absl::StatusOr<VersionHandle> VersionIn(Call& call, std::string_view field,
                                          const std::string& name) const;
  absl::StatusOr<Found> Find(Call& call, const std::string& name) const;
  absl::Status Get(Call& call, const std::string& name,
                   v1::Policy& response) const;

  // Waits for a policy that is not stale, and stops waiting if `report` fails.
  absl::StatusOr<Awaited> Await(Call& call, const VersionHandle& version,
                                const PolicySpec& spec,
                                const Progress::Listener& report);

  // Runs `work`, which gives a StatusOr, on a solver thread.
  template <typename Work>
  std::invoke_result_t<Work, const Progress&> OnPool(Call& call,
                                                     const Work& work) {
    std::invoke_result_t<Work, const Progress&> result;
    RECOURSE_RETURN_IF_ERROR(
        cache_.Run(call.caller(), [&](const Progress& progress) {
          result = work(progress);
          return result.status();
        }));
    return result;
  }

 private:
  Catalog& catalog_;
  PolicyCache& cache_;
};

v1::Policy Describe(const NetworkVersion& version, const PolicyStatus& status);

}  // namespace recourse
