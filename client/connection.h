// What the calls of a Client share. It is not part of the library's interface.
#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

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

  // Repeats `attempt`, within the routing patience, while the server is away.
  absl::Status Persist(const std::function<grpc::Status()>& attempt) const;

  template <typename Stub, typename Request, typename Response>
  using Unary = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&,
                                       Response*);

  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Call(Unary<Stub, Request, Response> method,
                                const Request& request) const {
    RECOURSE_RETURN_IF_ERROR(Connect());
    Stub stub(channel_);
    grpc::ClientContext context;
    Response response;
    RECOURSE_RETURN_IF_ERROR(
        StatusOf((stub.*method)(&context, request, &response)));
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
  std::string address_;
  ClientOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
};

}  // namespace recourse
