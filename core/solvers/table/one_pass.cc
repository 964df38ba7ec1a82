#include "core/solvers/table/one_pass.h"

#include <algorithm>
#include <utility>

#include "core/base/status.h"
#include "core/solvers/forward/forward.h"
#include "core/solvers/graph/corrected_labels.h"
#include "core/solvers/graph/labels.h"
#include "core/solvers/table/table_policy.h"

namespace recourse {
namespace {

Labels FixedRouteLabels(const Target& target) {
  Labels labels = MeanLabels(target);
  CapValues(target, labels.values);
  return labels;
}

class OnePassPolicy : public TablePolicy {
 public:
  OnePassPolicy(PolicySpec spec, const Target& target, Table table)
      : TablePolicy(std::move(spec), target, std::move(table)) {}
  OnePassPolicy(PolicySpec spec, const Target& target, Labels labels)
      : OnePassPolicy(std::move(spec), target,
                      Table::Of(std::move(labels), target.give_up_cost)) {}

  absl::StatusOr<Estimate> Evaluate(NodeId origin,
                                    const Progress& /*progress*/) const final {
    return EstimateAt(Index(origin), OptimisticBounds(target()), UpperBounds());
  }

  absl::StatusOr<Survey> EvaluateAll(const Progress& /*progress*/) const final {
    const std::vector<double> lower = OptimisticBounds(target());
    const std::vector<double> upper = UpperBounds();
    return SurveyOf(std::ranges::all_of(network().nodes(), [&](NodeId node) {
      return EstimateAt(Index(node), lower, upper).exact();
    }));
  }

 protected:
  bool Descends(const Sight& sight, const Move& move) const {
    return table().ranks[move.head] < table().ranks[sight.place];
  }

  // `cost(option, arc)` is what it counts an option as.
  template <typename Cost>
  Preference PreferDescending(const Cost& cost) const {
    return [this, cost](VertexId tail, const Option& option, ArcId arc) {
      const VertexId place = target().layout->graph().place_of(tail);
      const bool descends = arc != kNo<ArcId> &&
                            table().ranks[option.head] < table().ranks[place];
      return descends ? cost(option, arc) + table().values[option.head]
                      : kInfinity;
    };
  }

  // The descending move with the least `cost(move)` plus value, or giving up.
  // Its expected cost is that sum.
  template <typename Cost>
  Choice BestDescending(const Sight& sight, const Cost& cost) const {
    Choice best;
    for (const Move& move : sight.moves) {
      const double total =
          cost(move) + LandingOf(*target().layout, table(), move).value;
      if (Descends(sight, move) && total < best.expected_cost) {
        best = {Action::kGo, move, total};
      }
    }
    if (best.expected_cost <= table().give_up_cost) return best;
    return {.action = Action::kGiveUp, .expected_cost = table().give_up_cost};
  }

 private:
  double Level(VertexId place) const final { return table().ranks[place]; }

  // A forbidden turn can bring a vehicle back to a node. Where costs stay, a
  // label that takes them as drawn anew is then only an estimate.
  std::vector<double> UpperBounds() const {
    if (DrawsAnew(spec().model) || network().forbidden_turns().empty()) {
      return {values().begin(), values().end()};
    }
    return FixedRouteLabels(target()).values;
  }

  Estimate EstimateAt(size_t node, const std::vector<double>& lower,
                      const std::vector<double>& upper) const {
    return {values()[node], std::min(lower[node], upper[node]), upper[node]};
  }
};

class ForwardPolicy final : public OnePassPolicy {
 public:
  using OnePassPolicy::OnePassPolicy;

  std::shared_ptr<const Policy> Repaired(
      const Target& target, std::span<const VertexId> changed) const override {
    std::optional<Table> repaired = RepairForward(target, table(), changed);
    if (!repaired) return nullptr;
    return std::make_shared<ForwardPolicy>(spec(), target,
                                           *std::move(repaired));
  }

 private:
  Choice Choose(const Sight& sight) const override {
    const Choice best =
        BestDescending(sight, [](const Move& move) { return move.cost; });
    if (!sight.off_model || best.expected_cost <= WorstForeseen(sight)) {
      return best;
    }
    // The way down is worse than the model allows, so going back may pay.
    for (const Move& move : sight.moves) {
      if (move.cost + table().values[move.head] < best.expected_cost) return {};
    }
    return best;
  }

  Preference preference() const override {
    return PreferDescending(
        [](const Option& option, ArcId) { return option.cost; });
  }

  double WorstForeseen(const Sight& sight) const {
    return BestDescending(sight,
                          [&](const Move& move) {
                            const auto costs = network().costs(move.link.arc);
                            const auto odds =
                                network().probabilities(move.link.arc);
                            double worst = 0;
                            for (size_t k = 0; k < costs.size(); ++k) {
                              if (odds[k] > 0)
                                worst = std::max(worst, costs[k]);
                            }
                            return worst;
                          })
        .expected_cost;
  }
};

class FixedRoutePolicy final : public OnePassPolicy {
 public:
  using OnePassPolicy::OnePassPolicy;

 private:
  Choice Choose(const Sight& sight) const override {
    const Choice best = BestDescending(sight, [&](const Move& move) {
      return target().layout->mean(move.link.arc);
    });
    if (best.action != Action::kGo) return best;
    if (best.move.cost == kInfinity) return {};
    return Choice::Go(best.move, table().values[best.move.head]);
  }

  Preference preference() const override {
    return PreferDescending([this](const Option&, ArcId arc) {
      return target().layout->mean(arc);
    });
  }
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Policy>> SolveForward(
    PolicySpec spec, const Target& target, const Progress& progress) {
  if (target.layout->has_negative_costs()) {
    return InField(
        "method", Invalid("\"forward\" takes no negative cost; use \"exact\""));
  }
  spec.method = Method::kForward;
  RECOURSE_ASSIGN_OR_RETURN(Labels labels, ForwardLabels(target, progress));
  return std::make_shared<ForwardPolicy>(std::move(spec), target,
                                         std::move(labels));
}

absl::StatusOr<std::shared_ptr<const Policy>> SolveFixedRoute(
    PolicySpec spec, const Target& target) {
  const auto mean = [&](const Predecessor& before) {
    return MeanLength(*target.layout, before);
  };
  std::optional<Labels> labels = target.layout->has_negative_costs()
                                     ? CorrectedLabels(target, mean)
                                     : FixedRouteLabels(target);
  if (!labels) {
    return Invalid(
        "the cost is unbounded: a cycle has a negative mean cost; the method "
        "\"exact\" names its nodes");
  }
  spec.method = Method::kFixedRoute;
  return std::make_shared<FixedRoutePolicy>(std::move(spec), target,
                                            *std::move(labels));
}

std::shared_ptr<const Policy> LeadOnMeans(const PolicySpec& spec,
                                          const Target& target) {
  const Target unsplit = target.Unsplit();
  Labels labels = ShortestLabels(unsplit, [&](const Predecessor& before) {
    return std::max(0.0, MeanLength(*unsplit.layout, before));
  });
  CapValues(unsplit, labels.values);
  return std::make_shared<FixedRoutePolicy>(spec, unsplit, std::move(labels));
}

}  // namespace recourse
