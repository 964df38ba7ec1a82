#include "core/evaluation/world.h"

#include <algorithm>

#include "core/network/probability.h"
#include "core/network/schedule.h"
#include "core/network/units.h"

namespace recourse {

World::World(const Network& network, Model model, Random random)
    : network_(&network), model_(model), random_(random) {
  if (HasScenarios(model))
    state_ = random.Pick(network.scenario_probabilities());
}

std::span<const ArcId> World::Failed() const {
  if (model_ != Model::kFailures || network_->scenarios().empty()) return {};
  return network_->scenarios()[state_].failed;
}

const ArcOutcomes* World::OutcomesNow(ArcId arc) const {
  if (!departure_ || network_->periods(arc).empty()) return nullptr;
  const double now = *departure_ + elapsed_ * *SecondsIn(network_->cost_unit());
  return network_->OutcomesIn(arc, network_->schedule()->At(now));
}

double World::CostInState(ArcId arc, size_t state) const {
  const ArcOutcomes* now = OutcomesNow(arc);
  if (now == nullptr) return network_->CostInState(arc, state);
  return now->costs[now->costs.size() == 1 ? 0 : state];
}

double World::Drawn(ArcId arc, const Random& random) const {
  if (given_) return given_(arc, elapsed_);
  if (const ArcOutcomes* now = OutcomesNow(arc)) {
    const size_t count = now->costs.size();
    const std::span<const double> joint =
        network_->joint_probabilities(network_->from(arc));
    std::vector<double> odds = now->probabilities;
    if (joint.size() == count) odds.assign(joint.begin(), joint.end());
    odds.resize(count, 1 / static_cast<double>(count));
    return now->costs[random.Fork(Index(arc)).Pick(odds)];
  }
  const std::span<const double> odds =
      IsSpatial(model_) && way_in_
          ? network_->ProbabilitiesAfter(
                arc, way_in_->arc,
                network_->NearestOutcome(way_in_->arc, way_in_->cost))
          : network_->probabilities(arc);
  const double cost = network_->CostInState(
      arc, HasScenarios(model_) ? state_ : random.Fork(Index(arc)).Pick(odds));
  return model_ == Model::kFailures && cost < kInfinity
             ? OpenMean(network_->costs(arc), odds)
             : cost;
}

IdVector<ArcId, double> World::Costs() const {
  IdVector<ArcId, double> costs;
  for (const ArcId arc : network_->arcs()) costs.push_back(Drawn(arc, random_));
  for (const ArcId arc : Failed()) costs[arc] = kInfinity;
  return costs;
}

World::View World::Look(NodeId node, bool waited) {
  const bool anew = DrawsAnew(model_);
  Random random =
      anew ? random_.Fork(Index(node)).Fork(looks_[node]++) : random_;
  View view;
  const std::span<const double> arrival = network_->joint_probabilities(node);
  if (model_ == Model::kRedraw && !arrival.empty()) {
    const Matrix* chain = network_->joint_transitions(node);
    state_ = random.Pick(waited && chain ? (*chain)[state_] : arrival);
    view.state = state_;
  }
  for (const auto& [arc, head] : network_->links(node)) {
    const double cost =
        view.state ? CostInState(arc, state_) : Drawn(arc, random);
    view.costs.push_back(
        {arc, std::ranges::count(Failed(), arc) > 0 ? kInfinity : cost});
  }
  return view;
}

}  // namespace recourse
