#include <grpcpp/completion_queue.h>

#include <list>
#include <map>

#include "client/connection.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "recourse/v1/routing_service.grpc.pb.h"

namespace recourse {
namespace {

using RoutingStub = v1::RoutingService::Stub;

// Half of what a server accepts, which leaves room for one more request.
constexpr size_t kFullBatchBytes = size_t{2} << 20;

std::string KeyOfHop(const Connection& connection, const std::string& network,
                     const HopRequest& request) {
  return connection.KeyFor(network, DestinationOf(request).value_or(""));
}

// A request that was shed is repeated like a call that was.
grpc::Status StatusOfShed(const v1::NextHopResult& result) {
  if (result.error().code() != grpc::UNAVAILABLE) return grpc::Status::OK;
  return {grpc::UNAVAILABLE, result.error().message()};
}

// It has a call for each routing key in use. Each request carries its trip's
// token, so a new call goes on where a broken one left off.
class Stream final : public HopStream {
 public:
  explicit Stream(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}

  absl::StatusOr<HopAnswer> NextHop(const std::string& network,
                                    const PolicySpec& spec,
                                    const HopRequest& request) override {
    const v1::NextHopRequest message = ToProto(network, spec, request);
    const std::string key = KeyOfHop(*connection_, network, request);
    v1::NextHopResult result;
    RECOURSE_RETURN_IF_ERROR(
        connection_->Persist([&] { return Exchange(key, message, result); }));
    return FromProto(result);
  }

 private:
  struct Call {
    ~Call() {
      context.TryCancel();
      if (stream != nullptr) stream->Finish();
    }

    grpc::ClientContext context;
    std::unique_ptr<
        grpc::ClientReaderWriter<v1::NextHopRequest, v1::NextHopResult>>
        stream;
  };

  grpc::Status Exchange(const std::string& key,
                        const v1::NextHopRequest& request,
                        v1::NextHopResult& result) {
    // A server that is alone takes all on one call.
    if (key.empty() && calls_.size() > 1) calls_.clear();
    const auto [at, added] = key.empty() && !calls_.empty()
                                 ? std::pair(calls_.begin(), false)
                                 : calls_.try_emplace(key);
    Call& call = at->second;
    if (added) {
      connection_->Prepare(call.context, key, /*timed=*/false);
      call.stream =
          RoutingStub(connection_->channel()).StreamNextHop(&call.context);
    }
    if (call.stream->Write(request) && call.stream->Read(&result)) {
      if (added) connection_->NoteAnswer(call.context);
      return StatusOfShed(result);
    }
    const grpc::Status status = std::exchange(call.stream, nullptr)->Finish();
    calls_.erase(at);
    if (!status.ok()) return status;
    return {grpc::StatusCode::UNAVAILABLE, "the stream ended"};
  }

  std::shared_ptr<const Connection> connection_;
  std::map<std::string, Call> calls_;
};

// Many requests, as calls that each have one routing key.
class Batches {
 public:
  Batches(const Connection& connection, const std::string& network,
          const PolicySpec& spec, std::span<const HopRequest> requests)
      : connection_(connection),
        network_(network),
        spec_(spec),
        requests_(requests),
        answers_(requests.size()) {
    for (size_t i = 0; i < requests.size(); ++i) owed_.push_back(i);
  }

  // Asks for all that are not yet answered.
  grpc::Status Ask() {
    failure_ = grpc::Status::OK;
    unreached_ = false;
    std::map<std::string, Part*> open;
    for (const size_t index : std::exchange(owed_, {})) {
      Part*& part = open[KeyOfHop(connection_, network_, requests_[index])];
      if (part == nullptr) part = &parts_.emplace_back();
      part->indexes.push_back(index);
      part->bytes += (*part->request.add_requests() =
                          ToProto(network_, spec_, requests_[index]))
                         .ByteSizeLong();
      if (part->bytes < kFullBatchBytes && part->indexes.size() < kLargestBatch)
        continue;
      Exchange(std::exchange(open, {}));
    }
    Exchange(open);
    return failure_;
  }

  // Whether a whole call failed, and not only some requests in it.
  bool unreached() const { return unreached_; }
  std::vector<absl::StatusOr<HopAnswer>>& answers() { return answers_; }

 private:
  struct Part {
    std::vector<size_t> indexes;
    size_t bytes = 0;
    v1::BatchNextHopRequest request;
    grpc::ClientContext context;
    std::unique_ptr<grpc::ClientAsyncResponseReader<v1::BatchNextHopResponse>>
        call;
    v1::BatchNextHopResponse response;
    grpc::Status status;
  };

  // Makes the calls side by side.
  void Exchange(const std::map<std::string, Part*>& parts) {
    RoutingStub stub(connection_.channel());
    grpc::CompletionQueue queue;
    for (const auto& [key, part] : parts) {
      connection_.Prepare(part->context, key);
      part->call =
          stub.AsyncBatchNextHop(&part->context, part->request, &queue);
      part->call->Finish(&part->response, &part->status, part);
    }
    queue.Shutdown();
    bool ok = false;
    for (void* part = nullptr; queue.Next(&part, &ok);)
      Take(*static_cast<Part*>(part));
    parts_.clear();
  }

  void Take(Part& part) {
    if (part.status.ok() &&
        part.response.results_size() != std::ssize(part.indexes))
      part.status = {grpc::DATA_LOSS,
                     "the server left part of a batch unanswered"};
    if (!part.status.ok()) {
      failure_ = part.status;
      unreached_ = true;
      owed_.insert(owed_.end(), part.indexes.begin(), part.indexes.end());
      return;
    }
    connection_.NoteAnswer(part.context);
    for (int at = 0; const size_t index : part.indexes) {
      const v1::NextHopResult& result = part.response.results(at++);
      answers_[index] = FromProto(result);
      if (!absl::IsUnavailable(answers_[index].status())) continue;
      owed_.push_back(index);
      if (!unreached_) failure_ = StatusOfShed(result);
    }
  }

  const Connection& connection_;
  const std::string& network_;
  const PolicySpec& spec_;
  std::span<const HopRequest> requests_;
  std::vector<absl::StatusOr<HopAnswer>> answers_;
  std::vector<size_t> owed_;
  std::list<Part> parts_;
  grpc::Status failure_;
  bool unreached_ = false;
};

template <typename Request, typename Response>
absl::StatusOr<Response> Ask(
    const Connection& connection, const std::string& key,
    Connection::Unary<RoutingStub, Request, Response> method,
    const Request& request) {
  RoutingStub stub(connection.channel());
  Response response;
  RECOURSE_RETURN_IF_ERROR(connection.Persist([&] {
    grpc::ClientContext context;
    connection.Prepare(context, key);
    return (stub.*method)(&context, request, &response);
  }));
  return response;
}

}  // namespace

absl::StatusOr<HopAnswer> Client::NextHop(const std::string& network,
                                          const PolicySpec& spec,
                                          const HopRequest& request) const {
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::NextHopResponse response,
      Ask(*connection_, KeyOfHop(*connection_, network, request),
          &RoutingStub::NextHop, ToProto(network, spec, request)));
  return FromProto(response);
}

absl::StatusOr<std::vector<absl::StatusOr<HopAnswer>>> Client::NextHops(
    const std::string& network, const PolicySpec& spec,
    std::span<const HopRequest> requests) const {
  Batches batches(*connection_, network, spec, requests);
  const absl::Status status =
      connection_->Persist([&] { return batches.Ask(); });
  if (batches.unreached()) return status;
  return std::move(batches.answers());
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
  request.mutable_elapsed()->Add(vehicles.elapsed.begin(),
                                 vehicles.elapsed.end());
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::LookUpHopsResponse response,
      Ask(*connection_, connection_->KeyFor(network, spec.destination),
          &RoutingStub::LookUpHops, request));
  LookedUp answers = {
      .arcs = {response.arcs().begin(), response.arcs().end()},
      .expected_costs = {response.expected_costs().begin(),
                         response.expected_costs().end()},
      .off_model = {response.off_model().begin(), response.off_model().end()},
      .stale = response.stale(),
      .on_time = {response.on_time_probabilities().begin(),
                  response.on_time_probabilities().end()}};
  for (const int action : response.actions())
    answers.actions.push_back(static_cast<Action>(action));
  return answers;
}

std::unique_ptr<HopStream> Client::OpenStream() const {
  return std::make_unique<Stream>(connection_);
}

}  // namespace recourse
