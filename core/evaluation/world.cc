#include "core/evaluation/world.h"

namespace recourse {

World::View World::Look(NodeId node, bool waited) {
  const bool anew = model_ == Model::kRedraw;
  Random random =
      anew ? random_.Fork(Index(node)).Fork(looks_[node]++) : random_;
  View view;
  const std::span<const double> arrival = network_->joint_probabilities(node);
  if (anew && !arrival.empty()) {
    const Matrix* chain = network_->joint_transitions(node);
    state_ = random.Pick(waited && chain ? (*chain)[state_] : arrival);
    view.state = state_;
  }
  for (const Link& link : network_->links(node)) {
    const size_t outcome = view.state
                               ? *view.state
                               : random.Fork(Index(link.arc))
                                     .Pick(network_->probabilities(link.arc));
    view.costs.push_back({link.arc, network_->CostInState(link.arc, outcome)});
  }
  return view;
}

}  // namespace recourse
