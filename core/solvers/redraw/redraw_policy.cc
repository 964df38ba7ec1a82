#include "core/solvers/redraw/redraw_policy.h"

#include <algorithm>
#include <utility>

#include "core/solvers/graph/labels.h"
#include "core/solvers/redraw/repair.h"
#include "core/solvers/table/table_policy.h"

namespace recourse {
namespace {

class RedrawPolicy final : public TablePolicy {
 public:
  RedrawPolicy(PolicySpec spec, Target target, RedrawTables tables)
      : TablePolicy(std::move(spec), std::move(target), std::move(tables.sure)),
        gap_(tables.gap),
        floor_(tables.floor),
        excess_(tables.excess),
        risky_(std::move(tables.risky)) {}

  absl::StatusOr<Estimate> Evaluate(
      NodeId origin, const Progress& /*progress*/) const override {
    const double value = values()[Index(origin)];
    if (value == kInfinity || origin == target().destination)
      return Estimate{value, value, value};
    const double lower = gap_ ? value - *gap_ * (value - floor_)
                              : OptimisticBounds(target())[Index(origin)];
    return Estimate{value, lower, value + excess_ * value};
  }

  absl::StatusOr<Survey> EvaluateAll(
      const Progress& /*progress*/) const override {
    return SurveyOf(gap_.has_value());
  }

  std::shared_ptr<const Policy> Repaired(
      const Target& target, std::span<const VertexId> changed) const override {
    const OptionGraph& before = this->target().layout->graph();
    if (spec().method != Method::kExact || !gap_ ||
        before.has_negative_costs() ||
        (before.has_closures() && target.give_up_cost == kInfinity)) {
      return nullptr;
    }
    std::optional<RedrawTables> repaired =
        RepairRedraw(target, table(), changed);
    if (!repaired) return nullptr;
    return MakeRedrawPolicy(spec(), target, *std::move(repaired));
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

  Preference preference() const override { return ByValue(table()); }

  double WaitTotal(const Sight& sight) const override {
    return WaitTotal(table(), sight);
  }

  double WaitTotal(const Table& table, const Sight& sight) const {
    const auto inner = target().layout->graph().inner(sight.place);
    const auto states = std::ssize(sight.belief);
    if (std::ssize(inner) <= states)
      return sight.wait_cost + table.values[sight.place];
    double wait = sight.wait_cost;
    for (int64_t state = 0; state < states; ++state) {
      if (sight.belief[state] == 0) continue;
      wait += sight.belief[state] * table.values[inner[states + state]];
    }
    return wait;
  }

  // The least total, with ties broken towards the lowest rank.
  Choice Best(const Table& table, const Sight& sight) const {
    const Layout& layout = *target().layout;
    const auto inner = layout.graph().inner(sight.place);
    const auto states = std::ssize(sight.belief);
    const auto likeliest =
        std::ranges::max_element(sight.belief) - sight.belief.begin();
    const VertexId here = inner.empty() ? sight.place : inner[likeliest];
    const VertexId after_waiting =
        std::ssize(inner) > states ? inner[states + likeliest] : sight.place;
    const double wait = WaitTotal(table, sight);

    double least = std::min(table.give_up_cost, wait);
    for (const Move& move : sight.moves) {
      least = std::min(least, move.cost + LandingOf(layout, table, move).value);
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
          table.give_up_rank(here));
    for (const Move& move : sight.moves) {
      const Landing landing = LandingOf(layout, table, move);
      offer(Choice::Go(move, landing.value), landing.rank);
    }
    offer({.action = Action::kWait, .expected_cost = wait},
          table.rank(after_waiting));
    return best;
  }

  std::optional<double> gap_;
  double floor_;
  double excess_;
  std::optional<Table> risky_;
};

}  // namespace

std::shared_ptr<const Policy> MakeRedrawPolicy(PolicySpec spec, Target target,
                                               RedrawTables tables) {
  return std::make_shared<RedrawPolicy>(std::move(spec), std::move(target),
                                        std::move(tables));
}

}  // namespace recourse
