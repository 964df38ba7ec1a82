#include "view/portrait.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "view/probe.h"

namespace recourse::view {
namespace {

// Whether an answer at any node is a look-up, and not a plan.
bool IsTable(const Subject& subject) {
  return !subject.values.empty() && (DrawsAnew(subject.spec.model) ||
                                     subject.spec.method == Method::kForward);
}

bool KeepsTime(const PolicySpec& spec) {
  return spec.has_appointment() || spec.departure;
}

// The other nodes from which arrival is sure.
std::vector<NodeId> SureNodes(const Subject& subject, NodeId destination) {
  std::vector<NodeId> nodes;
  for (const NodeId node : Ids<NodeId>(0, subject.values.size())) {
    if (node != destination && subject.values[Index(node)] < kInfinity)
      nodes.push_back(node);
  }
  return nodes;
}

// Where trips start. Each origin may take a plan, so there may be only a few.
std::vector<NodeId> Starts(const Network& network, const Subject& subject,
                           NodeId destination) {
  if (subject.origin) return {*subject.origin};
  std::vector<NodeId> nodes = SureNodes(subject, destination);
  if (nodes.empty()) {
    for (const NodeId node : network.nodes()) {
      if (node != destination || network.node_count() == 1)
        nodes.push_back(node);
    }
  }
  Random random(~subject.spec.seed);
  for (size_t i = nodes.size(); i > 1; --i)
    std::swap(nodes[i - 1], nodes[random.Below(i)]);
  nodes.resize(
      std::min<size_t>(nodes.size(), subject.values.empty() ? 10 : 50'000));
  return nodes;
}

// The size is set in steps, which gives the same page on every machine.
absl::StatusOr<Sample> SampleOf(const Network& network, const Subject& subject,
                                const std::vector<NodeId>& starts,
                                const Progress& progress) {
  const auto drive = [&](size_t trips, const Progress& stage) {
    std::vector<NodeId> origins(trips);
    for (size_t i = 0; i < trips; ++i) origins[i] = starts[i % starts.size()];
    return DriveSample(network, subject.spec, subject.policy,
                       subject.fixed_route, origins, stage);
  };
  if (subject.trips) return drive(*subject.trips, progress);
  RECOURSE_ASSIGN_OR_RETURN(Sample pilot, drive(Sample::kTraced, {}));
  size_t steps = 0;
  for (const TripResult& trip : pilot.trips) steps += trip.steps + 1;
  const size_t budget = IsTable(subject)                         ? 200'000
                        : subject.spec.method == Method::kSearch ? 400
                                                                 : 20'000;
  const size_t trips = std::min<size_t>(budget * Sample::kTraced / steps, 4000);
  if (trips < 2 * Sample::kTraced) return pilot;
  return drive(trips / 10 * 10, progress);
}

absl::Status AddFixedRoutes(const Network& network, const Subject& subject,
                            Portrait& portrait) {
  std::vector<HopRequest> requests;
  for (const TripResult& trip : portrait.sample.trips) {
    if (trip.trace.empty()) break;
    requests.push_back({.destination = subject.spec.destination,
                        .at = trip.trace[0].request.at,
                        .route_ahead = kLongestRouteAhead});
  }
  RECOURSE_ASSIGN_OR_RETURN(const auto answers, subject.fixed_route(requests));
  for (const HopAnswer& answer : answers) {
    std::vector<ArcId>& route = portrait.fixed_routes.emplace_back();
    for (const Step& step : answer.route_ahead)
      route.push_back(network.FindArc(step.arc));
  }
  return absl::OkStatus();
}

// Values that are infinite where trips do get through would leave the map
// blank.
void AddValues(const Subject& subject, Portrait& portrait) {
  const IdVector<NodeId, NodeSample>& nodes = portrait.sample.nodes;
  IdVector<NodeId, double>& values = portrait.values;
  values.assign(subject.values.begin(), subject.values.end());
  values.resize(nodes.size(), kInfinity);
  portrait.sampled_values =
      subject.values.empty() ||
      std::ranges::any_of(nodes.ids(), [&](NodeId id) {
        return nodes[id].ended > 0 && values[id] == kInfinity;
      });
  if (!portrait.sampled_values) return;
  for (const NodeId id : nodes.ids())
    values[id] =
        nodes[id].ended > 0 ? nodes[id].remaining_cost / nodes[id].ended : NAN;
  values[portrait.destination] = 0;
}

absl::Status AddExpectedUses(const Network& network, const Subject& subject,
                             const std::vector<NodeId>& starts,
                             Portrait& portrait) {
  absl::StatusOr<Flows> flows = absl::FailedPreconditionError("too many plans");
  if (subject.origin || !subject.values.empty()) {
    Demand demand;
    for (const NodeId node : starts) demand.emplace_back(network.id(node), 1);
    flows = subject.flows(demand);
  }
  portrait.sampled_uses = absl::IsFailedPrecondition(flows.status()) ||
                          absl::IsResourceExhausted(flows.status());
  if (portrait.sampled_uses) {
    const Sample& sample = portrait.sample;
    const auto trips = static_cast<double>(sample.trips.size());
    for (const NodeSample& node : sample.nodes)
      portrait.visits.push_back(node.visits / trips);
    for (const double uses : sample.uses) portrait.uses.push_back(uses / trips);
    return absl::OkStatus();
  }
  RECOURSE_RETURN_IF_ERROR(flows.status());
  portrait.visits.resize(network.node_count());
  portrait.uses.resize(network.arc_count());
  for (const NodeFlow& flow : flows->nodes) {
    RECOURSE_ASSIGN_OR_RETURN(const NodeId node, network.GetNode(flow.node));
    portrait.visits[node] = flow.visits / flows->trips;
  }
  for (const ArcFlow& flow : flows->arcs) {
    RECOURSE_ASSIGN_OR_RETURN(const ArcId arc, network.GetArc(flow.arc));
    portrait.uses[arc] += flow.uses / flows->trips;
  }
  return absl::OkStatus();
}

// Where the time matters, a trip that starts at a node says little of those
// that pass it.
absl::Status AddRules(const Network& network, const Subject& subject,
                      Portrait& portrait) {
  RECOURSE_ASSIGN_OR_RETURN(
      portrait.rules, ProbeRules(network, subject.spec, subject.policy,
                                 IsTable(subject) && !KeepsTime(subject.spec)
                                     ? SureNodes(subject, portrait.destination)
                                     : std::vector<NodeId>()));
  for (const NodeId node : network.nodes()) {
    const Cases& cases = portrait.sample.nodes[node].cases;
    if (!portrait.rules[node].empty() || cases.empty()) continue;
    portrait.rules[node] =
        RuleOf(network, node, cases, KeepsTime(subject.spec));
    portrait.sampled_rules.push_back(node);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Portrait> Portray(const Network& network, const Subject& subject,
                                 const Progress& progress) {
  Portrait portrait = {.origin = subject.origin};
  RECOURSE_ASSIGN_OR_RETURN(portrait.destination,
                            network.GetNode(subject.spec.destination));
  const std::vector<NodeId> starts =
      Starts(network, subject, portrait.destination);
  RECOURSE_ASSIGN_OR_RETURN(portrait.sample,
                            SampleOf(network, subject, starts, progress));
  AddValues(subject, portrait);
  RECOURSE_RETURN_IF_ERROR(AddFixedRoutes(network, subject, portrait));
  RECOURSE_RETURN_IF_ERROR(AddExpectedUses(network, subject, starts, portrait));
  RECOURSE_RETURN_IF_ERROR(AddRules(network, subject, portrait));
  return portrait;
}

}  // namespace recourse::view
