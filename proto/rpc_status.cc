#include "proto/rpc_status.h"

#include <string>

#include "core/base/status.h"
#include "core/base/text.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"

namespace recourse {

grpc::Status ToGrpc(const absl::Status& status) {
  if (status.ok()) return grpc::Status::OK;
  // Clients drop trailers over 8 KiB. These hold the message twice, once with
  // up to three bytes for each.
  constexpr size_t kLongestMessage = 1500;
  std::string message(MessageOf(status).substr(0, kLongestMessage));
  message.resize(ValidUtf8Prefix(message));

  google::rpc::Status details;
  details.set_code(status.raw_code());
  details.set_message(message);
  if (const std::string field = FieldOf(status); !field.empty()) {
    google::rpc::BadRequest bad_request;
    bad_request.add_field_violations()->set_field(field);
    details.add_details()->PackFrom(bad_request);
  }
  return {static_cast<grpc::StatusCode>(status.code()), message,
          details.SerializeAsString()};
}

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()),
          status.error_message()};
}

}  // namespace recourse
