// The checks that need the whole network, since parts come in any order.
#include <algorithm>

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

// Inside a network, a name that leads nowhere is a fault of that network.
absl::StatusOr<ArcId> NamedArc(const Network& network, std::string_view id) {
  const absl::StatusOr<ArcId> arc = network.GetArc(id);
  if (!arc.ok()) return Invalid("{}", MessageOf(arc.status()));
  return *arc;
}

absl::Status CheckFollows(const Network& network, ArcId first, ArcId second) {
  for (const NodeId node : {network.to(first), network.from(first)}) {
    if (network.Enters(first, node) && network.Leaves(second, node)) {
      return absl::OkStatus();
    }
  }
  return Invalid("arc {} does not end where arc {} starts",
                 Quote(network.id(first)), Quote(network.id(second)));
}

}  // namespace

absl::Status NetworkBuilder::ResolveScenarios() {
  if (scenarios_.empty()) return absl::OkStatus();
  const bool weighted = std::ranges::any_of(
      scenarios_, [](const auto& s) { return s.probability.has_value(); });
  absl::flat_hash_set<std::string> ids;
  for (ScenarioSpec& spec : scenarios_) {
    if (spec.id.empty()) spec.id = std::to_string(ids.size());
    const std::string place = "scenario " + Quote(spec.id);
    if (!ids.insert(spec.id).second) {
      return Invalid("{}: duplicate id: it is listed twice", place);
    }
    if (weighted && !spec.probability) {
      return Invalid("{}: \"probability\" is missing", place);
    }
    Scenario& scenario = network_->scenarios_.emplace_back();
    scenario.id = spec.id;
    for (const std::string& failed : spec.failed) {
      const absl::StatusOr<ArcId> arc = NamedArc(*network_, failed);
      if (!arc.ok()) return At(place + ": failed", arc.status());
      scenario.failed.push_back(*arc);
      network_->features_.failed_lists = true;
    }
    network_->scenario_probabilities_.push_back(
        spec.probability.value_or(1 / static_cast<double>(scenarios_.size())));
  }
  if (network_->features_.states) {
    Warn("node states have no effect, since the scenarios index the costs");
  }
  return At("scenarios", Normalize(network_->scenario_probabilities_));
}

absl::Status NetworkBuilder::CheckJointCosts() {
  const Network& network = *network_;
  const bool scenarios = !network.scenarios().empty();
  if (!scenarios && !network.features().states) return absl::OkStatus();
  if (first_spread_arc_ != kNo<ArcId>) {
    return Invalid(
        "a spread draws arc {} alone, which a network with scenarios or node "
        "states cannot express",
        Quote(network.id(first_spread_arc_)));
  }
  bool warned = false;
  for (const ArcId arc : network.arcs()) {
    const size_t outcomes = network.costs(arc).size();
    if (outcomes == 1) continue;
    for (const NodeId node : {network.from(arc), network.to(arc)}) {
      if (network.undirected(arc) && network.states(node) != nullptr) {
        return Invalid(
            "arc {}: an undirected arc with several costs may not touch node "
            "{}, which has states; give one arc for each direction",
            Quote(network.id(arc)), Quote(network.id(node)));
      }
    }
    const auto joint = network.joint_probabilities(network.from(arc));
    if (joint.empty()) continue;
    const auto index = [&] {
      return scenarios ? "the network's " + Count(joint.size(), "scenario")
                       : fmt::format("the {} of node {}",
                                     Count(joint.size(), "state"),
                                     Quote(network.id(network.from(arc))));
    };
    if (outcomes != joint.size()) {
      return Invalid(
          "arc {}: found {} costs; expected one, or one for each of {}",
          Quote(network.id(arc)), outcomes, index());
    }
    const auto stated = network.stated_probabilities(arc);
    if (!warned && !stated.empty() && !std::ranges::equal(stated, joint)) {
      warned = true;
      Warn(fmt::format(
          "arc {}: its probabilities have no effect, since {} index its costs",
          Quote(network.id(arc)), index()));
    }
  }
  return absl::OkStatus();
}

absl::Status NetworkBuilder::ResolveGiven(ArcId arc, GivenSpec& spec) {
  Network& network = *network_;
  RECOURSE_ASSIGN_OR_RETURN(const ArcId before, NamedArc(network, spec.arc));
  RECOURSE_RETURN_IF_ERROR(CheckFollows(network, before, arc));
  RECOURSE_RETURN_IF_ERROR(NormalizeRows(
      spec.rows, network.costs(before).size(), network.costs(arc).size()));
  if (RepeatsACost(network.costs(before))) {
    return Invalid(
        "that arc repeats a cost, so its outcomes cannot be told apart");
  }
  network.given_[arc].push_back({before, std::move(spec.rows)});
  network.features_.given = true;
  return absl::OkStatus();
}

absl::Status NetworkBuilder::ResolveTurn(const std::string& first,
                                         const std::string& second) {
  RECOURSE_ASSIGN_OR_RETURN(const ArcId a, NamedArc(*network_, first));
  RECOURSE_ASSIGN_OR_RETURN(const ArcId b, NamedArc(*network_, second));
  network_->forbidden_turns_.emplace_back(a, b);
  return CheckFollows(*network_, a, b);
}

void NetworkBuilder::IndexLinks() {
  Network& network = *network_;
  network.links_ =
      IdLists<NodeId, Link>::Group(network.node_count(), [&](const auto& add) {
        for (const ArcId id : network.arcs()) {
          const Network::Arc& arc = network.arcs_[id];
          add(arc.from, {id, arc.to});
          if (arc.undirected && arc.from != arc.to) add(arc.to, {id, arc.from});
        }
      });
}

absl::StatusOr<BuiltNetwork> NetworkBuilder::Build() && {
  Network& network = *network_;
  if (network.node_count() == 0) return Invalid("the network has no arcs");
  RECOURSE_RETURN_IF_ERROR(CheckLimits());
  RECOURSE_RETURN_IF_ERROR(ResolveScenarios());
  RECOURSE_RETURN_IF_ERROR(CheckJointCosts());
  absl::flat_hash_set<std::pair<ArcId, std::string>> tables;
  for (auto& [arc, spec] : given_) {
    const absl::Status status = tables.emplace(arc, spec.arc).second
                                    ? ResolveGiven(arc, spec)
                                    : Invalid("it is listed twice");
    if (status.ok()) continue;
    return At(fmt::format("arc {}: given {}", Quote(network.id(arc)),
                          Quote(spec.arc)),
              status);
  }
  for (const auto& [first, second] : turns_) {
    const absl::Status status = ResolveTurn(first, second);
    if (status.ok()) continue;
    return At(
        fmt::format("forbidden turn [{}, {}]", Quote(first), Quote(second)),
        status);
  }
  std::vector<Turn>& turns = network.forbidden_turns_;
  std::ranges::sort(turns);
  turns.erase(std::unique(turns.begin(), turns.end()), turns.end());
  network.features_.negative_arc = network.FindNegativeArc();
  RECOURSE_RETURN_IF_ERROR(ResolvePeriods());
  IndexLinks();
  network.nodes_.shrink_to_fit();
  network.arcs_.shrink_to_fit();
  network.costs_.ShrinkToFit();
  network.probabilities_.shrink_to_fit();
  for (const auto& [what, count] : tallies_) {
    Note(fmt::format("{}: {}", what, count));
  }
  return BuiltNetwork{std::move(network_), std::move(warnings_),
                      std::move(notes_)};
}

}  // namespace recourse
