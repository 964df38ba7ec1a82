#include "core/evaluation/report.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/graph/labels.h"

namespace recourse {
namespace {

// Says why some of these nodes have the value Infinity, and what would help.
absl::Status ExplainInfinity(const Solver& solver, const PolicySpec& spec,
                             const std::vector<NodeId>& nodes,
                             Warnings& warnings) {
  if (nodes.empty()) return absl::OkStatus();
  const Network& network = *solver.network();
  RECOURSE_ASSIGN_OR_RETURN(const auto layout, solver.LayoutFor(spec.model));
  const Values cheapest =
      CheapestLabels({layout, network.FindNode(spec.destination)}).values;
  const auto warn = [&](bool connected, std::string_view why) {
    std::vector<NodeId> some = nodes;
    std::erase_if(some, [&](NodeId node) {
      return (cheapest[Places::Start(node)] < kInfinity) != connected;
    });
    if (some.empty()) return;
    warnings.push_back(fmt::format(
        "the value is Infinity at node {}{}: {}", Quote(network.id(some[0])),
        some.size() > 1 ? " and " + Count(some.size() - 1, "other") : "", why));
  };
  warn(false,
       "no route leads from there to the destination; check the arcs' "
       "directions, the zones and the forbidden turns, or set --give-up-cost");
  warn(true, spec.method == Method::kExact
                 ? "closures can strand a vehicle, so no policy is sure to "
                   "arrive; set --give-up-cost to put a price on that"
                 : "every route from there has an arc that can close, which "
                   "this method cannot price; vehicles are still led round "
                   "closures, and --give-up-cost gives a finite value");
  return absl::OkStatus();
}

// Returns the nodes whose value is infinite.
std::vector<NodeId> CompareTables(const Policy& policy, const Policy& fixed,
                                  Report& report) {
  std::vector<NodeId> infinite;
  double policy_sum = 0;
  double fixed_sum = 0;
  int count = 0;
  const NodeId destination = policy.network().FindNode(report.spec.destination);
  for (const NodeId node : policy.network().nodes()) {
    const double value = policy.values()[Index(node)];
    const double route = fixed.values()[Index(node)];
    if (value == kInfinity) infinite.push_back(node);
    if (node == destination || std::max(value, route) == kInfinity) continue;
    policy_sum += value;
    fixed_sum += route;
    ++count;
  }
  if (count > 0) {
    report.policy_cost = policy_sum / count;
    report.fixed_route_cost = fixed_sum / count;
  }
  return infinite;
}

}  // namespace

std::optional<double> Report::saving() const {
  if (std::max(policy_cost, fixed_route_cost) == kInfinity) return std::nullopt;
  if (fixed_route_cost == 0) return 0;
  return (fixed_route_cost - policy_cost) / std::abs(fixed_route_cost);
}

absl::StatusOr<Report> MakeReport(const Solver& solver,
                                  const Solution& solution,
                                  const std::string& origin,
                                  const Progress& progress) {
  const Policy& policy = *solution.policy;
  Report report = {.spec = policy.spec(),
                   .cost_unit = policy.network().cost_unit(),
                   .solve_seconds = solution.seconds,
                   .warnings = solution.warnings};
  PolicySpec baseline = policy.spec();
  baseline.method = Method::kFixedRoute;
  RECOURSE_ASSIGN_OR_RETURN(const Solution fixed,
                            solver.Solve(baseline, progress));
  std::vector<NodeId> infinite;
  if (origin.empty()) {
    report.exact = policy.IsExactEverywhere();
    infinite = CompareTables(policy, *fixed.policy, report);
  } else {
    const absl::StatusOr<NodeId> node = policy.network().GetNode(origin);
    if (!node.ok()) return InField("origin", node.status());
    RECOURSE_ASSIGN_OR_RETURN(const Estimate estimate,
                              policy.Evaluate(*node, progress));
    report.estimate = estimate;
    report.exact = estimate.exact();
    report.policy_cost = estimate.expected_cost;
    report.fixed_route_cost = fixed.policy->values()[Index(*node)];
    if (estimate.expected_cost == kInfinity) infinite.push_back(*node);
  }
  RECOURSE_RETURN_IF_ERROR(
      ExplainInfinity(solver, report.spec, infinite, report.warnings));
  return report;
}

}  // namespace recourse
