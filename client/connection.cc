#include "client/connection.h"

#include <google/protobuf/empty.pb.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <future>
#include <random>
#include <utility>

#include "absl/time/clock.h"
#include "core/base/text.h"
#include "proto/headers.h"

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
  // Finds a server that has frozen during a call.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  if (IsLoopback(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return arguments;
}

bool UsesTls(const ClientOptions& options) {
  return options.tls || !options.authorities.empty() ||
         !options.certificate.empty() || !options.key.empty();
}

std::shared_ptr<grpc::ChannelCredentials> CredentialsFor(
    const ClientOptions& options) {
  if (!UsesTls(options)) return grpc::InsecureChannelCredentials();
  // gRPC aborts on half a pair. Connect reports it.
  if (options.key.empty() || options.certificate.empty())
    return grpc::SslCredentials({options.authorities, "", ""});
  return grpc::SslCredentials(
      {options.authorities, options.key, options.certificate});
}

bool IsHeaderText(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
}

// A server that stops cancels the calls that it has not yet begun. A proxy that
// loses one resets its calls, which unlike a server's errors have no details.
bool IsAway(const grpc::Status& status) {
  const grpc::StatusCode code = status.error_code();
  return code == grpc::UNAVAILABLE || code == grpc::CANCELLED ||
         ((code == grpc::INTERNAL || code == grpc::UNKNOWN) &&
          status.error_details().empty());
}

}  // namespace

std::string RequestId(const std::string& given) {
  if (!given.empty()) return given;
  std::random_device entropy;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(),
                     entropy(), entropy());
}

Connection::Connection(std::string address, const ClientOptions& options)
    : address_(std::move(address)),
      options_(options),
      id_(RequestId().substr(0, 16)),
      channel_(grpc::CreateCustomChannel(address_, CredentialsFor(options),
                                         ArgumentsFor(address_))) {
  // gRPC aborts on such a header. The server will say that it lacks a token.
  options_.bearer_token = Trim(options.bearer_token);
  if (!IsHeaderText(options_.bearer_token)) options_.bearer_token.clear();
}

absl::Status Connection::Connect() const {
  if (options_.key.empty() != options_.certificate.empty())
    return Invalid("a client's certificate and its key go together");
  const absl::Time deadline = absl::Now() + options_.connect_timeout;
  if (channel_->WaitForConnected(absl::ToChronoTime(deadline))) {
    return absl::OkStatus();
  }
  return Error(
      absl::StatusCode::kUnavailable,
      "cannot reach a server at {}; is recourse-server running there? {}",
      Quote(address_),
      UsesTls(options_) ? "It needs TLS, with a certificate that is trusted "
                          "for that name, and may ask for one in return"
                        : "If it uses TLS, the client must too");
}

void Connection::Prepare(grpc::ClientContext& context, const std::string& key,
                         bool timed) const {
  context.AddMetadata(kClientHeader, id_);
  if (!key.empty()) context.AddMetadata(kRoutingKeyHeader, key);
  if (!options_.bearer_token.empty())
    context.AddMetadata("authorization", "Bearer " + options_.bearer_token);
  if (timed && options_.timeout != absl::InfiniteDuration())
    context.set_deadline(absl::ToChronoTime(absl::Now() + options_.timeout));
}

std::string Connection::KeyFor(std::string_view network,
                               std::string_view destination) const {
  if (alone_) return "";
  // 32-bit FNV-1a, folded. docs/api.md gives it for other clients.
  uint32_t hash = 0x811C9DC5;
  for (const std::string_view part :
       {network, std::string_view("/"), destination}) {
    for (const unsigned char byte : part) hash = (hash ^ byte) * 0x01000193;
  }
  return std::to_string((hash ^ (hash >> 16)) % 256);
}

void Connection::NoteAnswer(const grpc::ClientContext& context) const {
  alone_ = context.GetServerInitialMetadata().contains(kAloneHeader);
}

absl::Status Connection::StatusOf(const grpc::Status& status) const {
  return IsAway(status) ? At("server " + Quote(address_), FromGrpc(status))
                        : FromGrpc(status);
}

absl::Status Connection::Repeat(const Attempt& attempt, absl::Duration patience,
                                const std::function<bool()>& may_repeat) const {
  grpc::Status status = attempt();
  if (status.ok()) return absl::OkStatus();
  const absl::Time deadline = absl::Now() + patience;
  std::random_device entropy;
  for (absl::Duration pause = absl::Milliseconds(20);
       IsAway(status) && absl::Now() < deadline &&
       (!may_repeat || may_repeat());
       pause = std::min(2 * pause, absl::Seconds(1))) {
    // At random, so that a fleet does not come back all at once.
    absl::SleepFor(pause * std::uniform_real_distribution(0.25, 1.0)(entropy));
    if (!channel_->WaitForConnected(absl::ToChronoTime(deadline))) break;
    status = attempt();
  }
  return StatusOf(status);
}

absl::Status Connection::Persist(const Attempt& attempt) const {
  return Repeat(attempt, options_.routing_patience, nullptr);
}

absl::Status Connection::Retry(const Attempt& attempt,
                               const std::function<bool()>& may_repeat) const {
  RECOURSE_RETURN_IF_ERROR(Connect());
  return Repeat(attempt, options_.patience, may_repeat);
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
             : absl::UnavailableError(
                   "the server is not ready: it is solving its pins, or "
                   "shutting down");
}

}  // namespace recourse
