#include "view/inquiry.h"

#include <algorithm>
#include <cmath>

namespace recourse::view {
namespace {

class OutcomeRanking final : public Inquiry {
 public:
  OutcomeRanking(const Network& network, NodeId node) : network_(network) {
    for (const Link& link : network.links(node)) {
      Ladder& ladder = ladders_.emplace_back(Ladder{link.arc});
      const std::span<const double> costs = network.costs(link.arc);
      const std::span<const double> odds = network.probabilities(link.arc);
      for (size_t k = 0; k < costs.size(); ++k) {
        if (odds[k] > 0) ladder.left[costs[k]] += odds[k];
      }
    }
  }

  std::optional<HopRequest> Question() const override {
    if (!ranked_) return Shown();
    if (trials_.empty()) return std::nullopt;
    return trials_.back().request;
  }

  void Hear(const HopAnswer& answer) override {
    const Advice advice = AdviceIn(network_, answer);
    if (!ranked_) return Rank(advice, answer.expected_cost);
    const Trial& trial = trials_.back();
    Clause& clause = rule_[trial.clause];
    if ((advice == clause.advice) != trial.under) clause.limit = trial.fallback;
    trials_.pop_back();
  }

  Rule Conclude() const override { return rule_; }

 private:
  struct Ladder {
    ArcId arc;
    std::map<double, double> left;  // The outcomes not yet ranked.
    double chance = 1;              // Their sum.
  };

  // A question that tests a limit from one side.
  struct Trial {
    HopRequest request;
    size_t clause;
    bool under;
    double fallback;
  };

  HopRequest Shown() const {
    HopRequest request;
    for (const Ladder& ladder : ladders_) {
      request.costs.emplace_back(network_.id(ladder.arc),
                                 ladder.left.begin()->first);
    }
    return request;
  }

  void Rank(const Advice& advice, double expected_cost) {
    if (rule_.empty() || rule_.back().advice != advice) {
      if (!rule_.empty()) SetLimit(expected_cost);
      rule_.push_back({advice});
    }
    const auto taken = std::ranges::find(ladders_, advice.arc, &Ladder::arc);
    double chance = 1;
    for (const Ladder& ladder : ladders_) {
      chance *= ladder.arc == advice.arc ? ladder.left.begin()->second
                                         : ladder.chance;
    }
    rule_.back().chance += chance;
    ranked_ = taken == ladders_.end() || taken->left.size() == 1;
    if (ranked_) return;
    last_ = {static_cast<size_t>(taken - ladders_.begin()),
             taken->left.begin()->first, expected_cost};
    taken->chance -= taken->left.begin()->second;
    taken->left.erase(taken->left.begin());
  }

  // The arc last advised has lost to a rival. A policy that adds costs up would
  // change over where the two tie. If this one does not, the limit is the
  // dearest outcome that it took.
  void SetLimit(double rival) {
    const double refused = ladders_[last_.link].left.begin()->first;
    const double tie = last_.cost + (rival - last_.expected_cost);
    const double margin = 1e-5 * (std::abs(rival) + std::abs(tie));
    const double fallback = refused == kInfinity ? kInfinity : last_.cost;
    const bool between = tie - margin > last_.cost && tie + margin < refused;
    rule_.back().limit = between ? tie : fallback;
    if (!between) return;
    for (const bool under : {true, false}) {
      trials_.push_back({Shown(), rule_.size() - 1, under, fallback});
      trials_.back().request.costs[last_.link].second =
          under ? tie - margin : tie + margin;
    }
  }

  const Network& network_;
  std::vector<Ladder> ladders_;
  struct {
    size_t link = 0;
    double cost = 0;
    double expected_cost = 0;
  } last_;
  bool ranked_ = false;
  std::vector<Trial> trials_;
  Rule rule_;
};

}  // namespace

std::unique_ptr<Inquiry> RankOutcomes(const Network& network, NodeId node) {
  return std::make_unique<OutcomeRanking>(network, node);
}

}  // namespace recourse::view
