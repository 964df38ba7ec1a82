#include "server/serve.h"

#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/health_check_service_interface.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>
#include <future>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/services/services.h"
#include "server/store/database.h"
#include "server/telemetry/log.h"
#include "server/telemetry/probes.h"

namespace recourse {
namespace {

// Threads inherit the mask, so that only sigtimedwait sees these signals.
// SIGHUP asks for a reload, which happens anyway.
sigset_t BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP})
    sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// A stream is a file of the process wherever it has a connection of its own.
void AllowManyFiles() {
  rlimit files = {};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

void Configure(grpc::ServerBuilder& builder, const Limits& limits) {
  // Otherwise two servers would share a port in silence.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Finds the peers that vanished, and frees what their calls hold.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(
      GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  // Otherwise gRPC would take in more and more of what a stream is not reading.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  // gRPC's own limits lie beyond ours, as they would not say why they refuse.
  builder.AddChannelArgument(
      GRPC_ARG_MAX_CONCURRENT_STREAMS,
      static_cast<int>(limits.streams + limits.routing_calls +
                       limits.other_calls + 1));
  // This bounds the requests that are half received.
  const size_t buffers =
      (size_t{256} << 20) + limits.backlog_bytes + (limits.streams << 16);
  builder.SetResourceQuota(grpc::ResourceQuota().Resize(buffers).SetMaxThreads(
      static_cast<int>(limits.other_calls) + 256));
}

// One server's parts, each after those that it uses.
class Running {
 public:
  Running(const ServerOptions& options, Security& security, Store& store)
      : options_(options),
        security_(security),
        gate_(options.limits, security.bearers()),
        cache_(options.cache),
        catalog_(store, cache_),
        router_(catalog_, cache_, options.cache.threads),
        networks_(MakeNetworkService(gate_, catalog_)),
        policies_(MakePolicyService(gate_, catalog_, cache_)),
        routing_(MakeRoutingService(gate_, router_, !store.shared())) {}

  absl::Status Start() {
    // Probes are answered while a large store is read.
    if (!options_.metrics_listen.empty()) {
      RECOURSE_ASSIGN_OR_RETURN(
          probes_, ServeProbes(options_.metrics_listen,
                               {[this] { return gate_.metrics.Text(Read()); },
                                [this] { return ready_.load(); }}));
    }
    RECOURSE_RETURN_IF_ERROR(At(NameOfStore(options_.store), catalog_.Load()));
    loaded_ = true;
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    Configure(builder, options_.limits);
    int port = 0;
    builder.AddListeningPort(options_.listen, security_.credentials(), &port);
    for (const auto* service : {&networks_, &policies_, &routing_.service})
      builder.RegisterService(service->get());
    server_ = builder.BuildAndStart();
    if (server_ == nullptr) {
      return Error(absl::StatusCode::kUnavailable,
                   "cannot listen on {}: the port is in use, or the address is "
                   "not one of this machine's",
                   Quote(options_.listen));
    }
    SetHealth(false);
    CheckReadiness();
    spdlog::info("listening on {}:{}",
                 options_.listen.substr(0, options_.listen.rfind(':')), port);
    return absl::OkStatus();
  }

  void AwaitStop(const sigset_t& signals) {
    for (int signal = 0; signal != SIGTERM && signal != SIGINT;) {
      const timespec pause = {0, ready_ ? 250'000'000 : 20'000'000};
      signal = sigtimedwait(&signals, nullptr, &pause);
      security_.Poll();
      if (CheckReadiness())
        spdlog::info("ready: the pinned policies are solved");
    }
  }

  void Drain() {
    spdlog::info("draining");
    ready_ = false;
    server_->GetHealthCheckService()->Shutdown();
    routing_.drain();
    const auto deadline =
        std::chrono::system_clock::now() +
        std::chrono::ceil<std::chrono::nanoseconds>(options_.drain_timeout);
    const std::future<void> stopped =
        std::async(std::launch::async, [&] { server_->Shutdown(deadline); });
    // Shutdown also waits for the calls that it cancels, and those for solves.
    stopped.wait_until(deadline);
    cache_.Stop();
    stopped.wait();
    spdlog::info("stopped");
  }

 private:
  void SetHealth(bool serving) const {
    grpc::HealthCheckServiceInterface& health =
        *server_->GetHealthCheckService();
    health.SetServingStatus("", serving);
    for (const std::string name : {"Network", "Policy", "Routing"})
      health.SetServingStatus("recourse.v1." + name + "Service", serving);
  }

  // Whether it has just become ready. It stays so, or a new pin would take all
  // replicas out at once.
  bool CheckReadiness() {
    if (ready_ || cache_.GetStatistics().unsolved_pins > 0) return false;
    SetHealth(true);
    return ready_ = true;
  }

  Metrics::Readings Read() {
    const std::vector<VersionHandle> versions = catalog_.List("", SIZE_MAX);
    const size_t damaged = std::ranges::count_if(
        versions, [](const auto& version) { return !version->damage().ok(); });
    return {.ready = ready_,
            .store_in_touch = loaded_ && (catalog_.follower() == nullptr ||
                                          catalog_.follower()->in_touch()),
            .networks = versions.size(),
            .damaged_networks = damaged,
            .streams = gate_.streams.used(),
            .backlog_bytes = gate_.backlog.used(),
            .cache_limit_bytes = options_.cache.max_bytes,
            .cache = cache_.GetStatistics()};
  }

  const ServerOptions& options_;
  Security& security_;
  std::atomic<bool> loaded_ = false;
  std::atomic<bool> ready_ = false;
  Gate gate_;
  PolicyCache cache_;
  Catalog catalog_;
  Router router_;
  std::unique_ptr<grpc::Service> networks_;
  std::unique_ptr<grpc::Service> policies_;
  RoutingService routing_;
  std::unique_ptr<grpc::Server> server_;
  std::shared_ptr<void> probes_;
};

}  // namespace

absl::Status Serve(const ServerOptions& options) {
  const sigset_t signals = BlockSignals();
  AllowManyFiles();
  gpr_set_log_function([](gpr_log_func_args* line) {
    if (MayLogAnother()) spdlog::warn("gRPC: {}", line->message);
  });
  Security security;
  RECOURSE_RETURN_IF_ERROR(security.Load(options.security, options.listen));
  RECOURSE_ASSIGN_OR_RETURN(const auto store,
                            OpenStore(options.store, options.kept_versions));
  Running running(options, security, *store);
  RECOURSE_RETURN_IF_ERROR(running.Start());
  running.AwaitStop(signals);
  running.Drain();
  return absl::OkStatus();
}

}  // namespace recourse
