#include "client/connection.h"

#include <google/protobuf/empty.pb.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <future>
#include <utility>

#include "absl/time/clock.h"
#include "core/base/text.h"

namespace recourse {
namespace {

bool IsLoopback(std::string_view address) {
  return address.starts_with("127.") || address.starts_with("localhost:") ||
         address.starts_with("[::1]");
}

grpc::ChannelArguments ArgumentsFor(std::string_view address) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  // By default, a restarted server would go unnoticed for up to two minutes.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return arguments;
}

// A server that stops cancels the calls that it has not yet begun.
bool IsAway(const grpc::Status& status) {
  return status.error_code() == grpc::StatusCode::UNAVAILABLE ||
         status.error_code() == grpc::StatusCode::CANCELLED;
}

}  // namespace

Connection::Connection(std::string address, const ClientOptions& options)
    : address_(std::move(address)),
      options_(options),
      channel_(grpc::CreateCustomChannel(address_,
                                         grpc::InsecureChannelCredentials(),
                                         ArgumentsFor(address_))) {}

absl::Status Connection::Connect() const {
  const absl::Time deadline = absl::Now() + options_.connect_timeout;
  if (channel_->WaitForConnected(absl::ToChronoTime(deadline))) {
    return absl::OkStatus();
  }
  return Error(absl::StatusCode::kUnavailable,
               "cannot reach a server at {}; is recourse-server running there?",
               Quote(address_));
}

absl::Status Connection::StatusOf(const grpc::Status& status) const {
  return IsAway(status) ? At("server " + Quote(address_), FromGrpc(status))
                        : FromGrpc(status);
}

absl::Status Connection::Persist(
    const std::function<grpc::Status()>& attempt) const {
  grpc::Status status = attempt();
  const absl::Time deadline = absl::Now() + options_.routing_patience;
  for (absl::Duration pause = absl::Milliseconds(10);
       IsAway(status) && absl::Now() < deadline;
       pause = std::min(2 * pause, absl::Seconds(1))) {
    absl::SleepFor(pause);
    if (!channel_->WaitForConnected(absl::ToChronoTime(deadline))) break;
    status = attempt();
  }
  return StatusOf(status);
}

Client::Client(const std::string& address, const ClientOptions& options)
    : connection_(std::make_shared<Connection>(address, options)) {}

// Debian ships no code for grpc.health.v1. On the wire, its request about the
// whole server is an Empty, and its response an Int32Value.
absl::Status Client::CheckHealth() const {
  constexpr int kServing = 1;
  RECOURSE_RETURN_IF_ERROR(connection_->Connect());
  const google::protobuf::Empty request;
  google::protobuf::Int32Value response;
  grpc::TemplatedGenericStub<google::protobuf::Empty,
                             google::protobuf::Int32Value>
      stub(connection_->channel());
  grpc::ClientContext context;
  context.set_deadline(absl::ToChronoTime(absl::Now() + absl::Seconds(5)));
  const auto done = std::make_shared<std::promise<grpc::Status>>();
  stub.UnaryCall(
      &context, "/grpc.health.v1.Health/Check", {}, &request, &response,
      [done](const grpc::Status& status) { done->set_value(status); });
  RECOURSE_RETURN_IF_ERROR(connection_->StatusOf(done->get_future().get()));
  return response.value() == kServing
             ? absl::OkStatus()
             : absl::UnavailableError("the server is not serving");
}

}  // namespace recourse
