#include "view/sample.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_join.h"
#include "core/base/status.h"

namespace recourse::view {
namespace {

// Only so many traces are in memory at once.
constexpr size_t kTripsAtOnce = 200;

std::string Knowledge(const Network& network, const PolicySpec& spec,
                      const HopRequest& request,
                      const std::set<std::string>& failed) {
  if (!failed.empty())
    return "after the failure of " + absl::StrJoin(failed, " and ");
  if (spec.model == Model::kFailures) return "before any failure";
  if (request.state) return fmt::format("in state {}", *request.state);
  if (request.paid && !request.came_by.empty()) {
    return "if the way in " + CostInWords(network,
                                          network.FindArc(request.came_by),
                                          *request.paid);
  }
  return request.came_by.empty() ? "at the start"
                                 : "after coming by " + request.came_by;
}

void Tally(const Network& network, const PolicySpec& spec,
           const TripResult& trip, Sample& sample) {
  std::set<std::string> failed;
  std::string came_by;
  double remaining = trip.cost;
  for (size_t i = 0; i < trip.trace.size(); ++i) {
    const auto& [request, answer, paid] = trip.trace[i];
    NodeSample& node = sample.nodes[network.FindNode(request.at)];
    if (i == 0 || trip.trace[i - 1].answer.action != Action::kWait) {
      ++node.visits;
      node.ended += trip.completed() ? 1 : 0;
      node.remaining_cost += trip.completed() ? remaining : 0;
    }
    remaining -= paid;
    if (answer.action == Action::kArrived) break;
    Case seen = {
        .when = Knowledge(
            network, spec,
            {.state = request.state, .came_by = came_by, .paid = request.paid},
            failed),
        .advice = AdviceIn(network, answer)};
    if (SeesAhead(spec)) {
      for (const auto& [arc, cost] : request.costs) seen.costs.push_back(cost);
    }
    ++node.cases[seen];
    if (answer.action != Action::kGo) continue;
    ++sample.uses[seen.advice.arc];
    came_by = answer.step.arc;
    if (FailedAt(trip, i)) failed.insert(std::exchange(came_by, {}));
  }
}

}  // namespace

absl::StatusOr<Sample> DriveSample(const Network& network,
                                   const PolicySpec& spec,
                                   const Advisor& policy,
                                   const Advisor& fixed_route,
                                   std::span<const NodeId> origins,
                                   const Progress& progress) {
  Sample sample;
  sample.nodes.resize(network.node_count());
  sample.uses.resize(network.arc_count());
  for (size_t first = 0; first < origins.size(); first += kTripsAtOnce) {
    const auto some =
        origins.subspan(first, std::min(kTripsAtOnce, origins.size() - first));
    SimulationOptions options = {.origins = {some.begin(), some.end()},
                                 .max_steps = 10'000,
                                 .trace = true,
                                 .world = [&](size_t trip) {
                                   return WorldOf(network, spec.model,
                                                  {.seed = spec.seed},
                                                  first + trip);
                                 }};
    const auto total = static_cast<double>(origins.size());
    RECOURSE_ASSIGN_OR_RETURN(
        std::vector<TripResult> trips,
        Simulate(
            network, spec, policy, options,
            progress.Stage(static_cast<double>(first) / total,
                           static_cast<double>(first + some.size()) / total)));
    for (TripResult& trip : trips) {
      Tally(network, spec, trip, sample);
      if (sample.trips.size() >= Sample::kTraced)
        trip.trace = std::vector<TraceStep>();
      sample.trips.push_back(std::move(trip));
    }
    options.trace = false;
    RECOURSE_ASSIGN_OR_RETURN(trips,
                              Simulate(network, spec, fixed_route, options));
    sample.fixed_trips.insert(sample.fixed_trips.end(), trips.begin(),
                              trips.end());
  }
  return sample;
}

bool FailedAt(const TripResult& trip, size_t step) {
  const HopAnswer& answer = trip.trace[step].answer;
  if (answer.action != Action::kGo || step + 1 == trip.trace.size())
    return false;
  const HopRequest& next = trip.trace[step + 1].request;
  return next.failed || next.at != answer.step.to;
}

}  // namespace recourse::view
