// The three gRPC services. What they are given must outlive them.
#pragma once

#include <grpcpp/impl/service_type.h>

#include <cstdint>
#include <functional>
#include <memory>

#include "server/catalog.h"
#include "server/policy_cache.h"
#include "server/router.h"

namespace recourse {

// These two use gRPC's synchronous API, since their calls are few, and block on
// the store or on a stream.
std::unique_ptr<grpc::Service> MakeNetworkService(Catalog& catalog,
                                                  uint64_t max_upload_bytes);
std::unique_ptr<grpc::Service> MakePolicyService(Catalog& catalog,
                                                 PolicyCache& cache);

struct RoutingService {
  std::unique_ptr<grpc::Service> service;
  // Ends each stream with UNAVAILABLE as soon as it owes no answer.
  std::function<void()> drain;
};
RoutingService MakeRoutingService(Router& router);

}  // namespace recourse
