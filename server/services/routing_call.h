#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "server/router.h"
#include "server/services/call.h"

namespace recourse {

// A call that asks for decisions. It holds a share of the server's backlog for
// requests that wait and for large answers, until the client has read them.
class RoutingCall : public Call {
 public:
  RoutingCall(Gate& gate, grpc::ServerContextBase& context,
              std::string_view method, Router& router)
      : Call(gate, context, method), router_(router) {}

  // Calls `reply` once, on any thread. The request must last until then.
  template <typename Reply>
  void Answer(const v1::NextHopRequest& request, const Reply& reply) {
    if (absl::Status refusal = Check(request); !refusal.ok())
      return reply(std::move(refusal));
    // The usual answer is spared all that a wait would need.
    if (std::optional<Router::ResponseOr> now = router_.AnswerNow(request))
      return reply(Noted(*std::move(now)));
    if (absl::Status refusal = HoldWhileWaiting(request.ByteSizeLong());
        !refusal.ok())
      return reply(std::move(refusal));
    router_.Answer(request, caller(),
                   [this, reply](Router::ResponseOr response) {
                     reply(Noted(std::move(response)));
                   });
  }

  void LookUp(const v1::LookUpHopsRequest& request,
              v1::LookUpHopsResponse& response, const Router::Finish& reply);

  // Gives back its share, and says whether it had one. No answer may be owed.
  bool Release();

 private:
  absl::Status Check(const v1::NextHopRequest& request);
  absl::Status HoldWhileWaiting(size_t request_bytes);
  // These two are thread-safe once a request has waited.
  absl::Status Hold(size_t bytes);
  Router::ResponseOr Noted(Router::ResponseOr response);

  Router& router_;
  bool waited_ = false;
  std::atomic<size_t> unpaid_ = 0;
  std::mutex mutex_;
  std::vector<Quota::Ticket> tickets_;
};

}  // namespace recourse
