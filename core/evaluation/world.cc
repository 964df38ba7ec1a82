#include "core/evaluation/world.h"

#include <algorithm>

#include "core/network/probability.h"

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

double World::Drawn(ArcId arc, const Random& random) const {
  if (given_) return given_(arc, elapsed_);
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
        view.state ? network_->CostInState(arc, state_) : Drawn(arc, random);
    view.costs.push_back(
        {arc, std::ranges::count(Failed(), arc) > 0 ? kInfinity : cost});
  }
  return view;
}

}  // namespace recourse
