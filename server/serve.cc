#include "server/serve.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <future>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/services/services.h"

namespace recourse {
namespace {

// For the synchronous services. A call beyond it gets RESOURCE_EXHAUSTED.
constexpr int kMostCallThreads = 256;

// Threads inherit the mask, so that only sigwait sees these signals.
sigset_t BlockStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void Configure(grpc::ServerBuilder& builder) {
  // Otherwise two servers would share a port in silence.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Finds the peers that vanished, and frees what their calls hold.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, 10'000);
  builder.SetResourceQuota(
      grpc::ResourceQuota().SetMaxThreads(kMostCallThreads));
}

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location,
                                                 int kept_versions) {
  if (location.find("://") == std::string::npos) {
    return OpenSqliteStore(location, kept_versions);
  }
  // The rest of a URL may hold a password.
  return Invalid("--store takes the path of a SQLite file, not a {} URL",
                 Quote(location.substr(0, location.find("://"))));
}

}  // namespace

absl::Status Serve(const ServerOptions& options) {
  const sigset_t stop_signals = BlockStopSignals();
  // A closed log or a full quota is an error to report, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  RECOURSE_ASSIGN_OR_RETURN(const auto store,
                            OpenStore(options.store, options.kept_versions));
  PolicyCache cache(options.cache);
  Catalog catalog(*store, cache);
  RECOURSE_RETURN_IF_ERROR(At("store " + Quote(options.store), catalog.Load()));
  Router router(catalog, cache, options.cache.threads);

  const auto networks = MakeNetworkService(catalog, options.max_upload_bytes);
  const auto policies = MakePolicyService(catalog, cache);
  const RoutingService routing = MakeRoutingService(router);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  Configure(builder);
  int port = 0;
  builder.AddListeningPort(options.listen, grpc::InsecureServerCredentials(),
                           &port);
  builder.RegisterService(networks.get());
  builder.RegisterService(policies.get());
  builder.RegisterService(routing.service.get());
  const std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (server == nullptr) {
    return Error(absl::StatusCode::kUnavailable,
                 "cannot listen on {}: the port is in use, or the address is "
                 "not one of this machine's",
                 Quote(options.listen));
  }
  for (const std::string name : {"Network", "Policy", "Routing"}) {
    server->GetHealthCheckService()->SetServingStatus(
        "recourse.v1." + name + "Service", true);
  }
  spdlog::info("listening on {}:{}",
               Printable(options.listen.substr(0, options.listen.rfind(':'))),
               port);

  int signal = 0;
  sigwait(&stop_signals, &signal);
  spdlog::info("draining");
  server->GetHealthCheckService()->Shutdown();
  routing.drain();
  const auto deadline =
      std::chrono::system_clock::now() +
      std::chrono::ceil<std::chrono::nanoseconds>(options.drain_timeout);
  const std::future<void> stopped =
      std::async(std::launch::async, [&] { server->Shutdown(deadline); });
  // Shutdown also waits for the calls that it cancels, and those for solves.
  stopped.wait_until(deadline);
  cache.Stop();
  stopped.wait();
  spdlog::info("stopped");
  return absl::OkStatus();
}

}  // namespace recourse
