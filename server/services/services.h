// The three gRPC services. What they are given must outlive them.
#pragma once

#include <grpcpp/impl/service_type.h>

#include <functional>
#include <memory>

#include "server/catalog.h"
#include "server/policy_cache.h"
#include "server/router.h"
#include "server/services/call.h"

namespace recourse {

// These two use gRPC's synchronous API, since their calls are few, and block on
// the store or on a stream.
std::unique_ptr<grpc::Service> MakeNetworkService(Gate& gate, Catalog& catalog);
std::unique_ptr<grpc::Service> MakePolicyService(Gate& gate, Catalog& catalog,
                                                 PolicyCache& cache);

struct RoutingService {
  std::unique_ptr<grpc::Service> service;
  // Ends each stream with UNAVAILABLE as soon as it owes no answer.
  std::function<void()> drain;
};
// `alone` says that there can be no other replica.
RoutingService MakeRoutingService(Gate& gate, Router& router, bool alone);

}  // namespace recourse
