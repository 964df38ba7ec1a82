#include "core/solvers/redraw/redraw_policy.h"

#include <algorithm>
#include <utility>

#include "core/solvers/graph/labels.h"
#include "core/solvers/table/table_policy.h"

namespace recourse {
namespace {

class RedrawPolicy final : public TablePolicy {
 public:
  RedrawPolicy(PolicySpec spec, Target target, RedrawTables tables)
      : TablePolicy(std::move(spec), std::move(target), std::move(tables.sure)),
        gap_(tables.gap),
        risky_(std::move(tables.risky)) {}

  absl::StatusOr<Estimate> Evaluate(
      NodeId origin, const Progress& /*progress*/) const override {
    const double value = values()[Index(origin)];
    const double lower = gap_ || value == kInfinity
                             ? (1 - gap_.value_or(0)) * value
                             : OptimisticBounds(target())[Index(origin)];
    return Estimate{value, lower, value};
  }

  absl::StatusOr<Survey> EvaluateAll(
      const Progress& /*progress*/) const override {
    return SurveyOf(gap_.has_value());
  }

  size_t ByteSize() const override {
    return TablePolicy::ByteSize() + (risky_ ? risky_->ByteSize() : 0);
  }

 private:
  Choice Choose(const Sight& sight) const override {
    const Choice sure = Best(table(), sight);
    if (sure.action != Action::kNoRoute || !risky_) return sure;
    Choice risky = Best(*risky_, sight);
    // Its price for being stranded is not an offer to give up.
    if (risky.action == Action::kGiveUp) return {};
    risky.expected_cost = kInfinity;
    return risky;
  }

  double Level(VertexId place) const override {
    return (risky_ ? *risky_ : table()).values[place];
  }

  // The least total, with ties broken towards the lowest rank.
  Choice Best(const Table& table, const Sight& sight) const {
    const auto inner = target().layout->graph().inner(sight.place);
    const auto states = std::ssize(sight.belief);
    const auto likeliest =
        std::ranges::max_element(sight.belief) - sight.belief.begin();
    const VertexId here = inner.empty() ? sight.place : inner[likeliest];

    VertexId after_waiting = sight.place;
    double wait = sight.wait_cost + table.values[sight.place];
    if (std::ssize(inner) > states) {
      after_waiting = inner[states + likeliest];
      wait = sight.wait_cost;
      for (int64_t state = 0; state < states; ++state) {
        if (sight.belief[state] == 0) continue;
        wait += sight.belief[state] * table.values[inner[states + state]];
      }
    }

    double least = std::min(table.give_up_cost, wait);
    for (const Move& move : sight.moves) {
      least = std::min(least, move.cost + table.values[move.head]);
    }
    if (least == kInfinity) return {};

    Choice best;
    uint64_t lowest = UINT64_MAX;
    const auto offer = [&](const Choice& choice, uint64_t rank) {
      if (rank >= lowest || !table.Ties(choice.expected_cost, least)) return;
      lowest = rank;
      best = choice;
    };
    // Giving up yields only to what makes progress.
    offer({.action = Action::kGiveUp, .expected_cost = table.give_up_cost},
          table.ranks[here]);
    for (const Move& move : sight.moves) {
      offer(Choice::Go(move, table.values[move.head]), table.ranks[move.head]);
    }
    offer({.action = Action::kWait, .expected_cost = wait},
          table.ranks[after_waiting]);
    return best;
  }

  std::optional<double> gap_;
  std::optional<Table> risky_;
};

}  // namespace

std::shared_ptr<const Policy> MakeRedrawPolicy(PolicySpec spec, Target target,
                                               RedrawTables tables) {
  return std::make_shared<RedrawPolicy>(std::move(spec), std::move(target),
                                        std::move(tables));
}

}  // namespace recourse
