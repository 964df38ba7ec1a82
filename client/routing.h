// What the routing calls share. It is not part of the library's interface.
#pragma once

#include "client/connection.h"
#include "proto/convert.h"
#include "recourse/v1/routing_service.grpc.pb.h"

namespace recourse {

using RoutingStub = v1::RoutingService::Stub;

inline std::string KeyOfHop(const Connection& connection,
                            const std::string& network,
                            const HopRequest& request) {
  return connection.KeyFor(network, DestinationOf(request).value_or(""));
}

// A request that was shed is repeated like a call that was.
inline grpc::Status StatusOfShed(const v1::NextHopResult& result) {
  if (result.error().code() != grpc::UNAVAILABLE) return grpc::Status::OK;
  return {grpc::UNAVAILABLE, result.error().message()};
}

}  // namespace recourse
