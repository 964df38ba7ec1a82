#include "core/evaluation/matrix.h"

#include <atomic>
#include <future>

#include "core/base/status.h"
#include "core/evaluation/measure.h"

namespace recourse {
namespace {

absl::StatusOr<std::vector<NodeId>> NodesOf(const Network& network,
                                            const std::vector<std::string>& ids,
                                            std::string_view field) {
  if (ids.empty()) return InField(field, Invalid("at least one is required"));
  std::vector<NodeId> nodes;
  for (const std::string& id : ids) {
    const absl::StatusOr<NodeId> node = network.GetNode(id);
    if (!node.ok()) return InField(field, node.status());
    nodes.push_back(*node);
  }
  return nodes;
}

absl::StatusOr<MatrixColumn> ColumnOf(const Policy& policy,
                                      std::span<const NodeId> origins,
                                      const Progress& progress) {
  MatrixColumn column;
  for (const NodeId origin : origins) {
    if (!policy.values().empty()) {
      column.costs.push_back(policy.values()[Index(origin)]);
      continue;
    }
    RECOURSE_ASSIGN_OR_RETURN(const Estimate estimate,
                              Measure(policy, origin, progress));
    if (estimate.standard_error) {
      column.standard_errors.resize(origins.size());
      column.standard_errors[column.costs.size()] = *estimate.standard_error;
    }
    column.costs.push_back(estimate.expected_cost);
  }
  return column;
}

}  // namespace

absl::StatusOr<std::vector<MatrixColumn>> ComputeMatrix(
    const Solver& solver, const MatrixQuery& query, const MatrixHost& host) {
  const Network& network = *solver.network();
  if (query.origins.size() * query.destinations.size() > kLargestMatrix) {
    return Exhausted("a matrix holds at most {} costs; split it",
                     kLargestMatrix);
  }
  if (query.origins.size() > 200'000)
    return Exhausted("a matrix holds at most 200000 origins; split it");
  RECOURSE_ASSIGN_OR_RETURN(const auto origins,
                            NodesOf(network, query.origins, "origins"));
  RECOURSE_ASSIGN_OR_RETURN(
      const auto destinations,
      NodesOf(network, query.destinations, "destinations"));
  std::vector<MatrixColumn> columns(destinations.size());
  const auto fill = [&](size_t index,
                        const Progress& progress) -> absl::Status {
    PolicySpec spec = query.spec;
    spec.destination = network.id(destinations[index]);
    RECOURSE_ASSIGN_OR_RETURN(spec, Resolve(spec, network));
    Solution solution = {host.find ? host.find(spec) : nullptr};
    if (solution.policy == nullptr) {
      RECOURSE_ASSIGN_OR_RETURN(solution, solver.Solve(spec, progress));
    }
    RECOURSE_ASSIGN_OR_RETURN(columns[index],
                              ColumnOf(*solution.policy, origins, progress));
    return absl::OkStatus();
  };
  std::atomic<size_t> next = 0;
  const auto work = [&]() -> absl::Status {
    absl::Status status;
    for (size_t index = next++; status.ok() && index < columns.size();
         index = next++) {
      status =
          host.run ? host.run(std::bind_front(fill, index)) : fill(index, {});
    }
    next = columns.size();
    return status;
  };
  std::vector<std::future<absl::Status>> others;
  for (int i = 1; i < host.threads && std::cmp_less(i, columns.size()); ++i)
    others.push_back(std::async(std::launch::async, work));
  absl::Status status = work();
  for (auto& other : others) status.Update(other.get());
  RECOURSE_RETURN_IF_ERROR(status);
  return columns;
}

}  // namespace recourse
