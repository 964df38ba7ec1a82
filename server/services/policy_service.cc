#include <thread>

#include "core/base/text.h"
#include "core/evaluation/report.h"
#include "proto/analysis.h"
#include "proto/convert.h"
#include "recourse/v1/policy_service.grpc.pb.h"
#include "server/services/policy_access.h"
#include "server/services/requests.h"
#include "server/services/services.h"

namespace recourse {
namespace {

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
      : gate_(gate),
        catalog_(catalog),
        cache_(cache),
        policies_(catalog, cache) {}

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
      return policies_.Get(call, PolicyName({network, id}), *response);
    });
  }

  grpc::Status WatchPolicy(grpc::ServerContext* context,
                           const v1::WatchPolicyRequest* request,
                           grpc::ServerWriter<v1::Policy>* writer) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      v1::Policy sent;
      while (!context->IsCancelled()) {
        v1::Policy now;
        RECOURSE_RETURN_IF_ERROR(policies_.Get(call, request->name(), now));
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
      return policies_.Get(call, request->name(), *response);
    });
  }

  grpc::Status ListPolicies(grpc::ServerContext* context,
                            const v1::ListPoliciesRequest* request,
                            v1::ListPoliciesResponse* response) override {
    return Handle(gate_, context, __func__, [&](Call& call) -> absl::Status {
      RECOURSE_ASSIGN_OR_RETURN(
          const VersionHandle version,
          policies_.VersionIn(call, "parent", request->parent()));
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
      RECOURSE_ASSIGN_OR_RETURN(const auto found,
                                policies_.Find(call, request->name()));
      RECOURSE_ASSIGN_OR_RETURN(
          const auto ready,
          policies_.Await(call, found.version, found.status.spec,
                          WhileWanted(*context)));
      RECOURSE_ASSIGN_OR_RETURN(
          const Survey all,
          policies_.OnPool(call, [&](const Progress& progress) {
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
      RECOURSE_ASSIGN_OR_RETURN(
          const VersionHandle version,
          policies_.VersionIn(call, "network", request->network()));
      RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                                SpecOn(*version, request->spec()));
      v1::SolvePolicyResponse message;
      RECOURSE_ASSIGN_OR_RETURN(
          const auto ready,
          policies_.Await(call, version, spec, [&](double progress) {
            message.set_progress(progress);
            return Send(*writer, message);
          }));
      RECOURSE_ASSIGN_OR_RETURN(
          const Report report,
          policies_.OnPool(call, [&](const Progress& progress) {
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
      RECOURSE_ASSIGN_OR_RETURN(
          const VersionHandle version,
          policies_.VersionIn(call, "network", request->network()));
      RECOURSE_ASSIGN_OR_RETURN(const PolicySpec spec,
                                SpecOn(*version, request->spec()));
      RECOURSE_ASSIGN_OR_RETURN(
          const auto ready,
          policies_.Await(call, version, spec, WhileWanted(*context)));
      Demand demand;
      for (const auto& origin : request->demand())
        demand.emplace_back(origin.node(), origin.trips());
      RECOURSE_ASSIGN_OR_RETURN(
          const Flows flows,
          policies_.OnPool(call, [&](const Progress& progress) {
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
      RECOURSE_ASSIGN_OR_RETURN(
          const VersionHandle version,
          policies_.VersionIn(call, "network", request->network()));
      SweepQuery query = {.origin = request->origin(), .node = request->node()};
      RECOURSE_ASSIGN_OR_RETURN(query.spec, FromProto(request->spec()));
      if (request->max_breakpoints() != 0)
        query.most_breakpoints = request->max_breakpoints();
      RECOURSE_ASSIGN_OR_RETURN(
          const auto curves,
          policies_.OnPool(call, [&](const Progress& progress) {
            return recourse::SweepWaitingCost(version->solver(), query,
                                              progress);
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
      RECOURSE_ASSIGN_OR_RETURN(
          const VersionHandle version,
          policies_.VersionIn(call, "network", request->network()));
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
  Gate& gate_;
  Catalog& catalog_;
  PolicyCache& cache_;
  PolicyAccess policies_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakePolicyService(Gate& gate, Catalog& catalog,
                                                 PolicyCache& cache) {
  return std::make_unique<PolicyService>(gate, catalog, cache);
}

}  // namespace recourse
