// Table 1 of Fajardo and Waller (2012).
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/network/generators/generators.h"
#include "core/solvers/solver.h"
#include "tests/bench/bench.h"

namespace recourse::bench {
namespace {

constexpr int kNetworks = 30;

// The paper's main recursion: nothing is remembered, and nothing is pruned.
// Scenarios are equally likely, and a set of them is a word of bits.
class PlainRecursion {
 public:
  explicit PlainRecursion(const Network& network)
      : network_(network), holds_(network.arc_count(), UINT32_MAX) {
    for (size_t i = 0; i < network.scenarios().size(); ++i) {
      for (const ArcId arc : network.scenarios()[i].failed) {
        holds_[arc] &= ~(1U << i);
      }
    }
  }

  // Nothing if it takes over `calls` calls.
  std::optional<double> Solve(int64_t calls) {
    calls_left_ = calls;
    const double value =
        Value(NodeId{0}, (1U << network_.scenarios().size()) - 1);
    return calls_left_ < 0 ? std::nullopt : std::optional(value);
  }

 private:
  double Value(NodeId from, uint32_t set) {
    const size_t nodes = network_.node_count();
    if (Index(from) == nodes - 1 || --calls_left_ < 0) return 0;
    IdVector<NodeId, double> distances(nodes, kInfinity);
    std::vector<NodeId> open = {from};
    distances[from] = 0;
    double best = kInfinity;
    while (!open.empty()) {
      const auto nearest = std::ranges::min_element(
          open, {}, [&](NodeId node) { return distances[node]; });
      const NodeId node = *nearest;
      open.erase(nearest);
      if (Index(node) == nodes - 1) {
        best = std::min(best, distances[node]);
        continue;
      }
      for (const auto& [arc, head] : network_.links(node)) {
        const double cost = distances[node] + network_.costs(arc)[0];
        const uint32_t held = set & holds_[arc];
        if (held == set) {
          if (distances[head] == kInfinity) open.push_back(head);
          distances[head] = std::min(distances[head], cost);
        } else if (held != 0) {
          const double share = 1.0 * std::popcount(held) / std::popcount(set);
          best =
              std::min(best, cost + share * Value(head, held) +
                                 (1 - share) * Value(NodeId{0}, set & ~held));
        }
      }
    }
    return best;
  }

  const Network& network_;
  IdVector<ArcId, uint32_t> holds_;
  int64_t calls_left_ = 0;
};

// With all its preparation in `seconds`.
absl::StatusOr<Estimate> Solve(const std::shared_ptr<const Network>& network,
                               Method method, std::optional<int> depth = {}) {
  absl::StatusOr<Estimate> estimate;
  const double seconds = Seconds([&] {
    const auto solution = Solver(network).Solve(
        {.destination = std::to_string(network->node_count() - 1),
         .method = method,
         .depth = depth});
    estimate = solution.ok() ? solution->policy->Evaluate(NodeId{0}, {})
                             : solution.status();
  });
  if (estimate.ok()) estimate->seconds = seconds;
  return estimate;
}

absl::StatusOr<bool> PrintGaps(FailuresOptions options) {
  double slowest = 0;
  double total = 0;
  std::array<double, 5> gaps = {};
  for (options.seed = 1; options.seed <= kNetworks; ++options.seed) {
    RECOURSE_ASSIGN_OR_RETURN(const auto network, GenerateFailures(options));
    RECOURSE_ASSIGN_OR_RETURN(const Estimate exact,
                              Solve(network, Method::kExact));
    slowest = std::max(slowest, exact.seconds);
    total += exact.seconds;
    for (int depth = 0; depth < std::ssize(gaps); ++depth) {
      RECOURSE_ASSIGN_OR_RETURN(const Estimate hybrid,
                                Solve(network, Method::kHybrid, depth));
      gaps[depth] +=
          std::max(0.0, hybrid.expected_cost / exact.expected_cost - 1);
    }
  }
  Say("| {} | {} | {} | {:.2f} | {:.2f} |", options.failure, options.nodes,
      options.scenarios, 1000 * total / kNetworks, 1000 * slowest);
  for (const double gap : gaps) Say(" {:.2f}% |", 100 * gap / kNetworks);
  Say("\n");
  return slowest < 1;
}

// Adds scenarios until the recursion no longer finishes all the networks.
absl::StatusOr<bool> RaceThePlainRecursion(double failure) {
  constexpr int64_t kMostCalls = 20'000'000;
  std::string row;
  double ratio = 0;
  for (FailuresOptions options = {.scenarios = 2, .failure = failure};
       options.scenarios < 32; ++options.scenarios) {
    double plain = 0;
    double ours = 0;
    for (options.seed = 1; options.seed <= kNetworks; ++options.seed) {
      RECOURSE_ASSIGN_OR_RETURN(const auto network, GenerateFailures(options));
      std::optional<double> value;
      plain +=
          Seconds([&] { value = PlainRecursion(*network).Solve(kMostCalls); });
      if (!value) break;
      RECOURSE_ASSIGN_OR_RETURN(const Estimate exact,
                                Solve(network, Method::kExact));
      if (std::abs(*value - exact.expected_cost) > 1e-9 * *value) {
        return absl::InternalError("the plain recursion gives another value");
      }
      ours += exact.seconds;
    }
    if (options.seed <= kNetworks) break;
    ratio = plain / ours;
    row = fmt::format("| {} | {} | {:.2f} | {:.4f} | {:.0f} |\n", failure,
                      options.scenarios, plain, ours, ratio);
  }
  Say("{}", row);
  return ratio >= 100;
}

}  // namespace

// The paper's links "exist" with probability 0.2. Its times suggest that they
// may have failed with that probability instead, so both readings are run.
absl::StatusOr<bool> LinkFailures(const Data& /*data*/) {
  Say("| failure | nodes | scenarios | `exact`, mean ms | slowest ms | "
      "`partition` | "
      "depth 1 | 2 | 3 | 4 |\n|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n");
  bool met = true;
  for (const double failure : {0.8, 0.2}) {
    for (const auto& [nodes, scenarios] :
         {std::pair{25, 10}, {25, 15}, {50, 5}}) {
      RECOURSE_ASSIGN_OR_RETURN(
          const bool quick,
          PrintGaps(
              {.nodes = nodes, .scenarios = scenarios, .failure = failure}));
      met = met && quick;
    }
  }
  Say("\n| failure | scenarios | plain recursion, s | `exact`, s | times "
      "faster |\n"
      "|--:|--:|--:|--:|--:|\n");
  for (const double failure : {0.8, 0.2}) {
    RECOURSE_ASSIGN_OR_RETURN(const bool faster,
                              RaceThePlainRecursion(failure));
    met = met && faster;
  }
  return met;
}

}  // namespace recourse::bench
