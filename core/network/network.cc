#include "core/network/network.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"

namespace recourse {

absl::StatusOr<NodeId> Network::GetNode(std::string_view id) const {
  const NodeId node = FindNode(id);
  if (node != kNo<NodeId>) return node;
  if (const std::optional<Point> point = ParsePoint(id)) {
    return atlas().NearestNode(*point);
  }
  return NotFound("the network has no node {}", Quote(id));
}

absl::StatusOr<ArcId> Network::GetArc(std::string_view id) const {
  const ArcId arc = FindArc(id);
  if (arc != kNo<ArcId>) return arc;
  return NotFound("the network has no arc {}", Quote(id));
}

std::optional<Point> Network::position(NodeId node) const {
  if (!nodes_[node].has_position) return std::nullopt;
  return nodes_[node].position;
}

const NodeStates* Network::states(NodeId node) const {
  if (states_.empty()) return nullptr;
  const auto found = states_.find(node);
  return found == states_.end() ? nullptr : &found->second;
}

std::span<const double> Network::joint_probabilities(NodeId node) const {
  if (!scenarios_.empty()) return scenario_probabilities_;
  const NodeStates* own = states(node);
  if (own == nullptr) return {};
  return own->probabilities;
}

const Matrix* Network::joint_transitions(NodeId node) const {
  const NodeStates* own = scenarios_.empty() ? states(node) : nullptr;
  if (own == nullptr || own->transitions.empty()) return nullptr;
  return &own->transitions;
}

std::string_view Network::road_class(ArcId arc) const {
  return road_classes_[IdAt<ClassId>(arcs_[arc].road_class)];
}

const ArcDetails* Network::details(ArcId arc) const {
  return Index(arc) < details_.size() && !details_[arc].empty() ? &details_[arc]
                                                                : nullptr;
}

std::vector<Point> Network::Geometry(ArcId arc) const {
  const ArcDetails* own = details(arc);
  if (own != nullptr && !own->geometry.empty()) return own->geometry;
  const std::optional<Point> start = position(from(arc));
  const std::optional<Point> end = position(to(arc));
  if (!start || !end) return {};
  return {*start, *end};
}

const Atlas& Network::atlas() const {
  std::call_once(indexed_, [this] { atlas_ = std::make_shared<Atlas>(*this); });
  return *atlas_;
}

std::span<const double> Network::probabilities(ArcId arc) const {
  if (costs(arc).size() > 1) {
    const std::span<const double> joint = joint_probabilities(from(arc));
    if (!joint.empty()) return joint;
  }
  return own_probabilities(arc);
}

std::span<const double> Network::stated_probabilities(ArcId arc) const {
  if (!arcs_[arc].probabilities_stated) return {};
  return own_probabilities(arc);
}

std::span<const Given> Network::given(ArcId arc) const {
  const auto found = given_.find(arc);
  if (found == given_.end()) return {};
  return found->second;
}

std::span<const double> Network::ProbabilitiesAfter(ArcId arc, ArcId before,
                                                    size_t outcome) const {
  for (const Given& table : given(arc)) {
    if (table.arc == before) return table.rows[outcome];
  }
  return probabilities(arc);
}

uint32_t Network::NearestOutcome(ArcId arc, double cost) const {
  const std::span<const double> all = costs(arc);
  const auto distance = [&](double outcome) {
    return outcome < kInfinity ? std::abs(outcome - cost) : kInfinity;
  };
  return std::ranges::min_element(all, {}, distance) - all.begin();
}

bool Network::IsForbidden(ArcId first, ArcId second) const {
  return std::ranges::binary_search(forbidden_turns_, Turn(first, second));
}

}  // namespace recourse
