#include "server/services/call.h"

#include <spdlog/spdlog.h>

#include <random>

#include "core/base/text.h"
#include "proto/headers.h"
#include "proto/rpc_status.h"
#include "server/base/failures.h"
#include "server/telemetry/log.h"

namespace recourse {
namespace {

constexpr size_t kLongestHeaderKept = 128;

std::string NewRequestId() {
  static std::atomic<uint64_t> next = uint64_t{std::random_device()()} << 32;
  return fmt::format("{:016x}", next++);
}

}  // namespace

Gate::Gate(const Limits& most, const Bearers* tokens)
    : limits(most),
      bearers(tokens),
      streams(most.streams, most.streams / 8,
              Exhausted("too many streams are open (the limit max-streams, {})",
                        most.streams)),
      other_calls(
          most.other_calls, most.other_calls / 4,
          Overloaded("too many calls are under way", "max-other-calls")),
      backlog(most.backlog_bytes, most.backlog_bytes / 4,
              Overloaded("too many requests wait, or answers are not read",
                         "max-backlog")) {}

std::string_view Call::Header(const char* name) const {
  const auto found = context_.client_metadata().find(name);
  if (found == context_.client_metadata().end()) return "";
  return {found->second.data(), found->second.size()};
}

absl::Status Call::Admit() {
  if (rule_ == nullptr)
    return absl::PermissionDeniedError("no rule allows this call");
  if (gate_.bearers == nullptr) return absl::OkStatus();
  if (const int64_t edition = gate_.bearers->edition(); edition != edition_) {
    constexpr std::string_view kScheme = "bearer ";
    const std::string_view header = Header("authorization");
    if (Lower(header.substr(0, kScheme.size())) != kScheme) {
      return absl::UnauthenticatedError(
          "this server needs a bearer token, in the header authorization");
    }
    grant_ = gate_.bearers->Find(Trim(header.substr(kScheme.size())));
    edition_ = edition;
  }
  if (grant_ == nullptr)
    return absl::UnauthenticatedError("the bearer token is not known here");
  if (grant_->role >= rule_->role) return absl::OkStatus();
  return Error(absl::StatusCode::kPermissionDenied,
               "{} needs an operator's token, and this is a vehicle's",
               method_);
}

bool Call::MayUse(std::string_view network) const {
  return gate_.bearers == nullptr ||
         (grant_ != nullptr &&
          (grant_->networks.empty() || grant_->networks.contains(network)));
}

absl::Status Call::AdmitTo(const std::string& network) {
  network_ = network;
  RECOURSE_RETURN_IF_ERROR(Admit());
  if (MayUse(network)) return absl::OkStatus();
  return Error(absl::StatusCode::kPermissionDenied,
               "the bearer token is not for the network {}", Quote(network));
}

absl::StatusOr<std::string> Call::NetworkIn(std::string_view field,
                                            std::string_view name) {
  absl::StatusOr<std::string> id = ParseNetworkName(name);
  if (!id.ok()) return InField(field, id.status());
  RECOURSE_RETURN_IF_ERROR(AdmitTo(*id));
  return id;
}

absl::Status Call::AdmitToName(std::string_view name) {
  RECOURSE_RETURN_IF_ERROR(Admit());
  if (grant_ == nullptr || grant_->networks.empty()) return absl::OkStatus();
  return NetworkIn("network", name).status();
}

const Caller& Call::caller() {
  if (caller_) return *caller_;
  const std::string peer = context_.peer();
  const std::string group =
      grant_ != nullptr ? grant_->name : peer.substr(0, peer.rfind(':'));
  const std::string_view client =
      Header(kClientHeader).substr(0, kLongestHeaderKept);
  return caller_.emplace(
      Caller{group, fmt::format("{} {}", group, client.empty() ? peer : client),
             [&context = context_] { return context.IsCancelled(); }});
}

double Call::Seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() -
                                       start_)
      .count();
}

void Call::Count(const absl::Status& status) const {
  if (rule_ != nullptr)
    gate_.metrics.CountCall(*rule_, status.code(), Seconds());
}

void Call::Log(const absl::Status& status) {
  std::string id =
      Printable(Header(kRequestIdHeader).substr(0, kLongestHeaderKept));
  if (id.empty() ||
      !std::ranges::all_of(id, [](char c) { return c >= ' ' && c <= '~'; }))
    id = NewRequestId();
  context_.AddTrailingMetadata(kRequestIdHeader, id);
  const LogFields fields({{"request_id", id},
                          {"method", std::string(method_)},
                          {"code", absl::StatusCodeToString(status.code())},
                          {"network", network_},
                          {"bearer", grant_ != nullptr ? grant_->name : ""},
                          {"peer", context_.peer()}});
  const bool ours = absl::IsInternal(status) || absl::IsDataLoss(status) ||
                    absl::IsUnavailable(status) ||
                    absl::IsResourceExhausted(status);
  spdlog::log(ours ? spdlog::level::warn : spdlog::level::info,
              "{} after {:.3f} ms{}{}", status.ok() ? "done" : "failed",
              1000 * Seconds(), status.ok() ? "" : ": ",
              MessageOf(status).substr(0, 1000));
}

grpc::Status Call::End(const absl::Status& status) {
  Count(status);
  if (status.ok() ? rule_->writes || spdlog::should_log(spdlog::level::debug)
                  : MayLogAnother())
    Log(status);
  return ToGrpc(status);
}

}  // namespace recourse
