#include "core/policy/hop.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"
#include "core/network/network_builder.h"
#include "core/policy/clock.h"
#include "core/policy/token.h"

namespace recourse {
namespace {

// The arc that brought the vehicle, where it did not say.
ArcId InferCameBy(const Network& network, const Trip& trip, NodeId at) {
  if (trip.at == kNo<NodeId>) return kNo<ArcId>;
  ArcId only = kNo<ArcId>;
  int ways = 0;
  for (const Link& link : network.links(trip.at)) {
    if (link.head != at) continue;
    if (link.arc == trip.advised) return link.arc;
    only = link.arc;
    ++ways;
  }
  if (at == trip.at) {  // It waited, or asks again.
    const bool known =
        trip.came_by != kNo<ArcId> && network.Enters(trip.came_by, at);
    return known ? trip.came_by : kNo<ArcId>;
  }
  return ways == 1 ? only : kNo<ArcId>;
}

absl::StatusOr<std::vector<SeenCost>> NamedCosts(const Network& network,
                                                 const HopRequest& request) {
  if (request.costs.size() > SeenCosts::kMost) {
    return Invalid("at most {} arcs can be reported at once", SeenCosts::kMost);
  }
  std::vector<SeenCost> costs;
  costs.reserve(request.costs.size());
  for (const auto& [id, cost] : request.costs) {
    RECOURSE_ASSIGN_OR_RETURN(const ArcId arc, network.GetArc(id));
    if (const absl::Status status = CheckCost(cost); !status.ok()) {
      return At("arc " + Quote(id), status);
    }
    costs.push_back({arc, cost});
  }
  std::ranges::sort(costs, {}, &SeenCost::arc);
  const auto twice = std::ranges::adjacent_find(costs, {}, &SeenCost::arc);
  if (twice == costs.end()) return costs;
  return Invalid("arc {} is there twice", Quote(network.id(twice->arc)));
}

absl::Status CheckState(const Network& network, NodeId at, int state) {
  const size_t states = network.joint_probabilities(at).size();
  if (state >= 0 && static_cast<size_t>(state) < states) {
    return absl::OkStatus();
  }
  return Invalid("node {} has {}, counted from 0, so {} is not one",
                 Quote(network.id(at)), Count(states, "state"), state);
}

absl::StatusOr<Link> LinkUnder(const Network& network,
                               const HopRequest& request) {
  const std::optional<Point> point = ParsePoint(request.at);
  if (!point || request.failed || !request.came_by.empty()) {
    return Invalid("it needs a position in \"at\", and no arc travelled");
  }
  if (!(std::abs(*request.heading) <= 360)) {
    return Invalid("expected degrees clockwise from north");
  }
  return network.atlas().LinkUnder(*point, *request.heading);
}

// After a failure, the vehicle has come by no arc, and knows one to be closed.
absl::Status NoteFailure(const Network& network, const Trip& trip,
                         const HopRequest& request, Observation& observation) {
  ArcId arc = trip.advised;
  if (!request.came_by.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(arc, network.GetArc(request.came_by));
  }
  if (arc == kNo<ArcId>) {
    return Invalid("the arc that failed is required, as none was advised");
  }
  std::vector<SeenCost>& costs = observation.costs;
  std::erase_if(costs, [&](const SeenCost& seen) { return seen.arc == arc; });
  costs.insert(std::ranges::lower_bound(costs, arc, {}, &SeenCost::arc),
               {arc, kInfinity});
  observation.failed = true;
  return absl::OkStatus();
}

absl::StatusOr<Observation> Observe(const Network& network, const Trip& trip,
                                    const HopRequest& request) {
  if (request.at.empty()) {
    return InField("at", Invalid("a node's id is required"));
  }
  absl::StatusOr<NodeId> at;
  absl::StatusOr<ArcId> came_by = kNo<ArcId>;
  if (request.heading) {
    const absl::StatusOr<Link> link = LinkUnder(network, request);
    if (!link.ok()) return InField("heading", link.status());
    at = link->head;
    came_by = link->arc;
  } else {
    at = network.GetNode(request.at);
    if (!at.ok()) return InField("at", at.status());
    if (!request.failed) {
      came_by = request.came_by.empty()
                    ? InferCameBy(network, trip, *at)
                    : ArcInto(network, request.came_by, *at);
    }
  }
  if (!came_by.ok()) return InField("came_by", came_by.status());
  auto costs = NamedCosts(network, request);
  if (!costs.ok()) return InField("costs", costs.status());
  RECOURSE_RETURN_IF_ERROR(
      InField("paid", CheckCost(request.paid.value_or(0))));
  if (request.state) {
    RECOURSE_RETURN_IF_ERROR(
        InField("state", CheckState(network, *at, *request.state)));
  }
  Observation observation = {.at = *at,
                             .came_by = *came_by,
                             .paid = request.paid,
                             .costs = *std::move(costs),
                             .state = request.state};
  if (request.failed) {
    RECOURSE_RETURN_IF_ERROR(
        InField("came_by", NoteFailure(network, trip, request, observation)));
  }
  return observation;
}

absl::StatusOr<Trip> Resume(const Policy& policy, const HopRequest& request) {
  Trip trip;
  if (!request.token.empty()) {
    RECOURSE_ASSIGN_OR_RETURN(trip,
                              DecodeToken(request.token, policy.network()));
  }
  const NodeId destination =
      policy.network().FindNode(policy.spec().destination);
  if (std::exchange(trip.destination, destination) != destination) {
    // On the way somewhere else, passing a node again is not circling.
    trip.visits.clear();
    trip.bookmark.reset();
    trip.committed = kNo<ArcId>;
    if (std::exchange(trip.guarded, false)) trip.trouble_spots.clear();
  }
  return trip;
}

// The advice, and then the others from the best.
std::vector<Alternative> Ranked(const Decision& decision, bool by_chance) {
  std::vector<Alternative> ranked = decision.alternatives;
  std::erase_if(ranked, [&](const Alternative& other) {
    return other.action == decision.action &&
           other.link.arc == decision.link.arc;
  });
  std::ranges::stable_sort(ranked, {}, [&](const Alternative& one) {
    return std::pair(by_chance ? -one.on_time.value_or(0) : 0,
                     one.expected_cost);
  });
  ranked.insert(ranked.begin(), {decision.action, decision.link,
                                 decision.expected_cost, decision.on_time});
  return ranked;
}

HopAnswer Describe(const Policy& policy, const HopRequest& request,
                   const Decision& decision, const Trip& trip) {
  const Network& network = policy.network();
  const auto step = [&](const Link& link) {
    Step named = {std::string(network.id(link.arc)),
                  std::string(network.id(link.head))};
    if (request.geometry) named.geometry = network.Geometry(link.arc);
    if (link.head != network.to(link.arc)) std::ranges::reverse(named.geometry);
    return named;
  };
  HopAnswer answer = {.action = decision.action,
                      .expected_cost = decision.expected_cost,
                      .off_model = decision.off_model,
                      .token = EncodeToken(trip, network),
                      .on_time = decision.on_time};
  if (trip.clock) answer.elapsed = trip.clock->elapsed;
  if (decision.action == Action::kGo) answer.step = step(decision.link);
  for (const Link& link : decision.route_ahead) {
    answer.route_ahead.push_back(step(link));
  }
  if (request.alternatives) {
    for (const auto& [action, link, cost, on_time] :
         Ranked(decision, policy.spec().deadline.has_value())) {
      answer.alternatives.push_back(
          {action, action == Action::kGo ? step(link) : Step(), cost, on_time});
    }
  }
  if (request.at != network.id(trip.at)) answer.at = network.id(trip.at);
  if (request.heading) answer.came_by = network.id(trip.came_by);
  return answer;
}

std::optional<absl::StatusOr<HopAnswer>> Answer(const Policy& policy,
                                                const HopRequest& request,
                                                DecideOptions options,
                                                const KnownClosed& closed) {
  if (request.route_ahead < 0 || request.route_ahead > kLongestRouteAhead) {
    return InField("route_ahead",
                   Invalid("expected from 0 to {} arcs", kLongestRouteAhead));
  }
  RECOURSE_ASSIGN_OR_RETURN(Trip trip, Resume(policy, request));
  RECOURSE_ASSIGN_OR_RETURN(Observation observation,
                            Observe(policy.network(), trip, request));
  const bool shown = ShowClosures(policy.network(), closed, observation);
  RECOURSE_RETURN_IF_ERROR(AdvanceClock(policy, request, observation, trip));
  std::optional<Decision> decision;
  if (observation.at == trip.destination) {
    decision = Arrival(policy.spec(), trip.clock.value_or(TripClock()));
  } else {
    options.route_ahead = request.route_ahead;
    options.alternatives = request.alternatives;
    RECOURSE_ASSIGN_OR_RETURN(decision,
                              policy.Decide(trip, observation, options));
  }
  if (!decision) return std::nullopt;
  if (shown) decision->off_model = false;
  if (closed) {
    std::vector<Link>& ahead = decision->route_ahead;
    ahead.erase(std::ranges::find_if(ahead, closed, &Link::arc), ahead.end());
  }
  if (decision->action != Action::kWait) trip.belief.clear();
  trip.at = observation.at;
  trip.came_by = observation.came_by;
  trip.advised = decision->link.arc;
  return Describe(policy, request, *decision, trip);
}

}  // namespace

absl::StatusOr<ArcId> ArcInto(const Network& network, std::string_view id,
                              NodeId at) {
  RECOURSE_ASSIGN_OR_RETURN(const ArcId arc, network.GetArc(id));
  if (network.Enters(arc, at)) return arc;
  return Invalid("arc {} does not lead to node {}", Quote(id),
                 Quote(network.id(at)));
}

bool ShowClosures(const Network& network, const KnownClosed& closed,
                  Observation& observation) {
  bool any = false;
  std::vector<SeenCost>& costs = observation.costs;
  for (const Link& link : network.links(observation.at)) {
    if (!closed || !closed(link.arc)) continue;
    auto seen = std::ranges::lower_bound(costs, link.arc, {}, &SeenCost::arc);
    if (seen == costs.end() || seen->arc != link.arc)
      seen = costs.emplace(seen);
    *seen = {link.arc, kInfinity};
    any = true;
  }
  return any;
}

absl::StatusOr<std::string> DestinationOf(const HopRequest& request) {
  if (!request.destination.empty()) return request.destination;
  if (!request.token.empty()) return DestinationInToken(request.token);
  return InField("destination",
                 Invalid("a node's id is required at the start of a trip"));
}

absl::StatusOr<HopAnswer> AnswerHop(const Policy& policy,
                                    const HopRequest& request,
                                    const Progress& progress,
                                    const KnownClosed& closed) {
  auto answer = Answer(policy, request, {.progress = progress}, closed);
  if (!answer) return absl::InternalError("the policy made no decision");
  return *std::move(answer);
}

std::optional<absl::StatusOr<HopAnswer>> AnswerHopQuickly(
    const Policy& policy, const HopRequest& request,
    const KnownClosed& closed) {
  return Answer(policy, request, {.may_search = false}, closed);
}

}  // namespace recourse
