// `redraw` beside what a general tool for Markov decision processes would do.
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <CoinPackedMatrix.hpp>
#include <cmath>

#include "core/solvers/solver.h"
#include "tests/bench/networks.h"

namespace recourse::bench {
namespace {

// Every joint outcome of a node's arcs. Node 0 is the destination.
struct Stage {
  std::vector<int> heads;
  std::vector<double> probabilities = {1};
  std::vector<double> costs;  // For each outcome, one for each head.
};

std::vector<Stage> ListStages(const Network& network) {
  std::vector<Stage> stages(network.node_count());
  for (const NodeId node : Ids<NodeId>(1, network.node_count())) {
    Stage& stage = stages[Index(node)];
    for (const Link& link : network.links(node)) {
      const Stage shorter = std::exchange(stage, {stage.heads, {}});
      stage.heads.push_back(static_cast<int>(Index(link.head)));
      for (size_t i = 0; i < shorter.probabilities.size(); ++i) {
        for (size_t k = 0; k < network.costs(link.arc).size(); ++k) {
          stage.probabilities.push_back(shorter.probabilities[i] *
                                        network.probabilities(link.arc)[k]);
          std::ranges::copy(
              std::span(shorter.costs)
                  .subspan(i * shorter.heads.size(), shorter.heads.size()),
              std::back_inserter(stage.costs));
          stage.costs.push_back(network.costs(link.arc)[k]);
        }
      }
    }
  }
  return stages;
}

double WorstError(std::span<const double> values,
                  std::span<const double> truth) {
  double error = 0;
  for (size_t i = 1; i < truth.size(); ++i)
    error = std::max(error, std::abs(values[i] / truth[i] - 1));
  return error;
}

// In place and outwards from the destination, and told when it is near enough.
void IterateValues(const std::vector<Stage>& stages,
                   std::span<const double> truth) {
  std::vector<double> values(stages.size());
  while (WorstError(values, truth) > kExactness) {
    for (size_t node = 1; node < stages.size(); ++node) {
      const double* cost = stages[node].costs.data();
      double value = 0;
      for (const double probability : stages[node].probabilities) {
        double least = kInfinity;
        for (const int head : stages[node].heads)
          least = std::min(least, *cost++ + values[head]);
        value += probability * least;
      }
      values[node] = value;
    }
  }
}

// Maximises the values, where v(i) ≤ Σ p u(i, outcome) and u ≤ cost + v(head).
absl::StatusOr<double> BestClpSeconds(const std::vector<Stage>& stages,
                                      std::span<const double> truth) {
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> entries;
  std::vector<double> limits(stages.size());
  const auto add = [&](size_t row, size_t column, double entry) {
    rows.push_back(static_cast<int>(row));
    columns.push_back(static_cast<int>(column));
    entries.push_back(entry);
  };
  std::vector<double> objective(stages.size(), -1);
  for (size_t node = 0; node < stages.size(); ++node) {
    add(node, node, 1);
    const double* cost = stages[node].costs.data();
    for (size_t i = 0; node > 0 && i < stages[node].probabilities.size(); ++i) {
      add(node, objective.size(), -stages[node].probabilities[i]);
      for (const int head : stages[node].heads) {
        add(limits.size(), objective.size(), 1);
        add(limits.size(), head, -1);
        limits.push_back(*cost++);
      }
      objective.push_back(0);
    }
  }
  const CoinPackedMatrix matrix(true, rows.data(), columns.data(),
                                entries.data(),
                                static_cast<int>(entries.size()));
  double best = kInfinity;
  for (const auto method :
       {ClpSolve::useDual, ClpSolve::usePrimal, ClpSolve::automatic}) {
    ClpSimplex model;
    model.setLogLevel(0);
    model.loadProblem(matrix, nullptr, nullptr, objective.data(), nullptr,
                      limits.data());
    ClpSolve options;
    options.setSolveType(method);
    const double seconds = Seconds([&] { model.initialSolve(options); });
    if (WorstError({model.getColSolution(), truth.size()}, truth) < 1e-4)
      best = std::min(best, seconds);
  }
  if (best == kInfinity)
    return absl::InternalError("Clp does not find the same values");
  return best;
}

}  // namespace

absl::StatusOr<bool> GeneralTools(const Data& /*data*/) {
  Targets targets;
  Say("| tool | grid | costs | its time, ms | over `redraw` (≥ 100) "
      "|\n|---|---|---|--:|--:|\n");
  for (const int side : {100, 10}) {
    for (const auto& [name, spread] :
         {std::pair{"mild", Mild()}, {"heavy", Heavy()}}) {
      RECOURSE_ASSIGN_OR_RETURN(const auto grid,
                                Source{.side = side}.Load(spread));
      const Solver solver(grid);
      RECOURSE_ASSIGN_OR_RETURN(const Solution solution,
                                solver.Solve({"0", Model::kRedraw}));
      const double ours = BestSeconds(
          5, [&] { solver.Solve({"0", Model::kRedraw}).IgnoreError(); });
      const std::vector<Stage> stages = ListStages(*grid);
      const std::span<const double> truth = solution.policy->values();
      RECOURSE_ASSIGN_OR_RETURN(
          const double theirs,
          side == 100 ? BestSeconds(3, [&] { IterateValues(stages, truth); })
                      : BestClpSeconds(stages, truth));
      Say("| {0} | {1} × {1} | {2} | {3:.0f} | {4} |\n",
          side == 100 ? "value iteration" : "Clp", side, name, 1000 * theirs,
          targets.AtLeast(theirs / ours, 100));
    }
  }
  return targets.met();
}

}  // namespace recourse::bench
