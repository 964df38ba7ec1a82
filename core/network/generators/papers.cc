// The random networks of the papers' experiments.
#include <numeric>
#include <string>
#include <vector>

#include "core/base/random.h"
#include "core/base/status.h"
#include "core/network/generators/generators.h"
#include "core/network/network_builder.h"

namespace recourse {
namespace {

using Pairs = std::vector<std::pair<size_t, size_t>>;

absl::Status AddNumberedNodes(size_t count, NetworkBuilder& builder) {
  for (size_t node = 0; node < count; ++node) {
    RECOURSE_RETURN_IF_ERROR(builder.AddNode({.id = std::to_string(node)}));
  }
  return absl::OkStatus();
}

// Whether the arcs that have not failed lead from the first node to the last.
bool Connects(size_t nodes, const Pairs& arcs,
              const std::vector<bool>& failed) {
  std::vector<bool> reached(nodes);
  reached[0] = true;
  for (bool grew = true; grew;) {
    grew = false;
    for (size_t i = 0; i < arcs.size(); ++i) {
      const auto [from, to] = arcs[i];
      if (failed[i] || !reached[from] || reached[to]) continue;
      reached[to] = true;
      grew = true;
    }
  }
  return reached.back();
}

Pairs DrawArcs(const FailuresOptions& options, Random& random) {
  constexpr int kAttempts = 100;
  const size_t nodes = options.nodes;
  Pairs arcs;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    arcs.clear();
    for (size_t from = 0; from < nodes; ++from) {
      for (size_t to = 0; to < nodes; ++to) {
        if (from != to && random.Chance(options.density)) {
          arcs.emplace_back(from, to);
        }
      }
    }
    if (Connects(nodes, arcs, std::vector<bool>(arcs.size()))) break;
  }
  return arcs;
}

absl::StatusOr<ScenarioSpec> DrawScenario(const FailuresOptions& options,
                                          const Pairs& arcs, Random& random) {
  constexpr int kAttempts = 10'000;
  std::vector<bool> failed(arcs.size());
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    for (auto&& fails : failed) fails = random.Chance(options.failure);
    if (!Connects(options.nodes, arcs, failed)) continue;
    ScenarioSpec scenario;
    for (size_t i = 0; i < arcs.size(); ++i) {
      if (!failed[i]) continue;
      scenario.failed.push_back(
          fmt::format("{}-{}", arcs[i].first, arcs[i].second));
    }
    return scenario;
  }
  return Invalid(
      "none of {} scenarios left a route; raise the density, lower the chance "
      "of failure, or try another seed",
      kAttempts);
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Network>> GenerateRandom(
    const RandomOptions& options) {
  if (options.nodes < 2 || options.degree < 1 ||
      int64_t{options.nodes} * options.degree > 4 * kMostGeneratedNodes) {
    return Invalid(
        "expected 2 nodes or more, and from 1 arc a node to {} in all",
        4 * kMostGeneratedNodes);
  }
  if (options.outcomes < 1 || options.outcomes > 1000) {
    return Invalid("expected from 1 to 1000 outcomes");
  }
  if (options.min_cost < 0 || options.max_cost < options.min_cost) {
    return Invalid("expected 0 <= the least cost <= the greatest cost");
  }
  const size_t nodes = options.nodes;
  const size_t cost_range = size_t{1} + options.max_cost - options.min_cost;
  Random random(options.seed);
  std::vector<size_t> cycle(nodes);
  std::iota(cycle.begin(), cycle.end(), 0);
  for (size_t i = nodes - 1; i > 0; --i) {
    std::swap(cycle[i], cycle[random.Below(i + 1)]);
  }
  NetworkBuilder builder;
  RECOURSE_RETURN_IF_ERROR(AddNumberedNodes(nodes, builder));
  for (size_t i = 0; i < nodes * options.degree; ++i) {
    const size_t from = i < nodes ? i : random.Below(nodes);
    const size_t step = i < nodes ? 1 : 1 + random.Below(nodes - 1);
    ArcSpec arc = {.from = std::to_string(cycle[from]),
                   .to = std::to_string(cycle[(from + step) % nodes])};
    arc.costs.resize(1 + random.Below(options.outcomes));
    for (double& cost : arc.costs) {
      cost = static_cast<double>(options.min_cost + random.Below(cost_range));
    }
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(std::move(arc)));
  }
  RECOURSE_ASSIGN_OR_RETURN(BuiltNetwork built, std::move(builder).Build());
  return std::move(built.network);
}

absl::StatusOr<std::shared_ptr<const Network>> GenerateFailures(
    const FailuresOptions& options) {
  if (options.nodes < 2 || options.nodes > 500 || options.scenarios < 1 ||
      options.scenarios > 1000) {
    return Invalid("expected 2 to 500 nodes, and 1 to 1000 scenarios");
  }
  const size_t nodes = options.nodes;
  Random random(options.seed);
  NetworkBuilder builder;
  RECOURSE_RETURN_IF_ERROR(AddNumberedNodes(nodes, builder));
  const Pairs arcs = DrawArcs(options, random);
  for (const auto& [from, to] : arcs) {
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(
        {.from = std::to_string(from),
         .to = std::to_string(to),
         .costs = {static_cast<double>(1 + random.Below(100))}}));
  }
  for (int i = 0; i < options.scenarios; ++i) {
    RECOURSE_ASSIGN_OR_RETURN(ScenarioSpec scenario,
                              DrawScenario(options, arcs, random));
    builder.AddScenario(std::move(scenario));
  }
  RECOURSE_ASSIGN_OR_RETURN(BuiltNetwork built, std::move(builder).Build());
  return std::move(built.network);
}

}  // namespace recourse
