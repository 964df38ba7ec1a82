// The checks that one node or arc can pass alone.
#include "core/network/network_builder.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

constexpr size_t kLongestLabel = 1024;
constexpr size_t kMostChainStates = 1024;

absl::Status Past(std::string_view limit, size_t most, std::string_view what) {
  return Exhausted("a network may have at most {} {} (the limit max-{})", most,
                   what, limit);
}

absl::Status CheckLabel(std::string_view what, std::string_view text) {
  if (text.size() > kLongestLabel) {
    return Invalid("{} is longer than {} bytes", what, kLongestLabel);
  }
  if (ValidUtf8Prefix(text) < text.size()) {
    return Invalid("{} is not valid UTF-8", what);
  }
  return absl::OkStatus();
}

absl::StatusOr<NodeStates> CheckStates(StatesSpec spec) {
  NodeStates states = {.probabilities = std::move(spec.probabilities),
                       .transitions = std::move(spec.transitions)};
  states.probabilities_stated = !states.probabilities.empty();
  if (states.probabilities_stated) {
    RECOURSE_RETURN_IF_ERROR(Normalize(states.probabilities));
  } else if (states.transitions.empty()) {
    return Invalid(R"(needs "probabilities", "transitions" or both)");
  }
  if (states.transitions.empty()) return states;
  const size_t count = states.probabilities_stated ? states.probabilities.size()
                                                   : states.transitions.size();
  if (count > kMostChainStates) {
    return Invalid("a chain has at most {} states", kMostChainStates);
  }
  RECOURSE_RETURN_IF_ERROR(
      At("transitions", NormalizeRows(states.transitions, count, count)));
  if (states.probabilities_stated) return states;
  auto stationary = StationaryDistribution(states.transitions);
  if (!stationary) {
    return Invalid(
        "the transitions have no unique stationary distribution; give the "
        "\"probabilities\" of the states on arrival");
  }
  states.probabilities = *std::move(stationary);
  return states;
}

absl::Status CheckDetails(const ArcDetails& details) {
  RECOURSE_RETURN_IF_ERROR(CheckLabel("way_id", details.way_id));
  const double length = details.length.value_or(0);
  if (!(length >= 0 && length <= kLargestCost)) {
    return Invalid("length: expected metres, found {}", FormatNumber(length));
  }
  const bool finite = std::ranges::all_of(details.geometry, [](const Point& p) {
    return std::isfinite(p.x) && std::isfinite(p.y);
  });
  if (finite && details.geometry.size() != 1) return absl::OkStatus();
  return Invalid("geometry: expected two or more finite positions");
}

}  // namespace

NodeSpec SpecOf(const Network& network, NodeId node) {
  NodeSpec spec = {.id = std::string(network.id(node)),
                   .through = network.through(node),
                   .wait_cost = network.wait_cost(node)};
  if (const std::optional<Point> point = network.position(node)) {
    spec.x = point->x;
    spec.y = point->y;
  }
  return spec;
}

ArcSpec SpecOf(const Network& network, ArcId arc) {
  const std::span<const double> costs = network.costs(arc);
  const std::span<const double> odds = network.probabilities(arc);
  const ArcDetails* details = network.details(arc);
  return {.id = std::string(network.id(arc)),
          .from = std::string(network.id(network.from(arc))),
          .to = std::string(network.id(network.to(arc))),
          .costs = {costs.begin(), costs.end()},
          .probabilities = {odds.begin(),
                            odds.size() > 1 ? odds.end() : odds.begin()},
          .undirected = network.undirected(arc),
          .road_class = std::string(network.road_class(arc)),
          .details = details != nullptr ? *details : ArcDetails()};
}

absl::Status CheckCost(double cost) {
  if (cost == kInfinity || std::abs(cost) <= kLargestCost) {
    return absl::OkStatus();
  }
  return Invalid(
      "{} is not a cost: expected a number within {} of zero, or \"Infinity\"",
      FormatNumber(cost), kLargestCost);
}

NetworkBuilder::NetworkBuilder(Spread spread, const NetworkLimits& limits)
    : spread_(std::move(spread)), limits_(limits) {
  network_->fixed_->road_classes.Add("");
}

absl::Status NetworkBuilder::CheckLimits() const {
  if (network_->node_count() > limits_.nodes)
    return Past("nodes", limits_.nodes, "nodes");
  if (network_->arc_count() > limits_.arcs)
    return Past("arcs", limits_.arcs, "arcs");
  if (turns_.size() > limits_.arcs)
    return Past("arcs", limits_.arcs, "forbidden turns");
  if (scenarios_.size() > limits_.scenarios)
    return Past("scenarios", limits_.scenarios, "scenarios");
  return absl::OkStatus();
}

absl::Status NetworkBuilder::SetCostUnit(std::string unit) {
  RECOURSE_RETURN_IF_ERROR(CheckLabel("cost_unit", unit));
  network_->cost_unit_ = std::move(unit);
  return absl::OkStatus();
}

absl::StatusOr<NodeId> NetworkBuilder::Mention(const std::string& node) {
  const auto [id, added] = network_->fixed_->node_ids.Add(node);
  if (added) {
    RECOURSE_RETURN_IF_ERROR(CheckLabel("a node's id", node));
    network_->nodes_.emplace_back();
    listed_.push_back(false);
  }
  return id;
}

absl::Status NetworkBuilder::AddNode(NodeSpec node) {
  if (node.id.empty()) return Invalid("a node needs an \"id\"");
  const absl::Status status = DescribeNode(node);
  return status.ok() ? CheckLimits() : At("node " + Quote(node.id), status);
}

absl::Status NetworkBuilder::DescribeNode(NodeSpec& spec) {
  RECOURSE_ASSIGN_OR_RETURN(const NodeId id, Mention(spec.id));
  if (listed_[id]) return Invalid("duplicate id: it is listed twice");
  listed_[id] = true;
  Network::Node& node = network_->nodes_[id];
  if (spec.x && spec.y && std::isfinite(*spec.x) && std::isfinite(*spec.y)) {
    node.position = {*spec.x, *spec.y};
    node.has_position = true;
  } else if (spec.x || spec.y) {
    return Invalid(R"(a position needs both "x" and "y", as finite numbers)");
  }
  node.through = spec.through;
  RECOURSE_RETURN_IF_ERROR(At("wait_cost", CheckCost(spec.wait_cost)));
  if (spec.wait_cost < 0) {
    return Invalid("wait_cost is negative, so waiting would gain for ever");
  }
  node.wait_cost = spec.wait_cost;
  if (spec.wait_cost < kInfinity) network_->features_.waiting = true;
  if (spec.states) {
    auto states = CheckStates(*std::move(spec.states));
    if (!states.ok()) return At("states", states.status());
    network_->states_[id] = *std::move(states);
    network_->features_.states = true;
  }
  return absl::OkStatus();
}

absl::Status NetworkBuilder::SetFading(const Fading& fading) {
  if (!(fading.weight >= 0 && fading.weight <= 1))
    return Invalid("weight: expected a share from 0 to 1");
  if (!(fading.half_life >= 1 && fading.half_life <= 1e9))
    return Invalid("half_life: expected from 1 to 1e9 seconds");
  network_->fading_ = fading;
  return absl::OkStatus();
}

std::string NetworkBuilder::NameArc(const ArcSpec& spec) {
  const std::string plain = spec.from + "-" + spec.to;
  std::string name = plain;
  while (network_->FindArc(name) != kNo<ArcId>) {
    name = fmt::format("{}#{}", plain, ++parallel_arcs_[plain] + 1);
  }
  return name;
}

absl::Status NetworkBuilder::AddArc(ArcSpec arc) {
  if (arc.id.empty()) arc.id = NameArc(arc);
  const absl::Status status = StoreArc(arc);
  return status.ok() ? CheckLimits() : At("arc " + Quote(arc.id), status);
}

absl::Status NetworkBuilder::StoreArc(ArcSpec& spec) {
  if (spec.from.empty()) return Invalid("\"from\" is missing or empty");
  if (spec.to.empty()) return Invalid("\"to\" is missing or empty");
  RECOURSE_RETURN_IF_ERROR(CheckLabel("the id", spec.id));
  RECOURSE_RETURN_IF_ERROR(CheckLabel("road_class", spec.road_class));
  const auto [id, added] = network_->fixed_->arc_ids.Add(spec.id);
  if (!added) return Invalid("duplicate id: an earlier arc has it too");

  Network::Arc arc = {};
  RECOURSE_ASSIGN_OR_RETURN(arc.from, Mention(spec.from));
  RECOURSE_ASSIGN_OR_RETURN(arc.to, Mention(spec.to));
  arc.undirected = spec.undirected;
  const uint32_t road_class =
      Index(network_->fixed_->road_classes.Add(spec.road_class).first);
  if (road_class > UINT16_MAX) {
    return Invalid("a network has at most {} road classes", UINT16_MAX);
  }
  arc.road_class = static_cast<uint16_t>(road_class);
  RECOURSE_RETURN_IF_ERROR(StoreOutcomes(spec, arc));
  network_->arcs_.push_back(arc);
  if (!spec.details.empty()) {
    RECOURSE_RETURN_IF_ERROR(CheckDetails(spec.details));
    network_->fixed_->details.resize(Index(id));
    network_->fixed_->details.push_back(std::move(spec.details));
  }
  for (GivenSpec& given : spec.given) given_.emplace_back(id, std::move(given));
  return StorePeriods(id, std::move(spec.periods));
}

void NetworkBuilder::ApplySpread(ArcId arc, std::vector<double>& costs,
                                 std::vector<double>& probabilities) {
  if (costs.size() > 1 || !std::isfinite(costs[0]) || spread_.factors.empty())
    return;
  const double cost = costs[0];
  costs = spread_.factors;
  for (double& factor : costs) factor *= factor < kInfinity ? cost : 1;
  probabilities = spread_.probabilities;
  if (first_spread_arc_ == kNo<ArcId>) first_spread_arc_ = arc;
}

absl::Status NetworkBuilder::StoreOutcomes(ArcSpec& spec, Network::Arc& arc) {
  std::vector<double>& costs = spec.costs;
  std::vector<double>& probabilities = spec.probabilities;
  if (costs.empty()) return Invalid("\"costs\" is missing or empty");
  if (!probabilities.empty()) {
    if (probabilities.size() != costs.size()) {
      return Invalid(R"("costs" has {} but "probabilities" has {})",
                     Count(costs.size(), "number"), probabilities.size());
    }
    RECOURSE_RETURN_IF_ERROR(Normalize(probabilities));
  }
  ApplySpread(IdAt<ArcId>(network_->arc_count()), costs, probabilities);
  arc.probabilities_stated = !probabilities.empty();
  probabilities.resize(costs.size(), 1 / static_cast<double>(costs.size()));

  for (const ArcPeriodSpec& period : spec.periods)
    period_outcomes_ += period.outcomes.costs.size();
  if (network_->costs_.items().size() + period_outcomes_ + costs.size() >
      limits_.outcomes)
    return Past("outcomes", limits_.outcomes, "outcomes");
  for (const double cost : costs) {
    RECOURSE_RETURN_IF_ERROR(CheckCost(cost));
    network_->costs_.Add(cost + 0.0);
  }
  network_->costs_.EndList();

  std::vector<double>& pool = network_->probabilities_;
  if (pool.size() < costs.size() ||
      !std::ranges::equal(std::span(pool).last(costs.size()), probabilities)) {
    pool.insert(pool.end(), probabilities.begin(), probabilities.end());
  }
  arc.first_probability = static_cast<uint32_t>(pool.size() - costs.size());
  return absl::OkStatus();
}

void NetworkBuilder::AddScenario(ScenarioSpec scenario) {
  scenarios_.push_back(std::move(scenario));
}

void NetworkBuilder::AddForbiddenTurn(std::string first, std::string second) {
  turns_.emplace_back(std::move(first), std::move(second));
}

}  // namespace recourse
