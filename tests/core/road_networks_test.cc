// Real networks. These tests are skipped where the public data is absent.
#include <gtest/gtest.h>

#include <algorithm>

#include "core/base/random.h"
#include "core/evaluation/statistics.h"
#include "core/formats/import.h"
#include "tests/core/driving.h"
#include "tests/reference/equations.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace recourse::test {
namespace {

struct Roads {
  std::string name;
  size_t links;
};

void PrintTo(const Roads& roads, std::ostream* out) { *out << roads.name; }

class RoadNetwork : public testing::TestWithParam<Roads> {
 protected:
  void SetUp() override {
    const auto path = DataPath("tntp/" + GetParam().name + "_net.tntp");
    if (!path) GTEST_SKIP() << "the public data is absent";
    network_ = Must(ImportNetworkFile(
                        *path, {Must(ParseSpread("1:0.6,1.5:0.3,3:0.1"))}))
                   .network;
  }

  std::shared_ptr<const Policy> Solve(Model model,
                                      Method method = Method::kAuto) const {
    return SolvePolicy(
        network_, {std::string(network_->id(kDestination)), model, method});
  }

  std::vector<Link> AllowedLinks(NodeId node) const {
    std::vector<Link> links;
    for (const Link& link : network_->links(node)) {
      if (network_->through(link.head) || link.head == kDestination) {
        links.push_back(link);
      }
    }
    return links;
  }

  // `forward` takes such a bargain wherever it may use the arc at all.
  std::vector<Link> ForwardLinks(const Policy& policy, NodeId node) const {
    std::vector<Link> links = AllowedLinks(node);
    std::erase_if(links, [&](const Link& link) {
      const std::string arc(network_->id(link.arc));
      const auto answer = AnswerHopQuickly(
          policy,
          {.at = std::string(network_->id(node)), .costs = {{arc, -1e9}}});
      return !answer || Must(*answer).step.arc != arc;
    });
    return links;
  }

  static constexpr NodeId kDestination{10};
  std::shared_ptr<const Network> network_;
};

TEST_P(RoadNetwork, SatisfiesTheEquationsAtEveryNode) {
  EXPECT_EQ(network_->arc_count(), GetParam().links);
  const auto redraw = Solve(Model::kRedraw);
  const auto forward = Solve(Model::kPersistent);
  const auto fixed = Solve(Model::kPersistent, Method::kFixedRoute);
  EXPECT_TRUE(Must(redraw->EvaluateAll({})).exact);
  size_t finite = 0;
  for (const NodeId node : network_->nodes()) {
    if (node == kDestination) continue;
    const size_t i = Index(node);
    const std::vector<Link> links = AllowedLinks(node);
    double shortest = kInfinity;
    for (const Link& link : links) {
      shortest = std::min(
          shortest,
          reference::ExpectedMinimum(*network_, {&link, 1}, fixed->values()));
    }
    ASSERT_PRED3(Near, fixed->values()[i], shortest, 1e-9) << i;
    ASSERT_PRED3(Near, redraw->values()[i],
                 reference::ExpectedMinimum(*network_, links, redraw->values()),
                 1e-6)
        << i;
    ASSERT_PRED3(
        Near, forward->values()[i],
        reference::ExpectedMinimum(*network_, ForwardLinks(*forward, node),
                                   forward->values()),
        1e-9)
        << i;
    ASSERT_LE(redraw->values()[i], forward->values()[i] * (1 + 1e-6)) << i;
    ASSERT_LE(forward->values()[i], shortest * (1 + 1e-9)) << i;
    if (shortest < kInfinity) ++finite;
  }
  EXPECT_GT(finite, network_->node_count() / 2);
}

// The equations have false solutions on cycles of zero cost; this rules them
// out.
TEST_P(RoadNetwork, EveryVehicleArrivesAtThePredictedCost) {
  for (const Model model : {Model::kRedraw, Model::kPersistent}) {
    const auto policy = Solve(model);
    Random random(1);
    SimulationOptions options = {.max_steps = 10'000};
    while (options.origins.size() < 300) {
      const size_t node = random.Below(network_->node_count());
      if (policy->values()[node] == kInfinity) continue;
      options.origins.push_back(IdAt<NodeId>(node));
    }
    const auto trips =
        Must(Simulate(*network_, policy->spec(), AdvisorOf(*policy), options));
    std::vector<double> errors;
    for (size_t i = 0; i < trips.size(); ++i) {
      ASSERT_EQ(trips[i].end, Action::kArrived) << NameOf(model);
      errors.push_back(trips[i].cost -
                       policy->values()[Index(options.origins[i])]);
    }
    const Sampled error = MeanOf(errors);
    EXPECT_NEAR(error.mean, 0, 4 * error.standard_error) << NameOf(model);
  }
}

INSTANTIATE_TEST_SUITE_P(Tntp, RoadNetwork,
                         testing::ValuesIn(std::vector<Roads>{
                             {"Anaheim", 914},
                             {"Austin", 18961},
                             {"Barcelona", 2522},
                             {"ChicagoRegional", 39018},
                             {"ChicagoSketch", 2950},
                             {"Hessen-Asym", 6674},
                             {"Philadelphia", 40003},
                             {"SiouxFalls", 76},
                             {"Sydney", 75379},
                             {"friedrichshain-center", 523},
                             {"munich", 1872}}),
                         [](const auto& roads) {
                           return roads.param.name.substr(
                               0, roads.param.name.find('-'));
                         });

}  // namespace
}  // namespace recourse::test
