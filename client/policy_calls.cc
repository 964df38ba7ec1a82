#include "client/connection.h"
#include "proto/analysis.h"
#include "proto/convert.h"
#include "proto/names.h"
#include "recourse/v1/policy_service.grpc.pb.h"

namespace recourse {
namespace {

using PolicyStub = v1::PolicyService::Stub;

absl::StatusOr<PolicyInfo> InfoOf(const v1::Policy& message) {
  RECOURSE_ASSIGN_OR_RETURN(const PolicyPath path,
                            ParsePolicyName(message.name()));
  PolicyInfo info = {.id = path.policy,
                     .pinned = message.pinned(),
                     .progress = message.progress(),
                     .network_version = message.network_version(),
                     .solve_seconds = message.solve_seconds(),
                     .size_bytes = message.size_bytes(),
                     .stale = message.stale(),
                     .repaired = message.repaired()};
  RECOURSE_ASSIGN_OR_RETURN(
      info.spec, FromProto(message.has_solved_spec() ? message.solved_spec()
                                                     : message.spec()));
  if (message.state() != v1::Policy::STATE_UNSPECIFIED &&
      v1::Policy::State_IsValid(message.state())) {
    info.state = static_cast<PolicyInfo::State>(message.state());
  }
  if (message.has_error()) info.error = FromProto(message.error());
  return info;
}

template <typename Request>
Request NamingPolicy(const std::string& network, const std::string& policy) {
  Request request;
  request.set_name(PolicyName({network, policy}));
  return request;
}

absl::Status AddRows(const v1::TablePart& part, ValueTable& table) {
  if (part.nodes_size() != part.values_size()) {
    return absl::InternalError("the server sent a malformed table");
  }
  for (int row = 0; row < part.nodes_size(); ++row) {
    table.emplace_back(part.nodes(row), part.values(row));
  }
  return absl::OkStatus();
}

// Gives each response to `visit`, and cancels the call if that fails. It starts
// again only while it has had nothing but progress.
template <typename Request, typename Response, typename Visit>
absl::Status ReadAll(const Connection& connection,
                     std::unique_ptr<grpc::ClientReader<Response>> (
                         PolicyStub::*method)(grpc::ClientContext*,
                                              const Request&),
                     const Request& request, const Visit& visit) {
  std::string key;
  if constexpr (requires { request.spec(); }) {
    key = connection.KeyFor(ParseNetworkName(request.network()).value_or(""),
                            request.spec().destination());
  }
  PolicyStub stub(connection.channel());
  absl::Status status;
  bool begun = false;
  const auto attempt = [&] {
    grpc::ClientContext context;
    connection.Prepare(context, key);
    const auto reader = (stub.*method)(&context, request);
    for (Response response; status.ok() && reader->Read(&response);) {
      if constexpr (requires { response.has_progress(); }) {
        begun |= !response.has_progress();
      } else {
        begun = !std::is_same_v<Response, v1::Policy>;
      }
      status = visit(response);
    }
    if (!status.ok()) context.TryCancel();
    return reader->Finish();
  };
  const absl::Status ended =
      connection.Retry(attempt, [&] { return status.ok() && !begun; });
  return status.ok() ? ended : status;
}

}  // namespace

absl::StatusOr<PolicyInfo> Client::Pin(const std::string& network,
                                       const PolicySpec& spec) const {
  v1::CreatePolicyRequest request;
  request.set_parent(NetworkName(network));
  request.set_request_id(RequestId());
  *request.mutable_policy()->mutable_spec() = ToProto(spec);
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::Policy response,
      connection_->Call(&PolicyStub::CreatePolicy, request));
  return InfoOf(response);
}

absl::StatusOr<PolicyInfo> Client::AwaitPolicy(const std::string& network,
                                               const std::string& policy,
                                               const Progress& progress) const {
  v1::Policy last;
  RECOURSE_RETURN_IF_ERROR(
      ReadAll(*connection_, &PolicyStub::WatchPolicy,
              NamingPolicy<v1::WatchPolicyRequest>(network, policy),
              [&](const v1::Policy& now) {
                last = now;
                return progress.Report(now.progress());
              }));
  return InfoOf(last);
}

absl::StatusOr<PolicyInfo> Client::GetPolicy(const std::string& network,
                                             const std::string& policy) const {
  RECOURSE_ASSIGN_OR_RETURN(
      const v1::Policy response,
      connection_->Call(&PolicyStub::GetPolicy,
                        NamingPolicy<v1::GetPolicyRequest>(network, policy)));
  return InfoOf(response);
}

absl::StatusOr<std::vector<PolicyInfo>> Client::ListPolicies(
    const std::string& network) const {
  v1::ListPoliciesRequest request;
  request.set_parent(NetworkName(network));
  std::vector<PolicyInfo> policies;
  RECOURSE_RETURN_IF_ERROR(connection_->ForEachPage(
      &PolicyStub::ListPolicies, request,
      [&](const v1::ListPoliciesResponse& page) -> absl::Status {
        for (const v1::Policy& one : page.policies()) {
          RECOURSE_ASSIGN_OR_RETURN(policies.emplace_back(), InfoOf(one));
        }
        return absl::OkStatus();
      }));
  return policies;
}

absl::StatusOr<ValueTable> Client::ExportTable(
    const std::string& network, const std::string& policy) const {
  ValueTable table;
  RECOURSE_RETURN_IF_ERROR(
      ReadAll(*connection_, &PolicyStub::ExportPolicyTable,
              NamingPolicy<v1::ExportPolicyTableRequest>(network, policy),
              [&](const v1::TablePart& part) { return AddRows(part, table); }));
  return table;
}

absl::Status Client::DeletePolicy(const std::string& network,
                                  const std::string& policy) const {
  auto request = NamingPolicy<v1::DeletePolicyRequest>(network, policy);
  request.set_request_id(RequestId());
  return connection_->Call(&PolicyStub::DeletePolicy, request).status();
}

absl::StatusOr<Solved> Client::Solve(const std::string& network,
                                     const SolveQuery& query,
                                     const Progress& progress) const {
  v1::SolvePolicyRequest request;
  request.set_network(NetworkName(network));
  *request.mutable_spec() = ToProto(query.spec);
  request.set_origin(query.origin);
  request.set_include_table(query.include_table);
  request.set_confidence(query.confidence);
  Solved solved;
  RECOURSE_RETURN_IF_ERROR(
      ReadAll(*connection_, &PolicyStub::SolvePolicy, request,
              [&](const v1::SolvePolicyResponse& response) -> absl::Status {
                if (response.has_progress())
                  return progress.Report(response.progress());
                if (response.has_report()) {
                  RECOURSE_ASSIGN_OR_RETURN(solved.report,
                                            FromProto(response.report()));
                }
                const auto& chances = response.table().on_time_probabilities();
                solved.report.on_time.insert(solved.report.on_time.end(),
                                             chances.begin(), chances.end());
                return AddRows(response.table(), solved.table);
              }));
  return solved;
}

absl::StatusOr<Flows> Client::GetFlows(const std::string& network,
                                       const PolicySpec& spec,
                                       const Demand& demand) const {
  v1::ComputeFlowsRequest request;
  request.set_network(NetworkName(network));
  *request.mutable_spec() = ToProto(spec);
  for (const auto& [node, trips] : demand) {
    auto& origin = *request.add_demand();
    origin.set_node(node);
    origin.set_trips(trips);
  }
  Flows flows;
  RECOURSE_RETURN_IF_ERROR(ReadAll(*connection_, &PolicyStub::ComputeFlows,
                                   request,
                                   [&](const v1::ComputeFlowsResponse& part) {
                                     AddPart(part, flows);
                                     return absl::OkStatus();
                                   }));
  return flows;
}

absl::StatusOr<std::vector<SweepCurve>> Client::Sweep(
    const std::string& network, const SweepQuery& query) const {
  v1::SweepWaitingCostRequest request;
  request.set_network(NetworkName(network));
  *request.mutable_spec() = ToProto(query.spec);
  request.set_origin(query.origin);
  request.set_node(query.node);
  request.set_max_breakpoints(query.most_breakpoints);
  std::vector<SweepCurve> curves;
  RECOURSE_RETURN_IF_ERROR(
      ReadAll(*connection_, &PolicyStub::SweepWaitingCost, request,
              [&](const v1::SweepWaitingCostResponse& curve) {
                curves.push_back(FromProto(curve));
                return absl::OkStatus();
              }));
  return curves;
}

absl::StatusOr<std::vector<MatrixColumn>> Client::GetMatrix(
    const std::string& network, const MatrixQuery& query) const {
  v1::ComputeMatrixRequest request;
  request.set_network(NetworkName(network));
  *request.mutable_spec() = ToProto(query.spec);
  request.mutable_origins()->Add(query.origins.begin(), query.origins.end());
  request.mutable_destinations()->Add(query.destinations.begin(),
                                      query.destinations.end());
  std::vector<MatrixColumn> columns;
  RECOURSE_RETURN_IF_ERROR(
      ReadAll(*connection_, &PolicyStub::ComputeMatrix, request,
              [&](const v1::ComputeMatrixResponse& column) {
                columns.push_back(FromProto(column));
                return absl::OkStatus();
              }));
  return columns;
}

}  // namespace recourse
