#include "tests/reference/redraw_mdp.h"

#include <algorithm>
#include <utility>

namespace recourse::reference {
namespace {

class Builder {
 public:
  Builder(const Network& network, NodeId destination, double give_up_cost,
          Timing timing)
      : network_(network),
        destination_(destination),
        give_up_cost_(give_up_cost),
        timing_(std::move(timing)) {}

  Mdp Build() && {
    for (const NodeId node : network_.nodes()) StageOf(node, kNo<ArcId>, {}, 0);
    // Finding a stage's actions adds the stages that they lead to.
    for (size_t done = 0; done < mdp_.stages.size(); ++done) {
      Mdp::Stage stage = mdp_.stages[done];
      now_ = stage.elapsed.value_or(0);
      if (stage.node == destination_) {
        stage.draws.emplace_back().actions.push_back(
            {timing_.early_penalty * std::max(0, timing_.earliest - now_)});
      } else {
        stage.draws = Draws(stage);
        for (Mdp::Draw& draw : stage.draws) AddActions(stage, draw);
      }
      mdp_.stages[done] = std::move(stage);
    }
    return std::move(mdp_);
  }

 private:
  size_t StageOf(NodeId node, ArcId came_by, std::optional<size_t> waited_in,
                 double time) {
    std::optional<int> elapsed;
    if (timing_.horizon > 0)
      elapsed = static_cast<int>(std::min<double>(time, timing_.horizon));
    if (std::ranges::none_of(network_.links(node), [&](const Link& link) {
          return network_.IsForbidden(came_by, link.arc);
        })) {
      came_by = kNo<ArcId>;
    }
    for (size_t i = 0; i < mdp_.stages.size(); ++i) {
      const Mdp::Stage& stage = mdp_.stages[i];
      if (stage.node == node && stage.came_by == came_by &&
          stage.waited_in == waited_in && stage.elapsed == elapsed) {
        return i;
      }
    }
    mdp_.stages.push_back({.node = node,
                           .came_by = came_by,
                           .waited_in = waited_in,
                           .elapsed = elapsed});
    return mdp_.stages.size() - 1;
  }

  ArcOutcomes OutcomesNow(ArcId arc) const {
    if (const ArcOutcomes* now = network_.OutcomesIn(arc, timing_.period(now_)))
      return *now;
    const std::span<const double> costs = network_.costs(arc);
    const std::span<const double> odds = network_.probabilities(arc);
    return {{costs.begin(), costs.end()}, {odds.begin(), odds.end()}};
  }

  // With the penalty for the part of it that is after the latest arrival.
  double Price(double cost) const {
    return cost + timing_.late_penalty *
                      std::max(0.0, cost - std::max(0, timing_.latest - now_));
  }

  std::vector<Mdp::Draw> Draws(const Mdp::Stage& stage) const {
    std::span<const double> states = network_.joint_probabilities(stage.node);
    if (states.empty()) return IndependentDraws(stage.node);
    if (stage.waited_in) {
      states = (*network_.joint_transitions(stage.node))[*stage.waited_in];
    }
    std::vector<Mdp::Draw> draws;
    for (size_t state = 0; state < states.size(); ++state) {
      if (states[state] == 0) continue;
      draws.push_back({.probability = states[state], .state = state});
      for (const Link& link : network_.links(stage.node)) {
        const std::vector<double> costs = OutcomesNow(link.arc).costs;
        draws.back().costs.push_back(costs[costs.size() == 1 ? 0 : state]);
      }
    }
    return draws;
  }

  std::vector<Mdp::Draw> IndependentDraws(NodeId node) const {
    std::vector<Mdp::Draw> draws(1);
    for (const Link& link : network_.links(node)) {
      auto [costs, odds] = OutcomesNow(link.arc);
      odds.resize(costs.size(), 1 / static_cast<double>(costs.size()));
      std::vector<Mdp::Draw> longer;
      for (const Mdp::Draw& draw : draws) {
        for (size_t k = 0; k < odds.size(); ++k) {
          if (odds[k] == 0) continue;
          longer.push_back(draw);
          longer.back().probability *= odds[k];
          longer.back().costs.push_back(costs[k]);
        }
      }
      draws = std::move(longer);
    }
    return draws;
  }

  void AddActions(const Mdp::Stage& stage, Mdp::Draw& draw) {
    const std::span<const Link> links = network_.links(stage.node);
    for (size_t i = 0; i < links.size(); ++i) {
      const auto [arc, head] = links[i];
      if (draw.costs[i] == kInfinity) continue;
      if (network_.IsForbidden(stage.came_by, arc)) continue;
      if (!network_.through(head) && head != destination_) continue;
      draw.actions.push_back({Price(draw.costs[i]),
                              StageOf(head, arc, {}, now_ + draw.costs[i]),
                              arc});
    }
    if (network_.wait_cost(stage.node) < kInfinity) {
      const bool chain = network_.joint_transitions(stage.node) != nullptr;
      draw.actions.push_back(
          {Price(network_.wait_cost(stage.node)),
           StageOf(stage.node, stage.came_by, chain ? draw.state : std::nullopt,
                   now_ + network_.wait_cost(stage.node))});
    }
    if (give_up_cost_ < kInfinity) draw.actions.push_back({give_up_cost_});
  }

  const Network& network_;
  NodeId destination_;
  double give_up_cost_;
  Timing timing_;
  int now_ = 0;  // At the stage that is being written out.
  Mdp mdp_;
};

}  // namespace

Mdp RedrawMdp(const Network& network, NodeId destination, double give_up_cost) {
  return Builder(network, destination, give_up_cost, {}).Build();
}

Mdp TimeExpandedMdp(const Network& network, NodeId destination,
                    double give_up_cost, const Timing& timing) {
  return Builder(network, destination, give_up_cost, timing).Build();
}

}  // namespace recourse::reference
