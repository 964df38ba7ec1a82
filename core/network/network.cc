#include "core/network/network.h"

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/atlas.h"
#include "core/network/probability.h"

namespace recourse {

std::shared_ptr<const Network> Network::Changed(
    std::shared_ptr<const Network> base,
    std::span<const std::pair<ArcId, ArcOutcomes>> changes,
    ArcPeriods periods) {
  if (changes.empty()) return base;
  auto copy = std::make_shared<Network>(*base);
  copy->costs_ = {};
  copy->costs_.Reserve(base->costs_.items().size());
  auto change = changes.begin();
  for (const ArcId id : base->arcs()) {
    std::span<const double> costs = base->costs(id);
    if (change != changes.end() && change->first == id) {
      const ArcOutcomes& outcomes = (change++)->second;
      costs = outcomes.costs;
      if (!base->periods(id).empty())
        copy->changed_periods_[id] = std::move(periods[id]);
      std::vector<double>& odds = copy->probabilities_;
      copy->arcs_[id].first_probability = static_cast<uint32_t>(odds.size());
      copy->arcs_[id].probabilities_stated = !outcomes.probabilities.empty();
      odds.insert(odds.end(), outcomes.probabilities.begin(),
                  outcomes.probabilities.end());
      odds.resize(copy->arcs_[id].first_probability + costs.size(),
                  1 / static_cast<double>(costs.size()));
    }
    for (const double cost : costs) copy->costs_.Add(cost);
    copy->costs_.EndList();
  }
  for (auto& [arc, tables] : copy->given_) {
    std::erase_if(
        tables, [&, width = copy->costs(arc).size()](const Given& table) {
          const std::span<const double> before = copy->costs(table.arc);
          return table.rows.size() != before.size() ||
                 table.rows[0].size() != width || RepeatsACost(before);
        });
  }
  if (base->features_.negative_arc != kNo<ArcId>)
    copy->features_.negative_arc = copy->FindNegativeArc();
  copy->base_ = std::move(base);
  return copy;
}

std::shared_ptr<const Network> Network::InPeriod(
    const std::shared_ptr<const Network>& base, PeriodId period) {
  std::vector<std::pair<ArcId, ArcOutcomes>> changes;
  for (const ArcId arc : base->arcs()) {
    const ArcOutcomes* outcomes = base->OutcomesIn(arc, period);
    if (outcomes == nullptr) continue;
    ArcOutcomes& changed = changes.emplace_back(arc, *outcomes).second;
    // A node's states must be there in every period, or in none.
    if (!base->joint_probabilities(base->from(arc)).empty())
      changed.costs.resize(base->costs(arc).size(), outcomes->costs[0]);
  }
  return Changed(base, changes);
}

std::span<const PeriodOutcomes> Network::periods(ArcId arc) const {
  for (const ArcPeriods* all :
       {&changed_periods_, &std::as_const(fixed_->periods)}) {
    if (all->empty()) continue;
    if (const auto found = all->find(arc); found != all->end())
      return found->second;
  }
  return {};
}

const ArcOutcomes* Network::OutcomesIn(ArcId arc, PeriodId period) const {
  const std::span<const PeriodOutcomes> all = periods(arc);
  const auto found = std::ranges::find(all, period, &PeriodOutcomes::period);
  return found == all.end() ? nullptr : &found->outcomes;
}

ArcId Network::FindNegativeArc() const {
  for (const ArcId arc : arcs()) {
    const std::span<const double> all = costs(arc);
    for (size_t k = 0; k < all.size(); ++k) {
      // Waiting can lead to a state whose probability on arrival is zero.
      if (all[k] < 0 && (probabilities(arc)[k] > 0 ||
                         joint_transitions(from(arc)) != nullptr))
        return arc;
    }
  }
  return kNo<ArcId>;
}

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
  return fixed_->road_classes[IdAt<ClassId>(arcs_[arc].road_class)];
}

const ArcDetails* Network::details(ArcId arc) const {
  return Index(arc) < fixed_->details.size() && !fixed_->details[arc].empty()
             ? &fixed_->details[arc]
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
  if (base_ != nullptr) return base_->atlas();
  std::call_once(fixed_->indexed,
                 [this] { fixed_->atlas = std::make_shared<Atlas>(*this); });
  return *fixed_->atlas;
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
