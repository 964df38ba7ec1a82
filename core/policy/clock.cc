#include "core/policy/clock.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"
#include "core/network/probability.h"
#include "core/network/units.h"

namespace recourse {
namespace {

absl::Status CheckClockFields(const Policy& policy, const HopRequest& request) {
  if (const double elapsed = request.elapsed.value_or(0);
      !(elapsed >= 0 && elapsed <= kLargestCost)) {
    return InField("elapsed",
                   Invalid("expected a finite cost, zero or more, found {}",
                           FormatNumber(elapsed)));
  }
  if (const double time = request.time.value_or(0);
      !(time >= 0 && time <= kLatestTime))
    return InField("time", Invalid("expected a time from 1970 to 9999"));
  if (!request.deadline) return absl::OkStatus();
  const std::optional<double>& most = policy.spec().deadline;
  if (!most) {
    return InField("deadline",
                   Invalid("the policy has none; give it the longest deadline "
                           "that a trip may have"));
  }
  if (*request.deadline >= 0 && IsWithin(*request.deadline, *most))
    return absl::OkStatus();
  return InField("deadline",
                 Invalid("expected from 0 to the policy's {}, found {}",
                         FormatNumber(*most), FormatNumber(*request.deadline)));
}

// What the trip has spent since its last answer, as far as can be told.
double Spent(const Policy& policy, const Observation& observation,
             const Trip& trip) {
  const Network& network = policy.network();
  const ArcId arc = observation.came_by;
  if (trip.at == kNo<NodeId>) return 0;
  const bool looped = arc != kNo<ArcId> && arc == trip.advised &&
                      network.from(arc) == network.to(arc);
  if (observation.at == trip.at && !looped)
    return trip.clock->waiting ? network.wait_cost(trip.at) : 0;
  if (observation.paid) return *observation.paid;
  if (arc != kNo<ArcId> && network.Leaves(arc, trip.at)) {
    const auto seen = std::ranges::find(trip.clock->ahead, arc, &SeenCost::arc);
    return seen != trip.clock->ahead.end()
               ? seen->cost
               : OpenMean(network.costs(arc), network.probabilities(arc));
  }
  // It came by a way unknown, which took about what it gained.
  return policy.values()[Index(trip.at)] -
         policy.values()[Index(observation.at)];
}

}  // namespace

bool KeepsTime(const PolicySpec& spec, const Network& network) {
  return spec.has_appointment() ||
         (network.schedule() != nullptr && CanKeepTime(spec));
}

double Penalty(const PolicySpec& spec, double elapsed, bool arrived) {
  if (spec.latest && elapsed > *spec.latest)
    return spec.late_penalty * (elapsed - *spec.latest);
  if (arrived && spec.earliest > elapsed)
    return spec.early_penalty * (*spec.earliest - elapsed);
  return 0;
}

Decision Arrival(const PolicySpec& spec, const TripClock& clock) {
  Decision decision = {
      .action = Action::kArrived,
      .expected_cost = Penalty(spec, clock.elapsed, /*arrived=*/true)};
  if (spec.deadline) {
    decision.on_time =
        IsWithin(clock.elapsed, clock.deadline.value_or(*spec.deadline));
  } else if (spec.latest) {
    decision.on_time = IsWithin(spec.earliest.value_or(0), clock.elapsed) &&
                       IsWithin(clock.elapsed, *spec.latest);
  }
  return decision;
}

absl::Status AdvanceClock(const Policy& policy, const HopRequest& request,
                          const Observation& observation, Trip& trip) {
  RECOURSE_RETURN_IF_ERROR(CheckClockFields(policy, request));
  if (!KeepsTime(policy.spec(), policy.network())) {
    trip.clock.reset();
    return absl::OkStatus();
  }
  TripClock& clock = trip.clock ? *trip.clock : trip.clock.emplace();
  if (const double spent = Spent(policy, observation, trip);
      spent > 0 && spent < kInfinity)
    clock.elapsed = std::min(clock.elapsed + spent, kLargestCost);
  clock.ahead.clear();
  clock.waiting = false;
  if (request.deadline) clock.deadline = request.deadline;
  if (request.time) {
    const std::string& unit = policy.network().cost_unit();
    const std::optional<double> seconds = SecondsIn(unit);
    if (!seconds)
      return InField(
          "time", Invalid("the network's costs are in {}, which is not a time",
                          Quote(unit)));
    // A trip starts when it first asks, and from then on the time tells how
    // long it has taken.
    std::optional<double> departure = clock.departure;
    if (!departure && trip.at != kNo<NodeId>)
      departure = policy.spec().departure;
    if (departure)
      clock.elapsed = std::max(0.0, *request.time - *departure) / *seconds;
    clock.departure =
        std::max(0.0, *request.time -
                          request.elapsed.value_or(clock.elapsed) * *seconds);
  }
  clock.elapsed = request.elapsed.value_or(clock.elapsed);
  return absl::OkStatus();
}

}  // namespace recourse
