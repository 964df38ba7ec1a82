// Calls that go round the client library.
#pragma once

#include <google/protobuf/empty.pb.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <future>

#include "tests/service/programs.h"

namespace recourse::test {

// Each has a connection of its own.
inline std::shared_ptr<grpc::Channel> ChannelTo(
    const Server& server, grpc::ChannelArguments arguments = {}) {
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(
      server.address(), grpc::InsecureChannelCredentials(), arguments);
}

// Sends one message to a method of any kind.
inline grpc::Status CallByName(const std::shared_ptr<grpc::Channel>& channel,
                               grpc::ClientContext& context,
                               const std::string& method,
                               const google::protobuf::Message& request) {
  grpc::TemplatedGenericStub<google::protobuf::Message, google::protobuf::Empty>
      stub(channel);
  google::protobuf::Empty response;
  const auto done = std::make_shared<std::promise<grpc::Status>>();
  stub.UnaryCall(
      &context, method, {}, &request, &response,
      [done](const grpc::Status& status) { done->set_value(status); });
  return done->get_future().get();
}

}  // namespace recourse::test
