#include "server/services/routing_call.h"

#include "core/base/status.h"

namespace recourse {
namespace {

// About what gRPC holds for a call. Less than this is not worth counting.
constexpr size_t kCallBytes = size_t{16} << 10;
// A message of short fields takes several times its size once it is parsed.
constexpr size_t kParsedPerByte = 4;
constexpr size_t kWaiterBytes = 1024;

}  // namespace

absl::Status RoutingCall::Check(const v1::NextHopRequest& request) {
  RECOURSE_RETURN_IF_ERROR(AdmitToName(request.network()));
  const size_t most = gate().limits.token_bytes;
  if (request.token().size() <= most) return absl::OkStatus();
  return InField(
      "token",
      Exhausted("it is over {} bytes (the limit max-token-size)", most));
}

absl::Status RoutingCall::Hold(size_t bytes) {
  if (unpaid_.fetch_add(bytes) + bytes < kCallBytes) return absl::OkStatus();
  const std::lock_guard lock(mutex_);
  const size_t owed = unpaid_;
  RECOURSE_ASSIGN_OR_RETURN(Quota::Ticket ticket,
                            gate().backlog.Take(caller(), owed));
  tickets_.push_back(std::move(ticket));
  unpaid_ -= owed;
  return absl::OkStatus();
}

absl::Status RoutingCall::HoldWhileWaiting(size_t request_bytes) {
  return Hold(kParsedPerByte * request_bytes +
              (std::exchange(waited_, true) ? kWaiterBytes : kCallBytes));
}

Router::ResponseOr RoutingCall::Noted(Router::ResponseOr response) {
  if (!response.ok()) return response;
  RECOURSE_RETURN_IF_ERROR(Hold(kParsedPerByte * response->ByteSizeLong()));
  gate().metrics.CountDecisions(1, response->off_model(), response->stale());
  return response;
}

void RoutingCall::LookUp(const v1::LookUpHopsRequest& request,
                         v1::LookUpHopsResponse& response,
                         const Router::Finish& reply) {
  absl::Status refusal = AdmitToName(request.network());
  // This covers the answer too, which is smaller than the parsed request.
  if (refusal.ok())
    refusal = HoldWhileWaiting(request.ByteSizeLong() + 16 * request.at_size());
  if (!refusal.ok()) return reply(refusal);
  router_.LookUp(request, response, caller(),
                 [this, &response, reply](const absl::Status& status) {
                   const int all = response.actions_size();
                   gate().metrics.CountDecisions(all, response.off_model_size(),
                                                 response.stale() ? all : 0);
                   reply(status);
                 });
}

bool RoutingCall::Release() {
  waited_ = false;
  unpaid_ = 0;
  return !std::exchange(tickets_, {}).empty();
}

}  // namespace recourse
