// The parts of requests that the services for networks and policies share.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "core/base/status.h"
#include "proto/names.h"
#include "server/base/failures.h"
#include "server/services/call.h"
#include "server/store/store.h"

namespace recourse {

// Runs the body of a call, if it is admitted. `method` is the handler's
// __func__.
template <typename Body>
grpc::Status Handle(Gate& gate, grpc::ServerContext* context,
                    std::string_view method, const Body& body) {
  Call call(gate, *context, method);
  return call.End(Guarded([&]() -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(call.Admit());
    RECOURSE_ASSIGN_OR_RETURN(const Quota::Ticket place,
                              gate.other_calls.Take(call.caller()));
    return body(call);
  }));
}

// Sends a message of a stream.
template <typename Writer, typename Message>
absl::Status Send(Writer& writer, const Message& message) {
  return writer.Write(message) ? absl::OkStatus() : CallerGone();
}

inline absl::StatusOr<WriteOptions> OptionsOf(const std::string& request_id,
                                              const std::string& etag = "") {
  constexpr size_t kLongest = 128;
  if (request_id.size() <= kLongest) return WriteOptions{etag, request_id};
  return InField("request_id", Invalid("it is over {} bytes", kLongest));
}

// One page of a list that is in order of id. `list(after, most)` gives items,
// and `add(item)` adds one to the response and returns its id.
template <typename Request, typename Response, typename List, typename Add>
absl::Status FillPage(const Request& request, Response& response,
                      const List& list, const Add& add) {
  constexpr int kDefaultSize = 100;
  constexpr int kLargestSize = 1000;
  constexpr std::string_view kMark = "after:";
  if (request.page_size() < 0) {
    return InField("page_size", Invalid("may not be negative"));
  }
  std::string token(kMark);
  if (!request.page_token().empty() &&
      !(absl::WebSafeBase64Unescape(request.page_token(), &token) &&
        token.starts_with(kMark))) {
    return InField("page_token", Invalid("it is not from an earlier page"));
  }
  const size_t size = request.page_size() == 0
                          ? kDefaultSize
                          : std::min(request.page_size(), kLargestSize);
  const auto items = list(token.substr(kMark.size()), size + 1);
  std::string last;
  for (size_t i = 0; i < std::min(size, items.size()); ++i) {
    last = add(items[i]);
  }
  if (items.size() > size) {
    response.set_next_page_token(
        absl::WebSafeBase64Escape(std::string(kMark) + last));
  }
  return absl::OkStatus();
}

}  // namespace recourse
