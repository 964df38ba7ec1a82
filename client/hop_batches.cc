#include <grpcpp/completion_queue.h>

#include <list>
#include <map>

#include "client/routing.h"
#include "proto/names.h"

namespace recourse {
namespace {

// Half of what a server accepts, which leaves room for one more request.
constexpr size_t kFullBatchBytes = size_t{2} << 20;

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

}  // namespace

absl::StatusOr<std::vector<absl::StatusOr<HopAnswer>>> Client::NextHops(
    const std::string& network, const PolicySpec& spec,
    std::span<const HopRequest> requests) const {
  Batches batches(*connection_, network, spec, requests);
  const absl::Status status =
      connection_->Persist([&] { return batches.Ask(); });
  if (batches.unreached()) return status;
  return std::move(batches.answers());
}

}  // namespace recourse
