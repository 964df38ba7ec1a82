// The inner loop, on one node with arcs to the nodes "0", "1" and so on.
#include "core/solvers/graph/race.h"

#include <gtest/gtest.h>

#include "core/solvers/graph/layout.h"
#include "tests/core/driving.h"
#include "tests/reference/equations.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

struct Weighing {
  std::vector<double> weights;
  std::vector<double> margins;
  double cost;
  double giving_up;

  bool operator==(const Weighing&) const = default;
};

// Small whole numbers make many ties.
class Star {
 public:
  explicit Star(Random& random)
      : give_up_cost_(random.Chance(0.3) ? static_cast<double>(random.Below(20))
                                         : kInfinity) {
    // "twin" has the same arcs, and one more that stands for giving up.
    std::string arcs =
        fmt::format(R"({{"from": "twin", "to": "end", "costs": [{}]}})",
                    CostText(give_up_cost_));
    const size_t most_outcomes = 1 + random.Below(10);
    for (size_t left = 1 + random.Below(Runs::kMostRuns); left > 0; --left) {
      std::string costs = random.Chance(0.3) ? R"("inf", 5)" : "5";
      for (size_t more = random.Below(most_outcomes); more > 0; --more)
        costs += fmt::format(", {}", random.Below(12));
      const size_t head = random.Below(8);
      for (const char* tail : {"hub", "twin"})
        arcs += fmt::format(R"(, {{"from": "{}", "to": "{}", "costs": [{}]}})",
                            tail, head, costs);
    }
    layout_ = Must(Layout::Build(ParseNetwork(R"({"arcs": [)" + arcs + "]}"),
                                 Drawing::kArcsAlone));
    for (const NodeId node : network().nodes()) {
      const double value =
          random.Chance(0.2) ? kInfinity : static_cast<double>(random.Below(8));
      values_.push_back(network().id(node) == "end" ? 0 : value);
    }
  }

  double give_up_cost() const { return give_up_cost_; }

  double Reference() const {
    return reference::ExpectedMinimum(
        network(), network().links(network().FindNode("twin")), values_);
  }

  Backup Evaluate(Race::Width width) const {
    return Race(graph(), give_up_cost_, width).Evaluate(hub(), values_.data());
  }

  std::vector<double> AtHeads() const {
    std::vector<double> values;
    for (const Run& run : graph().runs()[hub()])
      values.push_back(values_[Index(run.head)]);
    return values;
  }

  // Giving up costs `shift` more, as the values may.
  Weighing Weigh(const std::vector<double>& values, Race::Width width,
                 double shift = 0) const {
    std::vector<double> weights(values.size());
    std::vector<double> margins(values.size());
    const auto [cost, giving_up] =
        Race(graph(), give_up_cost_ + shift, width)
            .Weigh(hub(), {values.data(), weights.data(), margins.data()});
    return {weights, margins, cost, giving_up};
  }

 private:
  static std::string CostText(double cost) {
    return cost == kInfinity ? R"("inf")" : fmt::format("{}", cost);
  }
  const Network& network() const { return layout_->network(); }
  const OptionGraph& graph() const { return layout_->graph(); }
  VertexId hub() const { return Places::Start(network().FindNode("hub")); }

  double give_up_cost_;
  std::shared_ptr<const Layout> layout_;
  std::vector<double> values_;
};

TEST(Race, GivesTheExpectedMinimumInTheSameBitsAtEitherWidth) {
  for (uint64_t seed = 0; seed < Rounds(2000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Star star(random);
    const Backup backup = star.Evaluate(Race::Width::kTwo);
    ASSERT_PRED3(Near, backup.value, star.Reference(), 1e-12);
    ASSERT_EQ(backup.value, star.Evaluate(Race::Widest()).value);
    ASSERT_EQ(backup.ceiling, star.Evaluate(Race::Widest()).ceiling);

    const std::vector<double> values = star.AtHeads();
    const Weighing weighing = star.Weigh(values, Race::Width::kTwo);
    ASSERT_EQ(weighing, star.Weigh(values, Race::Widest()));
    double total = weighing.cost;
    if (weighing.giving_up > 0)
      total += weighing.giving_up * star.give_up_cost();
    for (size_t run = 0; run < values.size(); ++run) {
      if (weighing.weights[run] > 0)
        total += weighing.weights[run] * values[run];
    }
    ASSERT_PRED3(Near, total, star.Reference(), 1e-12);
  }
}

TEST(Race, KeepsItsWeightsWithinTheMarginsAndBelowZero) {
  uint64_t moved = 0;
  for (uint64_t seed = 0; seed < Rounds(2000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Star star(random);
    std::vector<double> values = star.AtHeads();
    const Weighing before = star.Weigh(values, Race::Widest());
    for (size_t run = 0; run < values.size(); ++run) {
      const double fall = 0.99 * std::clamp(before.margins[run], 0.0, 50.0);
      if (fall > 0 && before.weights[run] > 0) ++moved;
      values[run] -= 10 + (random.Chance(0.5) ? fall : 0);
    }
    ASSERT_EQ(star.Weigh(values, Race::Widest(), -10).weights, before.weights);
  }
  EXPECT_GT(moved, Rounds(200));
}

}  // namespace
}  // namespace recourse::test
