#include <atomic>
#include <mutex>
#include <set>
#include <utility>

#include "core/base/status.h"
#include "proto/convert.h"
#include "proto/headers.h"
#include "recourse/v1/routing_service.grpc.pb.h"
#include "server/base/failures.h"
#include "server/services/routing_call.h"
#include "server/services/services.h"

namespace recourse {
namespace {

using ResponseOr = Router::ResponseOr;

constexpr size_t kLargestBatchResponse = size_t{64} << 20;

void Fill(ResponseOr response, v1::NextHopResult& result) {
  if (response.ok()) {
    *result.mutable_response() = *std::move(response);
  } else {
    *result.mutable_error() = ToProto(response.status());
  }
}

// It lasts until the client has the answer, and then deletes itself.
class Unary final : public grpc::ServerUnaryReactor, public RoutingCall {
 public:
  using RoutingCall::RoutingCall;

  // Ends the call unless it may go on.
  bool Begin() {
    absl::Status status = Admit();
    if (++gate().routing_calls > gate().limits.routing_calls)
      status.Update(
          Overloaded("too many calls are under way", "max-routing-calls"));
    if (!status.ok()) Reply(status);
    return status.ok();
  }

  void Reply(const absl::Status& status) { Finish(End(status)); }

 private:
  // OnDone never waits. Without this hook, which gRPC does not promise to keep,
  // each call would wake another thread to run it.
  bool InternalInlineable() override { return true; }

  void OnDone() override {
    --gate().routing_calls;
    delete this;
  }
};

class Stream;

struct OpenStreams {
  std::mutex mutex;
  std::set<Stream*> all;
  std::atomic<bool> draining = false;
};

// Reads a request, answers it, writes the answer, and only then reads again, so
// that a client which does not read holds no memory. It deletes itself.
class Stream final
    : public grpc::ServerBidiReactor<v1::NextHopRequest, v1::NextHopResult> {
 public:
  Stream(Gate& gate, grpc::CallbackServerContext& context, Router& router,
         OpenStreams& open)
      : call_(gate, context, "StreamNextHop", router), open_(open) {
    {
      const std::lock_guard lock(open_.mutex);
      open_.all.insert(this);
    }
    const absl::Status admitted = call_.Admit();
    place_ = admitted.ok() ? gate.streams.Take(call_.caller()) : admitted;
    if (place_.ok()) {
      ReadNext();
    } else {
      End(place_.status());
    }
  }

  void Drain() {
    const std::lock_guard lock(mutex_);
    if (std::exchange(reading_, false)) End(ShuttingDown());
  }

 private:
  void End(const absl::Status& status) {
    call_.Restart();
    Finish(call_.End(status));
  }

  void ReadNext() {
    const std::lock_guard lock(mutex_);
    reading_ = !open_.draining;
    if (reading_) {
      StartRead(&request_);
    } else {
      End(ShuttingDown());
    }
  }

  void OnReadDone(bool ok) override {
    {
      const std::lock_guard lock(mutex_);
      if (!std::exchange(reading_, false)) return;  // Drain has finished it.
    }
    if (!ok) return End(absl::OkStatus());
    if (const absl::Status still = call_.Admit(); !still.ok())
      return End(still);
    call_.Restart();
    call_.Answer(request_, [this](ResponseOr response) {
      call_.Count(response.status());
      Fill(std::move(response), result_);
      StartWrite(&result_);
    });
  }

  void OnWriteDone(bool ok) override {
    if (!ok) return End(CallerGone());
    // An idle stream keeps nothing of a large exchange.
    if (call_.Release()) {
      request_ = v1::NextHopRequest();
      result_.Clear();
    }
    ReadNext();
  }

  void OnDone() override {
    {
      const std::lock_guard lock(open_.mutex);
      open_.all.erase(this);
    }
    delete this;
  }

  RoutingCall call_;
  OpenStreams& open_;
  absl::StatusOr<Quota::Ticket> place_;
  std::mutex mutex_;
  bool reading_ = false;
  v1::NextHopRequest request_;
  v1::NextHopResult result_;
};

class Service final : public v1::RoutingService::CallbackService {
 public:
  Service(Gate& gate, Router& router, bool alone)
      : gate_(gate), router_(router), alone_(alone) {}

  grpc::ServerUnaryReactor* NextHop(grpc::CallbackServerContext* context,
                                    const v1::NextHopRequest* request,
                                    v1::NextHopResponse* response) override {
    auto* call = new Unary(gate_, *context, __func__, router_);
    if (!call->Begin()) return call;
    call->Answer(*request, [call, response](ResponseOr answer) {
      if (answer.ok()) response->Swap(&*answer);
      call->Reply(answer.status());
    });
    return call;
  }

  grpc::ServerUnaryReactor* BatchNextHop(
      grpc::CallbackServerContext* context,
      const v1::BatchNextHopRequest* request,
      v1::BatchNextHopResponse* response) override {
    auto* call = new Unary(gate_, *context, __func__, router_);
    if (!call->Begin()) return call;
    if (alone_) context->AddInitialMetadata(kAloneHeader, "1");
    const int size = request->requests_size();
    if (std::cmp_greater(size, gate_.limits.batch)) {
      call->Reply(
          InField("requests", Invalid("there are {}, and a batch holds at most "
                                      "{} (the limit max-batch)",
                                      size, gate_.limits.batch)));
      return call;
    }
    struct Tally {
      std::atomic<int> owed;
      std::atomic<size_t> bytes;
    };
    const auto tally = std::make_shared<Tally>(size + 1, 0);
    const auto settle = [tally, call] {
      if (--tally->owed == 0) call->Reply(absl::OkStatus());
    };
    for (const v1::NextHopRequest& one : request->requests()) {
      call->Answer(one, [tally, settle,
                         result = response->add_results()](ResponseOr answer) {
        if (answer.ok()) tally->bytes += answer->ByteSizeLong();
        if (tally->bytes > kLargestBatchResponse) {
          answer = Exhausted("the batch's answers are too large; split it");
        }
        Fill(std::move(answer), *result);
        settle();
      });
    }
    settle();
    return call;
  }

  grpc::ServerUnaryReactor* LookUpHops(
      grpc::CallbackServerContext* context,
      const v1::LookUpHopsRequest* request,
      v1::LookUpHopsResponse* response) override {
    auto* call = new Unary(gate_, *context, __func__, router_);
    if (call->Begin())
      call->LookUp(*request, *response, std::bind_front(&Unary::Reply, call));
    return call;
  }

  grpc::ServerBidiReactor<v1::NextHopRequest, v1::NextHopResult>* StreamNextHop(
      grpc::CallbackServerContext* context) override {
    if (alone_) context->AddInitialMetadata(kAloneHeader, "1");
    return new Stream(gate_, *context, router_, open_);
  }

  void Drain() {
    const std::lock_guard lock(open_.mutex);
    open_.draining = true;
    for (Stream* stream : open_.all) stream->Drain();
  }

 private:
  Gate& gate_;
  Router& router_;
  const bool alone_;
  OpenStreams open_;
};

}  // namespace

RoutingService MakeRoutingService(Gate& gate, Router& router, bool alone) {
  auto service = std::make_unique<Service>(gate, router, alone);
  Service* const view = service.get();
  return {std::move(service), [view] { view->Drain(); }};
}

}  // namespace recourse
