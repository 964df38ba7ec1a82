#pragma once

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "recourse/v1/routing_service.pb.h"
#include "server/catalog.h"
#include "server/policy_cache.h"
#include "server/thread_pool.h"

namespace recourse {

// Answers next-hop requests without ever holding up the calling thread. A
// look-up in a cached policy is done there and then; a solve goes to the
// cache's threads, and a decision that takes a search to threads of its own, so
// that it does not queue behind solves. Thread-safe.
class Router {
 public:
  using Reply = std::function<void(absl::StatusOr<v1::NextHopResponse>)>;

  // Both must outlive it, and every reply must be made before it ends.
  Router(const Catalog& catalog, PolicyCache& cache, int threads);

  // Calls `reply` once, on any thread, and does not call `gone` after that.
  void Answer(const v1::NextHopRequest& request, Gone gone, Reply reply);

 private:
  struct Query;

  absl::Status Prepare(const v1::NextHopRequest& request, Query& query) const;
  void Decide(const std::shared_ptr<Query>& query, const SolutionOr& solution);

  const Catalog& catalog_;
  PolicyCache& cache_;
  ThreadPool searchers_;
};

}  // namespace recourse
