// The least that a server can do: NextHop sends back the same answer each time.
// It reads that answer from its input, prints its port, and runs until killed.
#include <grpcpp/grpcpp.h>

#include <iostream>

#include "recourse/v1/routing_service.grpc.pb.h"

namespace recourse {
namespace {

class Echo final : public v1::RoutingService::CallbackService {
 public:
  Echo() { answer_.ParseFromIstream(&std::cin); }

  grpc::ServerUnaryReactor* NextHop(grpc::CallbackServerContext* context,
                                    const v1::NextHopRequest* /*request*/,
                                    v1::NextHopResponse* response) override {
    *response = answer_;
    grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
    reactor->Finish(grpc::Status::OK);
    return reactor;
  }

 private:
  v1::NextHopResponse answer_;
};

}  // namespace
}  // namespace recourse

int main() {
  recourse::Echo echo;
  int port = 0;
  const auto server =
      grpc::ServerBuilder()
          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(),
                            &port)
          .RegisterService(&echo)
          .BuildAndStart();
  std::cout << port << '\n' << std::flush;
  server->Wait();
}
