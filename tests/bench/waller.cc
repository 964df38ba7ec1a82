// The experiments of Waller and Ziliaskopoulos (2002), section 4.
#include <future>
#include <numeric>

#include "core/evaluation/statistics.h"
#include "core/network/generators/generators.h"
#include "core/solvers/solver.h"
#include "tests/bench/bench.h"
#include "tests/bench/plot.h"

namespace recourse::bench {
namespace {

constexpr int kNetworksAPoint = 200;

struct Experiment {
  std::string setting;
  std::vector<int> values;
  void (*set)(int value, RandomOptions& options);
};

// Over all origins.
absl::StatusOr<double> MeanCost(const Solver& solver, Method method) {
  RECOURSE_ASSIGN_OR_RETURN(const Solution solution,
                            solver.Solve({"0", Model::kRedraw, method}));
  const std::span<const double> values = solution.policy->values();
  return std::accumulate(values.begin(), values.end(), 0.0) /
         static_cast<double>(values.size() - 1);
}

// Adds the panel's point, and a row of the table.
absl::Status Measure(const Experiment& experiment, int value, Panel& panel) {
  std::vector<double> fixed(kNetworksAPoint);
  std::vector<double> best(kNetworksAPoint);
  std::vector<double> savings(kNetworksAPoint);
  const auto solve_every_other = [&](size_t first) -> absl::Status {
    for (size_t i = first; i < kNetworksAPoint; i += 2) {
      RandomOptions options = {.seed = i};
      experiment.set(value, options);
      RECOURSE_ASSIGN_OR_RETURN(const auto network, GenerateRandom(options));
      const Solver solver(network);
      RECOURSE_ASSIGN_OR_RETURN(fixed[i],
                                MeanCost(solver, Method::kFixedRoute));
      RECOURSE_ASSIGN_OR_RETURN(best[i], MeanCost(solver, Method::kExact));
      savings[i] = 100 * (1 - best[i] / fixed[i]);
    }
    return absl::OkStatus();
  };
  auto odd = std::async(std::launch::async, solve_every_other, 1);
  RECOURSE_RETURN_IF_ERROR(solve_every_other(0));
  RECOURSE_RETURN_IF_ERROR(odd.get());
  const Sampled saving = MeanOf(savings);
  Say("| {} | {} | {:.1f} | {:.1f} | {:.1f}% ± {:.1f} |\n",
      panel.points.empty() ? experiment.setting : "", value, MeanOf(fixed).mean,
      MeanOf(best).mean, saving.mean, saving.standard_error);
  panel.points.emplace_back(std::to_string(value), saving.mean);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<bool> Waller(const Data& /*data*/) {
  const std::vector<Experiment> experiments = {
      {"nodes",
       {10, 30, 100, 300, 1000, 3000},
       [](int value, RandomOptions& options) { options.nodes = value; }},
      {"greatest cost",
       {10, 100, 500, 2000},
       [](int value, RandomOptions& options) { options.max_cost = value; }},
      {"costs within 50 ±",
       {0, 10, 20, 30, 40, 49},
       [](int value, RandomOptions& options) {
         options.min_cost = 50 - value;
         options.max_cost = 50 + value;
       }},
      {"degree", {2, 4, 10, 20, 50}, [](int value, RandomOptions& options) {
         options.degree = value;
       }}};
  Say("| setting | value | fixed route | optimum | saving "
      "|\n|---|--:|--:|--:|--:|\n");
  std::vector<Panel> panels;
  for (const Experiment& experiment : experiments) {
    panels.push_back({experiment.setting});
    for (const int value : experiment.values)
      RECOURSE_RETURN_IF_ERROR(Measure(experiment, value, panels.back()));
  }
  RECOURSE_RETURN_IF_ERROR(WriteDoc(
      "waller.svg",
      Plot(panels,
           "Saving of the optimum under redraw against the fixed route")));
  return true;
}

}  // namespace recourse::bench
