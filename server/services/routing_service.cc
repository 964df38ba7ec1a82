#include <atomic>
#include <mutex>
#include <set>
#include <utility>

#include "core/base/status.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "proto/rpc_status.h"
#include "recourse/v1/routing_service.grpc.pb.h"
#include "server/failures.h"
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

Gone GoneFrom(grpc::CallbackServerContext* context) {
  return [context] { return context->IsCancelled(); };
}

// Spares the usual answer all that a wait would need.
template <typename Reply>
void Answer(Router& router, grpc::CallbackServerContext* context,
            const v1::NextHopRequest& request, const Reply& reply) {
  if (std::optional<ResponseOr> now = router.AnswerNow(request)) {
    reply(*std::move(now));
  } else {
    router.Answer(request, GoneFrom(context), reply);
  }
}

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
  Stream(grpc::CallbackServerContext* context, Router& router,
         OpenStreams& open)
      : context_(context), router_(router), open_(open) {
    {
      const std::lock_guard lock(open_.mutex);
      open_.all.insert(this);
    }
    ReadNext();
  }

  void Drain() {
    const std::lock_guard lock(mutex_);
    if (std::exchange(reading_, false)) Finish(ToGrpc(ShuttingDown()));
  }

 private:
  void ReadNext() {
    const std::lock_guard lock(mutex_);
    reading_ = !open_.draining;
    if (reading_) {
      StartRead(&request_);
    } else {
      Finish(ToGrpc(ShuttingDown()));
    }
  }

  void OnReadDone(bool ok) override {
    {
      const std::lock_guard lock(mutex_);
      if (!std::exchange(reading_, false)) return;  // Drain has finished it.
    }
    if (!ok) {
      Finish(grpc::Status::OK);
      return;
    }
    Answer(router_, context_, request_, [this](ResponseOr response) {
      Fill(std::move(response), result_);
      StartWrite(&result_);
    });
  }

  void OnWriteDone(bool ok) override {
    if (ok) {
      ReadNext();
    } else {
      Finish(ToGrpc(CallerGone()));
    }
  }

  void OnDone() override {
    {
      const std::lock_guard lock(open_.mutex);
      open_.all.erase(this);
    }
    delete this;
  }

  grpc::CallbackServerContext* context_;
  Router& router_;
  OpenStreams& open_;
  std::mutex mutex_;
  bool reading_ = false;
  v1::NextHopRequest request_;
  v1::NextHopResult result_;
};

class Service final : public v1::RoutingService::CallbackService {
 public:
  explicit Service(Router& router) : router_(router) {}

  grpc::ServerUnaryReactor* NextHop(grpc::CallbackServerContext* context,
                                    const v1::NextHopRequest* request,
                                    v1::NextHopResponse* response) override {
    grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
    Answer(router_, context, *request, [reactor, response](ResponseOr answer) {
      if (answer.ok()) response->Swap(&*answer);
      reactor->Finish(ToGrpc(answer.status()));
    });
    return reactor;
  }

  grpc::ServerUnaryReactor* BatchNextHop(
      grpc::CallbackServerContext* context,
      const v1::BatchNextHopRequest* request,
      v1::BatchNextHopResponse* response) override {
    grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
    const int size = request->requests_size();
    if (size > kLargestBatch) {
      reactor->Finish(ToGrpc(InField(
          "requests", Invalid("there are {}, and a batch holds at most {}",
                              size, kLargestBatch))));
      return reactor;
    }
    struct Tally {
      std::atomic<int> owed;
      std::atomic<size_t> bytes;
    };
    const auto tally = std::make_shared<Tally>(size + 1, 0);
    const auto settle = [tally, reactor] {
      if (--tally->owed == 0) reactor->Finish(grpc::Status::OK);
    };
    for (const v1::NextHopRequest& one : request->requests()) {
      Answer(
          router_, context, one,
          [tally, settle, result = response->add_results()](ResponseOr answer) {
            if (answer.ok()) tally->bytes += answer->ByteSizeLong();
            if (tally->bytes > kLargestBatchResponse) {
              answer = Exhausted("the batch's answers are too large; split it");
            }
            Fill(std::move(answer), *result);
            settle();
          });
    }
    settle();
    return reactor;
  }

  grpc::ServerUnaryReactor* LookUpHops(
      grpc::CallbackServerContext* context,
      const v1::LookUpHopsRequest* request,
      v1::LookUpHopsResponse* response) override {
    grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
    router_.LookUp(*request, *response, GoneFrom(context),
                   [reactor](const absl::Status& status) {
                     reactor->Finish(ToGrpc(status));
                   });
    return reactor;
  }

  grpc::ServerBidiReactor<v1::NextHopRequest, v1::NextHopResult>* StreamNextHop(
      grpc::CallbackServerContext* context) override {
    return new Stream(context, router_, open_);
  }

  void Drain() {
    const std::lock_guard lock(open_.mutex);
    open_.draining = true;
    for (Stream* stream : open_.all) stream->Drain();
  }

 private:
  Router& router_;
  OpenStreams open_;
};

}  // namespace

RoutingService MakeRoutingService(Router& router) {
  auto service = std::make_unique<Service>(router);
  Service* const view = service.get();
  return {std::move(service), [view] { view->Drain(); }};
}

}  // namespace recourse
