#include "core/solvers/papers/commit.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/network/network_builder.h"
#include "core/solvers/papers/waiting.h"
#include "core/solvers/redraw/optimum.h"
#include "core/solvers/redraw/redraw_policy.h"
#include "core/solvers/table/sight.h"
#include "core/solvers/table/wrapped_policy.h"

namespace recourse {
namespace {

// The network without waiting, in which an arc costs what waiting for it alone
// would.
absl::StatusOr<BuiltNetwork> WithWaitsPriced(const Network& network) {
  NetworkBuilder builder;
  for (const NodeId node : network.nodes()) {
    NodeSpec spec = SpecOf(network, node);
    spec.wait_cost = kInfinity;
    if (const NodeStates* states = network.states(node))
      spec.states = {states->probabilities};
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(std::move(spec)));
  }
  for (const ArcId arc : network.arcs()) {
    ArcSpec spec = SpecOf(network, arc);
    const NodeId from = network.from(arc);
    const NodeStates* states = network.states(from);
    if (states != nullptr && spec.costs.size() > 1 &&
        network.wait_cost(from) < kInfinity) {
      spec.costs =
          IterateColours({spec.costs,
                          states->transitions.empty()
                              ? Matrix(spec.costs.size(), states->probabilities)
                              : states->transitions,
                          network.wait_cost(from)});
    }
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(std::move(spec)));
  }
  for (const auto& [first, second] : network.forbidden_turns()) {
    builder.AddForbiddenTurn(std::string(network.id(first)),
                             std::string(network.id(second)));
  }
  return std::move(builder).Build();
}

class CommitPolicy final : public WrappedPolicy {
 public:
  using WrappedPolicy::WrappedPolicy;

  std::span<const double> values() const override { return inner().values(); }

  DecisionOr Decide(Trip& trip, const Observation& observation,
                    const DecideOptions& options) const override {
    const NodeId at = observation.at;
    const ArcId committed = std::exchange(trip.committed, kNo<ArcId>);
    if (network().states(at) == nullptr ||
        network().wait_cost(at) == kInfinity) {
      return inner().Decide(trip, observation, options);
    }
    Sight sight = Look(*target().layout, Memory(*target().layout, spec(), trip),
                       observation);
    const size_t state =
        std::ranges::max_element(sight.belief) - sight.belief.begin();
    // What is off the model is passed on as it is. Otherwise, the other arcs
    // are hidden from a vehicle that has committed.
    if (sight.off_model) return inner().Decide(trip, observation, options);
    RECOURSE_ASSIGN_OR_RETURN(
        std::optional<Decision> decision,
        inner().Decide(
            trip, {.at = at, .came_by = observation.came_by, .state = state},
            options));
    if (!decision) return decision;
    const auto move = std::ranges::find(
        sight.moves, committed, [](const Move& m) { return m.link.arc; });
    if (trip.at == at && move != sight.moves.end()) {
      *decision = {Action::kGo, move->link,
                   Priced(committed, state) + values()[Index(move->link.head)]};
    }
    decision->off_model = false;
    decision->alternatives.clear();
    const ArcId arc = decision->link.arc;
    if (decision->action != Action::kGo ||
        Priced(arc, state) == network().CostInState(arc, state)) {
      return decision;
    }
    trip.committed = arc;
    trip.belief.assign(sight.belief.begin(), sight.belief.end());
    return Decision{.action = Action::kWait,
                    .expected_cost = decision->expected_cost};
  }

 private:
  double Priced(ArcId arc, size_t state) const {
    return inner().network().CostInState(arc, state);
  }
};

}  // namespace

absl::StatusOr<std::shared_ptr<const Policy>> SolveCommit(
    const PolicySpec& spec, const Target& target, const Progress& progress) {
  const Network& network = target.layout->network();
  if (!network.scenarios().empty()) {
    return Invalid(
        "the method \"commit\" takes no scenarios; use the method \"exact\"");
  }
  RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork priced,
                            WithWaitsPriced(network));
  Target plain = target;
  RECOURSE_ASSIGN_OR_RETURN(
      plain.layout, Layout::Build(priced.network, Drawing::kNodesJointly));
  RECOURSE_ASSIGN_OR_RETURN(RedrawTables tables, SolveOptimum(plain, progress));
  return std::make_shared<CommitPolicy>(
      spec, target, MakeRedrawPolicy(spec, plain, std::move(tables)));
}

}  // namespace recourse
