#include "tests/reference/spatial_mdp.h"

#include <algorithm>
#include <utility>

namespace recourse::reference {
namespace {

class SpatialBuilder {
 public:
  SpatialBuilder(const Network& network, NodeId destination,
                 double give_up_cost)
      : network_(network),
        destination_(destination),
        give_up_cost_(give_up_cost) {}

  Mdp Build(bool lookahead) && {
    for (const NodeId node : network_.nodes()) mdp_.stages.push_back({node});
    for (size_t done = 0; done < mdp_.stages.size(); ++done) {
      Mdp::Stage stage = mdp_.stages[done];
      if (stage.node == kNo<NodeId>) continue;
      stage.draws.resize(1);
      if (stage.node == destination_) {
        stage.draws[0].actions.emplace_back();
      } else {
        if (give_up_cost_ < kInfinity)
          stage.draws[0].actions.push_back({give_up_cost_});
        for (const Link& link : network_.links(stage.node)) {
          lookahead ? AddSeen(stage, link) : AddUnseen(stage, link);
        }
      }
      mdp_.stages[done] = std::move(stage);
    }
    return std::move(mdp_);
  }

 private:
  // Each possible cost, with its probability.
  std::vector<std::pair<double, double>> Outcomes(const Mdp::Stage& stage,
                                                  ArcId arc) const {
    std::span<const double> odds = network_.probabilities(arc);
    for (const Given& given : network_.given(arc)) {
      if (given.arc != stage.came_by) continue;
      const std::span<const double> before = network_.costs(given.arc);
      odds = given.rows[std::ranges::find(before, stage.paid) - before.begin()];
    }
    std::vector<std::pair<double, double>> outcomes;
    for (size_t k = 0; k < odds.size(); ++k) {
      if (odds[k] > 0) outcomes.emplace_back(network_.costs(arc)[k], odds[k]);
    }
    return outcomes;
  }

  bool Allows(const Mdp::Stage& stage, const Link& link) const {
    return !network_.IsForbidden(stage.came_by, link.arc) &&
           (network_.through(link.head) || link.head == destination_);
  }

  Mdp::Action Take(const Link& link, double cost) {
    const auto found =
        std::ranges::find_if(mdp_.stages, [&](const Mdp::Stage& stage) {
          return stage.node == link.head && stage.came_by == link.arc &&
                 stage.paid == cost;
        });
    const size_t next = found - mdp_.stages.begin();
    if (next == mdp_.stages.size())
      mdp_.stages.push_back(
          {.node = link.head, .came_by = link.arc, .paid = cost});
    return {cost, next, link.arc};
  }

  void AddSeen(Mdp::Stage& stage, const Link& link) {
    for (const Mdp::Draw& shorter : std::exchange(stage.draws, {})) {
      for (const auto& [cost, probability] : Outcomes(stage, link.arc)) {
        Mdp::Draw& draw = stage.draws.emplace_back(shorter);
        draw.probability *= probability;
        draw.costs.push_back(cost);
        if (cost < kInfinity && Allows(stage, link))
          draw.actions.push_back(Take(link, cost));
      }
    }
  }

  void AddUnseen(Mdp::Stage& stage, const Link& link) {
    if (!Allows(stage, link)) return;
    Mdp::Stage chance;
    for (const auto& [cost, probability] : Outcomes(stage, link.arc)) {
      if (cost == kInfinity) return;
      chance.draws.push_back(
          {.probability = probability, .actions = {Take(link, cost)}});
    }
    stage.draws[0].actions.push_back({0, mdp_.stages.size(), link.arc});
    mdp_.stages.push_back(std::move(chance));
  }

  const Network& network_;
  NodeId destination_;
  double give_up_cost_;
  Mdp mdp_;
};

}  // namespace

Mdp SpatialMdp(const Network& network, bool lookahead, NodeId destination,
               double give_up_cost) {
  return SpatialBuilder(network, destination, give_up_cost).Build(lookahead);
}

}  // namespace recourse::reference
