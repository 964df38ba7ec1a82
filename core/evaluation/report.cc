#include "core/evaluation/report.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/evaluation/measure.h"
#include "core/policy/clock.h"
#include "core/solvers/graph/labels.h"

namespace recourse {
namespace {

// Says why some of these nodes have the value Infinity, and what would help.
absl::Status ExplainInfinity(const Solver& solver,
                             const std::vector<NodeId>& nodes, Report& report) {
  const PolicySpec& spec = report.spec;
  if (nodes.empty()) return absl::OkStatus();
  const Network& network = *solver.network();
  RECOURSE_ASSIGN_OR_RETURN(const auto layout, solver.LayoutFor(spec.model));
  const Values reach =
      ShortestLabels({layout, network.FindNode(spec.destination)},
                     [](const Predecessor&) { return 0.0; })
          .values;
  const auto warn = [&](bool connected, std::string_view why) {
    std::vector<NodeId> some = nodes;
    std::erase_if(some, [&](NodeId node) {
      return (reach[Places::Start(node)] < kInfinity) != connected;
    });
    if (some.empty()) return;
    report.warnings.push_back(fmt::format(
        "the value is Infinity at node {}{}: {}", Quote(network.id(some[0])),
        some.size() > 1 ? " and " + Count(some.size() - 1, "other") : "", why));
  };
  warn(false,
       "no route leads from there to the destination; check the arcs' "
       "directions, the zones and the forbidden turns, or set --give-up-cost");
  warn(true,
       spec.deadline && spec.method == Method::kExact
           ? "the best chance of being on time risks arcs that close and "
             "strand a vehicle; set --give-up-cost to put a price on that"
       : report.exact
           ? "arcs that close or fail can strand a vehicle, so no policy "
             "is sure to arrive; set --give-up-cost to put a price on that"
           : "this method cannot make sure of arriving past the arcs that "
             "close or fail; vehicles are still led round those that they "
             "meet, and --give-up-cost gives a finite value");
  return absl::OkStatus();
}

void CompareTables(NodeId destination, std::span<const double> fixed,
                   Report& report) {
  double policy_sum = 0;
  double fixed_sum = 0;
  int count = 0;
  for (size_t node = 0; node < fixed.size(); ++node) {
    const double value = report.values[node];
    if (node == Index(destination) ||
        std::max(value, fixed[node]) == kInfinity) {
      continue;
    }
    policy_sum += value;
    fixed_sum += fixed[node];
    ++count;
  }
  if (count > 0) {
    report.policy_cost = policy_sum / count;
    report.fixed_route_cost = fixed_sum / count;
  }
}

// These two return the nodes whose value is infinite.

absl::StatusOr<std::vector<NodeId>> ReportOnAll(const Policy& policy,
                                                const Policy& fixed,
                                                const Progress& progress,
                                                Report& report) {
  RECOURSE_ASSIGN_OR_RETURN(Survey survey, policy.EvaluateAll(progress));
  report.exact = survey.exact;
  report.solve_seconds += survey.seconds;
  report.spec.method = survey.method.value_or(report.spec.method);
  report.values = std::move(survey.values);
  report.on_time = std::move(survey.on_time);
  std::vector<NodeId> infinite;
  if (report.values.empty()) {
    report.warnings.emplace_back(
        "this policy is planned for each origin, and there are too many to "
        "list; name one with --from");
    return infinite;
  }
  Survey routes = {{fixed.values().begin(), fixed.values().end()}};
  if (routes.values.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(routes, fixed.EvaluateAll(progress));
  }
  CompareTables(policy.network().FindNode(report.spec.destination),
                routes.values, report);
  for (const NodeId node : policy.network().nodes()) {
    if (report.values[Index(node)] == kInfinity) infinite.push_back(node);
  }
  return infinite;
}

absl::StatusOr<std::vector<NodeId>> ReportOnOne(const Policy& policy,
                                                const Policy& fixed,
                                                NodeId origin,
                                                const Progress& progress,
                                                Report& report) {
  RECOURSE_ASSIGN_OR_RETURN(const Estimate estimate,
                            Measure(policy, origin, progress));
  report.estimate = estimate;
  report.exact = estimate.exact();
  report.solve_seconds += estimate.seconds;
  report.spec.method = estimate.method.value_or(report.spec.method);
  report.policy_cost = estimate.expected_cost;
  if (fixed.values().empty()) {
    RECOURSE_ASSIGN_OR_RETURN(const Estimate route,
                              Measure(fixed, origin, progress));
    report.fixed_route_cost = route.expected_cost;
    report.fixed_route_standard_error = route.standard_error;
  } else {
    report.fixed_route_cost = fixed.values()[Index(origin)];
  }
  if (estimate.on_time) {
    RECOURSE_ASSIGN_OR_RETURN(const Survey routes, fixed.EvaluateAll(progress));
    report.fixed_route_on_time = routes.on_time[Index(origin)];
  }
  return std::vector<NodeId>(estimate.expected_cost == kInfinity ? 1 : 0,
                             origin);
}

void ReportOnArrival(double confidence, Report& report) {
  const Decision arrival = Arrival(report.spec, {});
  const bool deadline = report.spec.deadline.has_value();
  const double optimum = deadline ? 1 : arrival.expected_cost;
  report.estimate = {.expected_cost = arrival.expected_cost,
                     .lower_bound = optimum,
                     .upper_bound = optimum,
                     .on_time = arrival.on_time,
                     .bounds_on_time = deadline};
  report.exact = true;
  report.policy_cost = report.fixed_route_cost = arrival.expected_cost;
  report.fixed_route_on_time = arrival.on_time;
  if (deadline) report.leave_by = {{{0, 1, 1}}, confidence, 0, 0};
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
                                  const Progress& progress, double confidence) {
  if (!(confidence > 0 && confidence <= 1))
    return InField("confidence",
                   Invalid("expected a chance above 0 and at most 1"));
  const Policy& policy = *solution.policy;
  Report report = {.spec = policy.spec(),
                   .cost_unit = policy.network().cost_unit(),
                   .solve_seconds = solution.seconds,
                   .warnings = solution.warnings};
  const absl::StatusOr<NodeId> node = policy.network().GetNode(origin);
  if (!origin.empty() && !node.ok()) return InField("origin", node.status());
  if (node.ok() && policy.network().id(*node) == report.spec.destination) {
    ReportOnArrival(confidence, report);
    return report;
  }
  RECOURSE_ASSIGN_OR_RETURN(
      const Solution fixed,
      solver.SolveFrom(origin.empty() ? kNo<NodeId> : *node,
                       WithMethod(policy.spec(), Method::kFixedRoute),
                       progress));
  RECOURSE_ASSIGN_OR_RETURN(
      const std::vector<NodeId> infinite,
      origin.empty()
          ? ReportOnAll(policy, *fixed.policy, progress, report)
          : ReportOnOne(policy, *fixed.policy, *node, progress, report));
  if (!origin.empty() && report.spec.deadline)
    report.leave_by = WhenToLeave(policy, *fixed.policy, *node, confidence);
  RECOURSE_RETURN_IF_ERROR(ExplainInfinity(solver, infinite, report));
  return report;
}

}  // namespace recourse
