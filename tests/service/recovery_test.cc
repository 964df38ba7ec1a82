// Servers that are stopped, killed and started again.
#include <gmock/gmock.h>

#include <thread>

#include "core/evaluation/statistics.h"
#include "core/formats/import.h"
#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

// Kills the server when every vehicle is ten arcs into its trip.
void CrossThroughACrash(const Network& network, const std::string& origin,
                        const PolicySpec& spec) {
  Server server;
  server.Upload("roads", JsonOf(network));
  const Client client = server.client();
  const Report report = Must(client.Solve("roads", {spec, origin})).report;
  int rounds = 0;
  const Advisor advisor = [&](std::span<const HopRequest> requests) {
    std::vector<HopRequest> asked(requests.begin(), requests.end());
    if (++rounds > 1) {
      for (HopRequest& request : asked) request.destination.clear();
    }
    if (rounds == 10) {
      EXPECT_EQ(asked.size(), 1000);
      EXPECT_EQ(server.Stop(SIGKILL), -SIGKILL);
      server.Start();
    }
    std::vector<HopAnswer> answers;
    for (auto& result : Must(client.NextHops("roads", spec, asked))) {
      answers.push_back(Must(std::move(result)));
    }
    return answers;
  };
  const FleetStatistics fleet = Summarize(Must(Simulate(
      network, report.spec, advisor,
      {.origins = std::vector<NodeId>(1000, network.FindNode(origin))})));
  EXPECT_GT(rounds, 20);
  ASSERT_EQ(fleet.arrived, 1000);
  EXPECT_NEAR(fleet.completed->cost.mean, report.policy_cost,
              4 * fleet.completed->cost.standard_error);
}

TEST(Recovery, AFleetCrossesACityThroughACrash) {
  CrossThroughACrash(*ParseNetwork(CityJson(20)), "0", {.destination = "399"});
}

TEST(Recovery, AFleetCrossesChicagoThroughACrash) {
  const auto path = DataPath("tntp/ChicagoRegional_net.tntp");
  if (!path) GTEST_SKIP() << "the public data is absent";
  const BuiltNetwork chicago = Must(ImportNetworkFile(
      *path, {.spread = Must(ParseSpread("1:0.6,1.5:0.3,3:0.1"))}));
  for (const Model model : {Model::kPersistent, Model::kRedraw}) {
    CrossThroughACrash(*chicago.network, "1", {"1700", model});
  }
}

TEST(Recovery, PinsOutliveARestartAndANewVersion) {
  Server server;
  server.Upload("fork", kFork);
  const Client client = server.client();
  const std::string id = Must(client.Pin("fork", {.destination = "t"})).id;
  Must(client.Solve("fork", {{.destination = "a"}}));
  EXPECT_EQ(Must(client.ListPolicies("fork")).size(), 2);
  server.Stop(SIGKILL);
  server.Start();
  server.Upload("fork", kFork);
  const PolicyInfo policy = Must(server.client().AwaitPolicy("fork", id));
  EXPECT_EQ(policy.state, PolicyInfo::State::kReady);
  EXPECT_EQ(policy.network_version, 2);
  EXPECT_EQ(Must(server.client().ListPolicies("fork")).size(), 1);
}

TEST(Recovery, SigtermEndsOpenStreamsAndExitsWithZero) {
  Server server({"--drain-timeout", "1000"});
  server.Upload("fork", kFork);
  const auto stream =
      Client(server.address(), {.routing_patience = absl::ZeroDuration()})
          .OpenStream();
  const HopRequest request = {.destination = "t", .at = "s"};
  Must(stream->NextHop("fork", {}, request));
  std::jthread stopper([&] { EXPECT_EQ(server.Stop(), 0); });
  absl::Status status;
  while (status.ok()) status = stream->NextHop("fork", {}, request).status();
  EXPECT_THAT(status.ToString(), HasSubstr(server.address()));
}

TEST(Recovery, ASecondServerSharesNeitherThePortNorTheStore) {
  const TempFolder folder;
  const Server server({}, folder.Path("store.db"));
  const Outcome port = RunProgram(
      "recourse-server",
      {"--listen", server.address(), "--store", folder.Path("other.db")});
  EXPECT_EQ(port.code, 1);
  EXPECT_THAT(port.err, HasSubstr("in use"));
  const Outcome store =
      RunProgram("recourse-server",
                 {"--listen", "127.0.0.1:0", "--store", server.store()});
  EXPECT_EQ(store.code, 1);
  EXPECT_THAT(store.err, HasSubstr("another server"));
  EXPECT_EQ(RunProgram("recourse-server", {"--listen", "50051"}).code, 2);
}

}  // namespace
}  // namespace recourse::test
