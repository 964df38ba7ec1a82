#include "core/policy/look_up.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"
#include "core/policy/clock.h"

namespace recourse {
namespace {

// Takes the vehicle's costs off the front of `costs`.
absl::Status Observe(const Network& network, const LookUps& request,
                     size_t vehicle, std::span<const double>& costs,
                     Observation& observation) {
  const absl::StatusOr<NodeId> at = network.GetNode(request.at[vehicle]);
  if (!at.ok()) return InField("at", at.status());
  observation.at = *at;
  observation.came_by = kNo<ArcId>;
  observation.costs.clear();
  if (!request.came_by.empty() && !request.came_by[vehicle].empty()) {
    const absl::StatusOr<ArcId> arc =
        ArcInto(network, request.came_by[vehicle], *at);
    if (!arc.ok()) return InField("came_by", arc.status());
    observation.came_by = *arc;
  }
  if (!request.elapsed.empty() && !(request.elapsed[vehicle] >= 0 &&
                                    request.elapsed[vehicle] <= kLargestCost))
    return InField("elapsed", Invalid("expected a finite cost, zero or more"));
  if (request.costs.empty()) return absl::OkStatus();
  const std::span<const Link> links = network.links(*at);
  if (costs.size() < links.size())
    return InField("costs", Invalid("there are too few for its node's arcs"));
  for (size_t i = 0; i < links.size(); ++i) {
    if (std::isnan(costs[i])) continue;
    if (std::abs(costs[i]) > kLargestCost)
      RECOURSE_RETURN_IF_ERROR(InField("costs", CheckCost(costs[i])));
    observation.costs.push_back({links[i].arc, costs[i]});
  }
  costs = costs.subspan(links.size());
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<LookedUp> LookUpHops(const Policy& policy,
                                    const LookUps& request,
                                    const Progress& progress,
                                    const KnownClosed& closed) {
  const Network& network = policy.network();
  const size_t count = request.at.size();
  if (policy.values().empty()) {
    return Error(absl::StatusCode::kFailedPrecondition,
                 "this policy is not a table, so its trips need their tokens");
  }
  if (count > kLargestLookUp)
    return InField("at", Invalid("at most {} vehicles can be looked up at once",
                                 kLargestLookUp));
  if (!request.came_by.empty() && request.came_by.size() != count) {
    return InField("came_by",
                   Invalid("expected none, or one for each vehicle"));
  }
  if (!request.elapsed.empty() && request.elapsed.size() != count)
    return InField("elapsed",
                   Invalid("expected none, or one for each vehicle"));
  const NodeId destination = network.FindNode(policy.spec().destination);
  LookedUp answers = {std::vector(count, Action::kArrived),
                      std::vector<uint32_t>(count), std::vector<double>(count)};
  std::span<const double> costs = request.costs;
  const DecideOptions options = {.progress = progress};
  Observation observation;
  Trip trip;
  for (uint32_t i = 0; i < count; ++i) {
    if (i % 256 == 255)
      RECOURSE_RETURN_IF_ERROR(progress.Report(i / static_cast<double>(count)));
    if (const absl::Status status =
            Observe(network, request, i, costs, observation);
        !status.ok()) {
      return At(fmt::format("vehicle {}", i), status);
    }
    const bool shown = ShowClosures(network, closed, observation);
    trip.Restart();
    trip.destination = destination;
    if (!request.elapsed.empty()) trip.clock = {request.elapsed[i]};
    const DecisionOr decided =
        observation.at == destination
            ? DecisionOr(
                  Arrival(policy.spec(), trip.clock.value_or(TripClock())))
            : policy.Decide(trip, observation, options);
    if (!decided.ok()) return decided.status();
    const Decision& decision = decided->value();
    if (decision.on_time) answers.on_time.push_back(*decision.on_time);
    const std::span<const Link> links = network.links(observation.at);
    answers.actions[i] = decision.action;
    answers.expected_costs[i] = decision.expected_cost;
    if (decision.action == Action::kGo)
      answers.arcs[i] =
          std::ranges::find(links, decision.link.arc, &Link::arc) -
          links.begin();
    if (decision.off_model && !shown) answers.off_model.push_back(i);
  }
  if (!costs.empty())
    return InField("costs", Invalid("{} are left over", costs.size()));
  return answers;
}

}  // namespace recourse
