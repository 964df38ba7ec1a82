#include "client/connection.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "recourse/v1/routing_service.grpc.pb.h"

namespace recourse {
namespace {

using RoutingStub = v1::RoutingService::Stub;

// Half of what a server accepts, which leaves room for one more request.
constexpr size_t kFullBatchBytes = size_t{2} << 20;

class Stream final : public HopStream {
 public:
  explicit Stream(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;

  ~Stream() override {
    if (!call_) return;
    call_->context.TryCancel();
    call_->stream->Finish();
  }

  absl::StatusOr<HopAnswer> NextHop(const std::string& network,
                                    const PolicySpec& spec,
                                    const HopRequest& request) override {
    const v1::NextHopRequest message = ToProto(network, spec, request);
    v1::NextHopResult result;
    RECOURSE_RETURN_IF_ERROR(
        connection_->Persist([&] { return Exchange(message, result); }));
    return FromProto(result);
  }

 private:
  struct Call {
    grpc::ClientContext context;
    std::unique_ptr<
        grpc::ClientReaderWriter<v1::NextHopRequest, v1::NextHopResult>>
        stream;
  };

  grpc::Status Exchange(const v1::NextHopRequest& request,
                        v1::NextHopResult& result) {
    if (!call_) {
      call_.emplace();
      call_->stream =
          RoutingStub(connection_->channel()).StreamNextHop(&call_->context);
    }
    if (call_->stream->Write(request) && call_->stream->Read(&result)) {
      return grpc::Status::OK;
    }
    const grpc::Status status = call_->stream->Finish();
    call_.reset();
    if (!status.ok()) return status;
    return {grpc::StatusCode::UNAVAILABLE, "the stream ended"};
  }

  std::shared_ptr<const Connection> connection_;
  std::optional<Call> call_;
};

template <typename Request, typename Response>
absl::StatusOr<Response> Ask(
    const Connection& connection,
    Connection::Unary<RoutingStub, Request, Response> method,
    const Request& request) {
  RoutingStub stub(connection.channel());
  Response response;
  RECOURSE_RETURN_IF_ERROR(connection.Persist([&] {
    grpc::ClientContext context;
    return (stub.*method)(&context, request, &response);
  }));
  return response;
}

}  // namespace

absl::StatusOr<HopAnswer> Client::NextHop(const std::string& network,
                                          const PolicySpec& spec,
                                          const HopRequest& request) const {
  RECOURSE_ASSIGN_OR_RETURN(const v1::NextHopResponse response,
                            Ask(*connection_, &RoutingStub::NextHop,
                                ToProto(network, spec, request)));
  return FromProto(response);
}

absl::StatusOr<std::vector<absl::StatusOr<HopAnswer>>> Client::NextHops(
    const std::string& network, const PolicySpec& spec,
    std::span<const HopRequest> requests) const {
  std::vector<absl::StatusOr<HopAnswer>> answers;
  for (size_t next = 0; next < requests.size();) {
    v1::BatchNextHopRequest batch;
    for (size_t bytes = 0; next < requests.size() && bytes < kFullBatchBytes &&
                           batch.requests_size() < kLargestBatch;
         ++next) {
      v1::NextHopRequest& added = *batch.add_requests();
      added = ToProto(network, spec, requests[next]);
      bytes += added.ByteSizeLong();
    }
    RECOURSE_ASSIGN_OR_RETURN(
        const v1::BatchNextHopResponse response,
        Ask(*connection_, &RoutingStub::BatchNextHop, batch));
    if (response.results_size() != batch.requests_size()) {
      return absl::InternalError("the server left part of a batch unanswered");
    }
    for (const v1::NextHopResult& result : response.results()) {
      answers.push_back(FromProto(result));
    }
  }
  return answers;
}

absl::StatusOr<LookedUp> Client::LookUp(const std::string& network,
                                        const PolicySpec& spec,
                                        const LookUps& vehicles) const {
  google::protobuf::Arena arena;
  auto& request =
      *google::protobuf::Arena::CreateMessage<v1::LookUpHopsRequest>(&arena);
  request.set_network(NetworkName(network));
  *request.mutable_spec() = ToProto(spec);
  for (const std::string_view id : vehicles.at)
    request.add_at(id.data(), id.size());
  for (const std::string_view id : vehicles.came_by)
    request.add_came_by(id.data(), id.size());
  request.mutable_costs()->Add(vehicles.costs.begin(), vehicles.costs.end());
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::LookUpHopsResponse response,
      Ask(*connection_, &RoutingStub::LookUpHops, request));
  LookedUp answers = {
      .arcs = {response.arcs().begin(), response.arcs().end()},
      .expected_costs = {response.expected_costs().begin(),
                         response.expected_costs().end()},
      .off_model = {response.off_model().begin(), response.off_model().end()},
      .stale = response.stale()};
  for (const int action : response.actions())
    answers.actions.push_back(static_cast<Action>(action));
  return answers;
}

std::unique_ptr<HopStream> Client::OpenStream() const {
  return std::make_unique<Stream>(connection_);
}

}  // namespace recourse
