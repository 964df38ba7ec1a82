#pragma once

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "recourse/v1/routing_service.pb.h"
#include "server/base/thread_pool.h"
#include "server/catalog.h"
#include "server/policy_cache.h"

namespace recourse {

// Answers next-hop requests without ever holding up the calling thread. A
// look-up in a cached policy is done there and then; a solve goes to the
// cache's threads, and a decision that takes a search to threads of its own, so
// that it does not queue behind solves. Thread-safe.
class Router {
 public:
  using ResponseOr = absl::StatusOr<v1::NextHopResponse>;
  using Finish = std::function<void(const absl::Status&)>;
  using Reply = std::function<void(ResponseOr)>;

  // Both must outlive it, and every reply must be made before it ends.
  Router(Catalog& catalog, PolicyCache& cache, int threads);

  // Gives nothing unless the answer is a look-up in a policy that is ready.
  std::optional<ResponseOr> AnswerNow(const v1::NextHopRequest& request) const;

  // These call `reply` once, on any thread, and do not ask whether the caller
  // has gone after that. The request and the caller must last until then. The
  // calling code must bound how many wait.
  void Answer(const v1::NextHopRequest& request, const Caller& caller,
              const Reply& reply);
  void LookUp(const v1::LookUpHopsRequest& request,
              v1::LookUpHopsResponse& response, const Caller& caller,
              const Finish& reply);

 private:
  // The latest version of a network, and a spec for it.
  struct Aim {
    VersionHandle version;
    PolicySpec spec;
  };
  using Decide = std::function<void(const NetworkVersion&, const Served&)>;

  absl::StatusOr<Aim> AimOf(const std::string& network,
                            const v1::PolicySpec& spec,
                            const std::string& token) const;
  // Runs `decide` on a searching thread once there is a policy, or else `fail`.
  void WhenReady(const std::function<absl::StatusOr<Aim>()>& take_aim,
                 const Caller& caller, const Finish& fail,
                 const Decide& decide);
  void WhenSolved(const absl::StatusOr<Aim>& aim, const Caller& caller,
                  const Finish& fail, const Decide& decide);
  // Whether another replica may have stored the network just now.
  bool MayBeLate(const absl::Status& status) const;

  Catalog& catalog_;
  PolicyCache& cache_;
  ThreadPool searchers_;
};

}  // namespace recourse
