#include "core/solvers/papers/acyclic.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/redraw/tie_ranks.h"

namespace recourse {
namespace {

// The places, each after all that it leads to.
absl::StatusOr<std::vector<VertexId>> OrderPlaces(const Target& target) {
  const Layout& layout = *target.layout;
  const OptionGraph& graph = layout.graph();
  const auto places = Ids<VertexId>(0, layout.places().size());
  const auto for_each_user = [&](VertexId head, const auto& visit) {
    for (const Predecessor& before : graph.predecessors(head)) {
      if (before.arc != kNo<ArcId> && !target.IsEnd(before.tail))
        visit(graph.place_of(before.tail));
    }
  };
  IdVector<VertexId, size_t> unsolved(places.size());
  for (const VertexId head : places)
    for_each_user(head, [&](VertexId tail) { ++unsolved[tail]; });
  std::vector<VertexId> order;
  for (const VertexId place : places) {
    if (unsolved[place] == 0) order.push_back(place);
  }
  for (size_t i = 0; i < order.size(); ++i) {
    for_each_user(order[i], [&](VertexId tail) {
      if (--unsolved[tail] == 0) order.push_back(tail);
    });
  }
  for (const VertexId place : places) {
    if (unsolved[place] == 0) continue;
    return Invalid(
        "this method needs a network without cycles, and node {} leads to one; "
        "use the "
        "method \"exact\"",
        Quote(layout.network().id(layout.places().node(place))));
  }
  return order;
}

absl::StatusOr<StateValues> SolveNode(const WaitProblem& problem,
                                      Method method) {
  if (method == Method::kSuccessiveApproximation)
    return ApproximateSuccessively(problem);
  if (method == Method::kClosedForm ||
      (method == Method::kAcyclic && problem.go.size() == 2)) {
    return SolveTwoStates(problem);
  }
  return IterateColours(problem);
}

// Whether a vehicle may wait there for arcs that are drawn alone.
bool WaitsWithoutStates(const Layout& layout, VertexId place) {
  return layout.drawing() == Drawing::kNodesJointly &&
         layout.network().wait_cost(layout.places().node(place)) < kInfinity &&
         layout.graph().inner(place).empty() &&
         std::ranges::any_of(
             layout.graph().options(place),
             [](const Option& option) { return option.coin != CoinId::kSure; });
}

absl::Status SolvePlace(const Target& target, Method method, VertexId place,
                        Expectation& expectation, Values& values) {
  const Layout& layout = *target.layout;
  const OptionGraph& graph = layout.graph();
  const NodeId node = layout.places().node(place);
  const auto inner = graph.inner(place);
  StateValues states;
  if (WaitsWithoutStates(layout, place)) {
    return Invalid(
        "this method waits only at nodes with states; use the method "
        "\"exact\"");
  }
  if (!inner.empty() && layout.network().wait_cost(node) < kInfinity) {
    RECOURSE_ASSIGN_OR_RETURN(
        states, SolveNode(WaitProblemAt(target, place, values), method));
  }
  for (int64_t i = 0; i < std::ssize(inner); ++i) {
    values[inner[i]] = i < std::ssize(states)
                           ? states[i]
                           : expectation.Evaluate(inner[i], values).value;
  }
  values[place] = expectation.Evaluate(place, values).value;
  return absl::OkStatus();
}

}  // namespace

bool SuitsOnePass(const Target& target) {
  return OrderPlaces(target).ok() &&
         std::ranges::none_of(Ids<VertexId>(0, target.layout->places().size()),
                              [&](VertexId place) {
                                return WaitsWithoutStates(*target.layout,
                                                          place);
                              });
}

WaitProblem WaitProblemAt(const Target& target, VertexId place,
                          const Values& values) {
  const Network& network = target.layout->network();
  const OptionGraph& graph = target.layout->graph();
  const NodeId node = target.layout->places().node(place);
  const std::span<const double> arrival = network.joint_probabilities(node);
  const Matrix* chain = network.joint_transitions(node);
  WaitProblem problem = {
      StateValues(arrival.size(), target.give_up_cost),
      chain != nullptr
          ? *chain
          : Matrix(arrival.size(), {arrival.begin(), arrival.end()}),
      network.wait_cost(node)};
  for (int64_t state = 0; state < std::ssize(arrival); ++state) {
    const std::span<const Option> options =
        graph.options(graph.inner(place)[state]);
    // The last is to wait.
    for (const Option& option : options.first(options.size() - 1)) {
      problem.go[state] =
          std::min(problem.go[state], option.cost + values[option.head]);
    }
  }
  return problem;
}

absl::StatusOr<RedrawTables> SolveAcyclic(const Target& target, Method method,
                                          const Progress& progress) {
  const Layout& layout = *target.layout;
  RECOURSE_ASSIGN_OR_RETURN(const std::vector<VertexId> order,
                            OrderPlaces(target));
  Values values(layout.graph().size(), kInfinity);
  Expectation expectation(layout.graph(), target.give_up_cost);
  for (size_t i = 0; i < order.size(); ++i) {
    const VertexId place = order[i];
    if (target.IsEnd(place)) values[place] = 0;
    if (target.IsEnd(place) || layout.places().IsGate(place)) continue;
    if (const absl::Status status =
            SolvePlace(target, method, place, expectation, values);
        !status.ok()) {
      return At(
          "node " + Quote(layout.network().id(layout.places().node(place))),
          status);
    }
    if (i % 1024 != 0 && layout.graph().inner(place).size() < 32) continue;
    RECOURSE_RETURN_IF_ERROR(progress.Report(
        static_cast<double>(i) / static_cast<double>(order.size())));
  }
  const double gap = method == Method::kSuccessiveApproximation ? 1e-9 : 0;
  return RedrawTables{RankTies(target, std::move(values)), gap};
}

}  // namespace recourse
