#include <atomic>
#include <chrono>
#include <future>
#include <thread>

#include "absl/cleanup/cleanup.h"
#include "core/base/text.h"
#include "core/evaluation/report.h"
#include "proto/analysis.h"
#include "proto/convert.h"
#include "recourse/v1/policy_service.grpc.pb.h"
#include "server/services/requests.h"
#include "server/services/services.h"

namespace recourse {
namespace {

constexpr auto kProgressInterval = std::chrono::milliseconds(50);

v1::Policy Describe(const NetworkVersion& version, const PolicyStatus& status) {
  v1::Policy message;
  message.set_name(PolicyName({version.stored().id, status.id}));
  *message.mutable_spec() = ToProto(status.spec);
  message.set_pinned(status.pinned);
  message.set_progress(status.progress);
  message.set_network_version(
      (status.result ? *status.result->version : version).stored().version);
  message.set_stale(status.result && status.result->IsStale(version));
  if (!status.result) {
    message.set_state(status.started ? v1::Policy::STATE_SOLVING
                                     : v1::Policy::STATE_QUEUED);
  } else if (status.result->solution.ok()) {
    const Solution& solution = **status.result->solution;
    message.set_repaired(solution.repaired);
    message.set_state(v1::Policy::STATE_READY);
    *message.mutable_solved_spec() = ToProto(solution.policy->spec());
    message.set_solve_seconds(solution.seconds);
    message.set_size_bytes(static_cast<int64_t>(solution.policy->ByteSize()));
  } else {
    message.set_state(v1::Policy::STATE_FAILED);
    *message.mutable_error() = ToProto(status.result->solution.status());
  }
  return message;
}

template <typename Write>
absl::Status SendTable(const Network& network, std::span<const double> values,
                       std::span<const double> on_time, const Write& write) {
  constexpr int kRowsInAPart = 2000;  // 2 MiB with the longest ids.
  v1::TablePart part;
  for (size_t node = 0; node < values.size(); ++node) {
    part.add_nodes(std::string(network.id(IdAt<NodeId>(node))));
    part.add_values(values[node]);
    if (!on_time.empty()) part.add_on_time_probabilities(on_time[node]);
    if (part.values_size() < kRowsInAPart && node + 1 < values.size()) continue;
    RECOURSE_RETURN_IF_ERROR(write(part));
    part.Clear();
  }
  return absl::OkStatus();
}

absl::StatusOr<PolicyPath> PathIn(Call& call, const std::string& name) {
  absl::StatusOr<PolicyPath> path = ParsePolicyName(name);
  if (!path.ok()) return InField("name", path.status());
  RECOURSE_RETURN_IF_ERROR(call.AdmitTo(path->network));
  return path;
}

absl::StatusOr<PolicySpec> SpecOn(const NetworkVersion& version,
                                  const v1::PolicySpec& message) {
  RECOURSE_ASSIGN_OR_RETURN(PolicySpec spec, FromProto(message));
  return Resolve(std::move(spec), version.network());
}

Progress::Listener WhileWanted(const grpc::ServerContext& context) {
  return [&context](double /*progress*/) {
    return context.IsCancelled() ? CallerGone() : absl::OkStatus();
  };
}

class PolicyService final : public v1::PolicyService::Service {
 public:
  PolicyService(Gate& gate, Catalog& catalog, PolicyCache& cache)
      : gate_(gate), catalog_(catalog), cache_(cache) {}

  grpc::Status CreatePolicy(grpc::ServerContext* context,
                            const v1::CreatePolicyRequest* request,
                            v1::Policy* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const std::string network,
                                call.NetworkIn("parent", request->parent()));
      RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                                FromProto(request->policy().spec()));
      RECOURSE_ASSIGN_OR_RETURN(const WriteOptions options,
                                OptionsOf(request->request_id()));
      RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                                catalog_.Pin(network, spec, options));
      return Get(call, PolicyName({network, id}), *response);
    });
  }

  grpc::Status WatchPolicy(grpc::ServerContext* context,
                           const v1::WatchPolicyRequest* request,
                           grpc::ServerWriter<v1::Policy>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      v1::Policy sent;
      while (!context->IsCancelled()) {
        v1::Policy now;
        RECOURSE_RETURN_IF_ERROR(Get(call, request->name(), now));
        if (now.state() != sent.state() || now.progress() != sent.progress()) {
          RECOURSE_RETURN_IF_ERROR(Send(*writer, sent = now));
        }
        if (now.has_solved_spec() || now.has_error()) return absl::OkStatus();
        std::this_thread::sleep_for(kProgressInterval);
      }
      return CallerGone();
    });
  }

  grpc::Status GetPolicy(grpc::ServerContext* context,
                         const v1::GetPolicyRequest* request,
                         v1::Policy* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) {
      return Get(call, request->name(), *response);
    });
  }

  grpc::Status ListPolicies(grpc::ServerContext* context,
                            const v1::ListPoliciesRequest* request,
                            v1::ListPoliciesResponse* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version,
                                VersionIn(call, "parent", request->parent()));
      return FillPage(
          *request, *response,
          std::bind_front(&PolicyCache::List, &cache_, std::cref(*version)),
          [&](const PolicyStatus& status) {
            *response->add_policies() = Describe(*version, status);
            return status.id;
          });
    });
  }

  grpc::Status DeletePolicy(grpc::ServerContext* context,
                            const v1::DeletePolicyRequest* request,
                            google::protobuf::Empty* /*response*/) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const PolicyPath path,
                                PathIn(call, request->name()));
      RECOURSE_ASSIGN_OR_RETURN(const WriteOptions options,
                                OptionsOf(request->request_id()));
      return catalog_.Unpin(path.network, path.policy, options);
    });
  }

  grpc::Status ExportPolicyTable(
      grpc::ServerContext* context, const v1::ExportPolicyTableRequest* request,
      grpc::ServerWriter<v1::TablePart>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const Found found, Find(call, request->name()));
      RECOURSE_ASSIGN_OR_RETURN(
          const Awaited ready,
          Await(call, found.version, found.status.spec, WhileWanted(*context)));
      RECOURSE_ASSIGN_OR_RETURN(
          const Survey all, OnPool(call, [&](const Progress& progress) {
            return ready.solution->policy->EvaluateAll(progress);
          }));
      if (all.values.empty()) {
        return Error(absl::StatusCode::kFailedPrecondition,
                     "policy {} is planned for each origin, and there are too "
                     "many to list",
                     Quote(found.status.id));
      }
      return SendTable(
          found.version->network(), all.values, all.on_time,
          [&](const v1::TablePart& part) { return Send(*writer, part); });
    });
  }

  grpc::Status SolvePolicy(
      grpc::ServerContext* context, const v1::SolvePolicyRequest* request,
      grpc::ServerWriter<v1::SolvePolicyResponse>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version,
                                VersionIn(call, "network", request->network()));
      RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                                SpecOn(*version, request->spec()));
      v1::SolvePolicyResponse message;
      RECOURSE_ASSIGN_OR_RETURN(
          const Awaited ready, Await(call, version, spec, [&](double progress) {
            message.set_progress(progress);
            return Send(*writer, message);
          }));
      RECOURSE_ASSIGN_OR_RETURN(
          const Report report, OnPool(call, [&](const Progress& progress) {
            return MakeReport(ready.version->solver(), *ready.solution,
                              request->origin(), progress,
                              request->has_confidence() ? request->confidence()
                                                        : kUsualConfidence);
          }));
      *message.mutable_report() = ToProto(report);
      RECOURSE_RETURN_IF_ERROR(Send(*writer, message));
      if (!request->include_table()) return absl::OkStatus();
      return SendTable(version->network(), report.values, report.on_time,
                       [&](const v1::TablePart& part) {
                         *message.mutable_table() = part;
                         return Send(*writer, message);
                       });
    });
  }

  grpc::Status ComputeFlows(
      grpc::ServerContext* context, const v1::ComputeFlowsRequest* request,
      grpc::ServerWriter<v1::ComputeFlowsResponse>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version,
                                VersionIn(call, "network", request->network()));
      RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                                SpecOn(*version, request->spec()));
      RECOURSE_ASSIGN_OR_RETURN(
          const Awaited ready,
          Await(call, version, spec, WhileWanted(*context)));
      Demand demand;
      for (const auto& origin : request->demand())
        demand.emplace_back(origin.node(), origin.trips());
      RECOURSE_ASSIGN_OR_RETURN(
          const Flows flows, OnPool(call, [&](const Progress& progress) {
            return recourse::ComputeFlows(*ready.solution->policy, demand,
                                          progress);
          }));
      for (const auto& part : ToParts(flows))
        RECOURSE_RETURN_IF_ERROR(Send(*writer, part));
      return absl::OkStatus();
    });
  }

  grpc::Status SweepWaitingCost(
      grpc::ServerContext* context, const v1::SweepWaitingCostRequest* request,
      grpc::ServerWriter<v1::SweepWaitingCostResponse>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version,
                                VersionIn(call, "network", request->network()));
      SweepQuery query = {.origin = request->origin(), .node = request->node()};
      RECOURSE_ASSIGN_OR_RETURN(query.spec, FromProto(request->spec()));
      if (request->max_breakpoints() != 0)
        query.most_breakpoints = request->max_breakpoints();
      RECOURSE_ASSIGN_OR_RETURN(const auto curves,
                                OnPool(call, [&](const Progress& progress) {
                                  return recourse::SweepWaitingCost(
                                      version->solver(), query, progress);
                                }));
      for (const SweepCurve& curve : curves)
        RECOURSE_RETURN_IF_ERROR(Send(*writer, ToProto(curve)));
      return absl::OkStatus();
    });
  }

  grpc::Status ComputeMatrix(
      grpc::ServerContext* context, const v1::ComputeMatrixRequest* request,
      grpc::ServerWriter<v1::ComputeMatrixResponse>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(const VersionHandle version,
                                VersionIn(call, "network", request->network()));
      RECOURSE_ASSIGN_OR_RETURN(const MatrixQuery query, FromProto(*request));
      const auto find = [&](const PolicySpec& spec) {
        const auto served =
            cache_.Peek(*version, spec, PolicyCache::Age::kCurrent);
        return served && served->version == version && served->solution.ok()
                   ? (*served->solution)->policy
                   : nullptr;
      };
      const auto run = [&](const MatrixHost::Work& work) {
        return cache_.Run(call.caller(), work);
      };
      RECOURSE_ASSIGN_OR_RETURN(
          const auto columns,
          recourse::ComputeMatrix(version->solver(), query,
                                  {cache_.threads(), find, run}));
      for (const MatrixColumn& column : columns)
        RECOURSE_RETURN_IF_ERROR(Send(*writer, ToProto(column)));
      return absl::OkStatus();
    });
  }

 private:
  struct Found {
    VersionHandle version;
    PolicyStatus status;
  };

  absl::StatusOr<VersionHandle> VersionIn(Call& call, std::string_view field,
                                          const std::string& name) const {
    RECOURSE_ASSIGN_OR_RETURN(const std::string id,
                              call.NetworkIn(field, name));
    catalog_.CatchUp(id);
    return catalog_.Get(id);
  }

  absl::StatusOr<Found> Find(Call& call, const std::string& name) const {
    RECOURSE_ASSIGN_OR_RETURN(const PolicyPath path, PathIn(call, name));
    catalog_.CatchUp(path.network);
    while (true) {
      RECOURSE_ASSIGN_OR_RETURN(const auto version, catalog_.Get(path.network));
      if (auto status = cache_.Find(*version, path.policy)) {
        return Found{version, *std::move(status)};
      }
      // A pinned policy moves on to the version that replaced this one.
      if (catalog_.Get(path.network).value_or(version) == version)
        return NoSuchPolicy(path.network, path.policy);
    }
  }

  absl::Status Get(Call& call, const std::string& name,
                   v1::Policy& response) const {
    RECOURSE_ASSIGN_OR_RETURN(const Found found, Find(call, name));
    response = Describe(*found.version, found.status);
    return absl::OkStatus();
  }

  // Runs `work`, which gives a StatusOr, on a solver thread.
  template <typename Work>
  std::invoke_result_t<Work, const Progress&> OnPool(Call& call,
                                                     const Work& work) {
    std::invoke_result_t<Work, const Progress&> result;
    RECOURSE_RETURN_IF_ERROR(
        cache_.Run(call.caller(), [&](const Progress& progress) {
          result = work(progress);
          return result.status();
        }));
    return result;
  }

  struct Awaited {
    std::shared_ptr<const Solution> solution;
    VersionHandle version;
  };

  // Waits for a policy that is not stale, and stops waiting if `report` fails.
  absl::StatusOr<Awaited> Await(Call& call, const VersionHandle& version,
                                const PolicySpec& spec,
                                const Progress::Listener& report) {
    struct Shared {
      std::promise<Served> result;
      std::atomic<bool> gone = false;
    };
    const auto shared = std::make_shared<Shared>();
    const absl::Cleanup leave = [&] { shared->gone = true; };
    std::future<Served> result = shared->result.get_future();
    // The solve may outlast the call.
    Caller caller = call.caller();
    caller.gone = [shared] { return shared->gone.load(); };
    cache_.Acquire(
        version, spec, PolicyCache::Age::kCurrent, caller,
        [shared](const Served& done) { shared->result.set_value(done); });
    while (result.wait_for(kProgressInterval) != std::future_status::ready) {
      const auto status = cache_.Find(*version, PolicyId(spec));
      RECOURSE_RETURN_IF_ERROR(report(status ? status->progress : 0));
    }
    const Served served = result.get();
    if (!served.solution.ok()) return served.solution.status();
    return Awaited{*served.solution, served.version};
  }

  Gate& gate_;
  Catalog& catalog_;
  PolicyCache& cache_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakePolicyService(Gate& gate, Catalog& catalog,
                                                 PolicyCache& cache) {
  return std::make_unique<PolicyService>(gate, catalog, cache);
}

}  // namespace recourse
