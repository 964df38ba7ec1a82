// What the calls of a Client share. It is not part of the library's interface.
#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <atomic>
#include <functional>
#include <memory>
#include <string>

#include "client/client.h"
#include "core/base/status.h"
#include "proto/rpc_status.h"

namespace recourse {

class Connection {
 public:
  Connection(std::string address, const ClientOptions& options);

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }

  // Waits until the server is reachable, for the connect timeout at most.
  absl::Status Connect() const;

  // The status of a finished call. A lost connection names the server.
  absl::Status StatusOf(const grpc::Status& status) const;

  // Adds the headers and the deadline. `key` is from KeyFor, or empty.
  void Prepare(grpc::ClientContext& context, const std::string& key = "",
               bool timed = true) const;
  // What a proxy hashes on, so that one replica gets all the calls for a
  // policy. There are few keys, so that a mixed batch splits into few calls,
  // and only one once the server is known to be alone.
  std::string KeyFor(std::string_view network,
                     std::string_view destination) const;
  // For a batch or a stream that has been answered.
  void NoteAnswer(const grpc::ClientContext& context) const;

  // These repeat `attempt` while the server is away, within the patience for
  // routing or for other calls. Another call must first connect.
  using Attempt = std::function<grpc::Status()>;
  absl::Status Persist(const Attempt& attempt) const;
  absl::Status Retry(const Attempt& attempt,
                     const std::function<bool()>& may_repeat = nullptr) const;

  template <typename Stub, typename Request, typename Response>
  using Unary = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&,
                                       Response*);

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Call(Unary<Stub, Request, Response> method,
                                const Request& request) const {
    Stub stub(channel_);
    Response response;
    RECOURSE_RETURN_IF_ERROR(Retry([&] {
      grpc::ClientContext context;
      Prepare(context);
      return (stub.*method)(&context, request, &response);
    }));
    return response;
  }

  // Calls `visit` with every page of a list.
  template <typename Stub, typename Request, typename Response, typename Visit>
  absl::Status ForEachPage(Unary<Stub, Request, Response> method,
                           Request request, const Visit& visit) const {
    do {
      RECOURSE_ASSIGN_OR_RETURN(const Response page, Call(method, request));
      RECOURSE_RETURN_IF_ERROR(visit(page));
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
    return absl::OkStatus();
  }

 private:
  absl::Status Repeat(const Attempt& attempt, absl::Duration patience,
                      const std::function<bool()>& may_repeat) const;

  std::string address_;
  ClientOptions options_;
  std::string id_;
  mutable std::atomic<bool> alone_ = false;
  std::shared_ptr<grpc::Channel> channel_;
};

// `given`, or else an id that no other write has.
std::string RequestId(const std::string& given = "");

}  // namespace recourse
