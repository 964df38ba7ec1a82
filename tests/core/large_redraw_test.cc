// `redraw` on networks of more than one window of sweeps.
#include <gtest/gtest.h>

#include "tests/core/driving.h"
#include "tests/reference/equations.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

// A street grid in which some arcs are free, close, or are seldom cheap. Those
// towards node 0 never close.
std::shared_ptr<const Network> AwkwardGrid(Random& random, int width,
                                           int height) {
  const double free = random.Chance(0.5) ? 0.15 : 0;
  const double closing = random.Chance(0.5) ? 0.2 : 0;
  std::string arcs;
  const auto add = [&](int from, int to) {
    const size_t cost = 1 + random.Below(9);
    std::string outcomes =
        fmt::format("[{}, {}, {}]", cost, 2 * cost, 10 * cost);
    if (random.Chance(free)) {
      outcomes = random.Chance(0.5) ? "[0]" : "[0, 7]";
    } else if (to > from && random.Chance(closing)) {
      outcomes = R"([1, "inf"])";
    } else if (random.Chance(0.1)) {
      outcomes = R"([1, 300], "probabilities": [0.125, 0.875])";
    }
    arcs += fmt::format(R"({}{{"from": "{}", "to": "{}", "costs": {}}})",
                        arcs.empty() ? "" : ",", from, to, outcomes);
  };
  for (int node = 0; node < width * height; ++node) {
    for (const int next :
         {node % width == width - 1 ? -1 : node + 1, node + width}) {
      if (next < 0 || next >= width * height) continue;
      add(node, next);
      add(next, node);
    }
  }
  return ParseNetwork(R"({"arcs": [)" + arcs + "]}");
}

// From above, so that free cycles lead to no false solution.
std::vector<double> IteratedFromAbove(const Network& network,
                                      NodeId destination) {
  std::vector<double> values(network.node_count(), kInfinity);
  values[Index(destination)] = 0;
  for (bool fell = true; fell;) {
    fell = false;
    for (const NodeId node : network.nodes()) {
      const double value =
          reference::ExpectedMinimum(network, network.links(node), values);
      fell |= value < (1 - 1e-10) * values[Index(node)];
      values[Index(node)] = std::min(values[Index(node)], value);
    }
  }
  return values;
}

TEST(LargeRedraw, HasTheOptimumWithinItsBounds) {
  for (uint64_t seed = 0; seed < Rounds(10); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto network = AwkwardGrid(random, 8, 90);
    const auto policy = SolvePolicy(network, {"0", Model::kRedraw});
    const std::vector<double> optimum =
        IteratedFromAbove(*network, network->FindNode("0"));
    for (const NodeId node : network->nodes()) {
      const Estimate estimate = Must(policy->Evaluate(node, {}));
      ASSERT_TRUE(estimate.exact());
      ASSERT_LE(estimate.lower_bound, optimum[Index(node)] * (1 + 1e-12));
      ASSERT_GE(estimate.upper_bound, optimum[Index(node)] * (1 - 1e-7));
    }
  }
}

}  // namespace
}  // namespace recourse::test
