// Live updates, rollbacks, matrices and load, on a real server.
#include <gmock/gmock.h>

#include <thread>

#include "client/load.h"
#include "tests/service/programs.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using Kind = ArcUpdate::Kind;
using nlohmann::json;
using testing::HasSubstr;

class Live : public testing::Test {
 protected:
  Live() { server_.Upload("fork", kFork); }

  Outcome Update(const Arguments& flags, const std::string& input = "") {
    return Cli(Arguments{"update", "fork"} + flags + server_.flag(), input);
  }
  double Value() {
    return Must(client_.Solve("fork", {{"t"}, "s"})).report.policy_cost;
  }
  std::string Advice() {
    return Must(client_.NextHop("fork", {}, {"t", "s", {{"s-t", 1}}})).step.arc;
  }

  Server server_{{"--keep-versions", "3"}};
  Client client_ = server_.client();
};

TEST_F(Live, AClosureHoldsAtOnceAndThroughACrashAndAnUpload) {
  EXPECT_EQ(Advice(), "s-t");
  EXPECT_EQ(Update({"--close", "s-t"}).out,
            "fork: version 2, after 1 update\n");
  EXPECT_EQ(Advice(), "s-a");
  server_.Stop(SIGKILL);
  server_.Start();
  EXPECT_EQ(Advice(), "s-a");
  EXPECT_EQ(Update({"--costs", "a-t=60s:0.5,3:0.5"}).code, 0);
  EXPECT_EQ(Value(), 4);
  server_.Upload("fork", kFork);
  EXPECT_EQ(Value(), 6);
  EXPECT_EQ(Update({"--open", "s-t"}).code, 0);
  EXPECT_EQ(Value(), 3.5);
}

TEST_F(Live, ABatchIsAllOrNothing) {
  const std::string feed = "arc,closed\ns-t,yes\nford,yes\n";
  const Outcome refused = Update({"-"}, feed);
  EXPECT_EQ(refused.code, 1);
  EXPECT_THAT(refused.err,
              HasSubstr("line 3: the network has no arc \"ford\""));
  EXPECT_EQ(Must(client_.GetNetwork("fork")).version, 1);
  EXPECT_EQ(Value(), 3.5);
  for (int i = 0; i < 2; ++i)
    EXPECT_EQ(
        Update({"-", "--skip-unknown-arcs", "--request-id", "once"}, feed).code,
        0);
  EXPECT_EQ(Must(client_.GetNetwork("fork")).version, 2);
  EXPECT_EQ(Value(), 6);
  EXPECT_TRUE(
      absl::IsAborted(client_.Update("fork", {}, {.etag = "1"}).status()));
}

TEST_F(Live, WarnsOfReadingsDatedInASpreadsheetsDays) {
  EXPECT_THAT(Update({"-"}, "arc,reading,time\ns-t,7,46035.33\n").err,
              HasSubstr("over a year ago"));
  EXPECT_EQ(
      Update({"-", "--clock", "46100"}, "arc,reading,time\ns-t,7,46035.33\n")
          .err,
      "");
}

TEST_F(Live, ABatchMaySpanManyMessages) {
  std::vector<ArcUpdate> updates(100'000,
                                 {"s-t", Kind::kOutcomes, {{1, 2, 3, 4, 5}}});
  updates.back().outcomes = {{5.5}};
  EXPECT_EQ(Must(client_.Update("fork", updates)).network.version, 2);
  server_.Stop(SIGKILL);
  server_.Start();
  Advice();
  EXPECT_EQ(Value(), 5.5);
}

TEST_F(Live, ASimulatorsClockEndsAClosureAndFadesAReading) {
  EXPECT_EQ(Update({"--clock", "2014-09-01T06:00:00Z", "--close", "s-t",
                    "--for", "10min"})
                .code,
            0);
  EXPECT_EQ(Update({"--reading", "a-t=20"}).code, 0);
  EXPECT_EQ(Value(), 22);
  server_.Stop();
  server_.Start();
  Advice();
  EXPECT_EQ(Update({"--clock", "2014-09-01T06:15:00Z"}).code, 0);
  EXPECT_EQ(Value(), 5);
  EXPECT_NEAR(Must(client_.Solve("fork", {{"t"}, "a"})).report.policy_cost, 12,
              0.8);
  EXPECT_EQ(Update({"--clock", "wall"}).code, 0);
  EXPECT_EQ(Value(), 3.5);
}

TEST_F(Live, TheServersOwnClockEndsAClosure) {
  Value();
  EXPECT_EQ(Update({"--close", "s-t", "--for", "300ms"}).code, 0);
  while (Advice() != "s-t")
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  EXPECT_EQ(Value(), 3.5);
}

TEST_F(Live, RollsBackToAKeptVersionOrUpload) {
  for (const char* cost : {"s-t=2", "s-t=3", "s-t=4", "s-t=5"})
    Update({"--costs", cost});
  server_.Upload("fork",
                 R"({"arcs": [{"from": "s", "to": "t", "costs": [99]}]})");
  std::vector<int64_t> kept;
  for (const VersionInfo& version : Must(client_.ListVersions("fork")))
    kept.push_back(version.version);
  EXPECT_THAT(kept, testing::ElementsAre(1, 4, 5, 6));
  EXPECT_TRUE(absl::IsNotFound(client_.RollBack("fork", 2).status()));
  EXPECT_EQ(
      CliJson(Arguments{"rollback", "fork", "4"} + server_.flag())["version"],
      7);
  EXPECT_EQ(Value(), 4);
  server_.Stop(SIGKILL);
  server_.Start();
  Advice();
  EXPECT_EQ(Value(), 4);
  Must(client_.RollBack("fork", 1));
  EXPECT_EQ(Value(), 3.5);
}

TEST_F(Live, CachedTablesAreRepairedAndTripsTakeUpTheChange) {
  server_.Upload("city", CityJson(30));
  const PolicySpec spec = {"899"};
  const HopAnswer first = Must(client_.NextHop(
      "city", {}, {.destination = "899", .at = "0", .route_ahead = 30}));
  const std::string shut = first.route_ahead.at(12).arc;
  Must(client_.Update("city", {{{shut, Kind::kClose}}}));
  PolicyInfo policy;
  while ((policy = Must(client_.ListPolicies("city")).at(0)).stale)
    std::this_thread::yield();
  EXPECT_TRUE(policy.repaired);
  EXPECT_EQ(policy.network_version, 2);
  HopAnswer answer = first;
  while (answer.action == Action::kGo) {
    EXPECT_NE(answer.step.arc, shut);
    answer = Must(client_.NextHop(
        "city", {}, {.at = answer.step.to, .token = answer.token}));
    EXPECT_FALSE(answer.stale);
  }
  EXPECT_EQ(answer.action, Action::kArrived);
  const TempFolder folder;
  const std::string file = folder.Write(
      "now.json", Cli(Arguments{"download", "city"} + server_.flag()).out);
  const Arguments flags = {"--from", "0",   "--from", "40",
                           "--to",   "899", "--to",   "5"};
  const json local = CliJson(Arguments{"matrix", file} + flags)["costs"];
  const json remote =
      CliJson(Arguments{"matrix", "city"} + flags + server_.flag())["costs"];
  for (const int i : {0, 1, 2, 3})
    EXPECT_NEAR(local[i / 2][i % 2], remote[i / 2][i % 2], 1e-9);
}

TEST_F(Live, NoAnswerFailsOrTakesAClosedArcWhileUpdatesPourIn) {
  const auto city = Must(GenerateCity({.size = 50}));
  server_.Upload("city", JsonOf(*city));
  std::jthread load([&] {
    const auto result = RunLoad(
        client_, "city", *city,
        {.spec = {.model = Model::kRedraw}, .rate = 2000, .seconds = 1.5});
    EXPECT_TRUE(result.ok()) << result.status();
  });
  const PolicySpec spec = {"2499", Model::kRedraw};
  for (int node = 100; node < 160; ++node) {
    const HopRequest request = {spec.destination, std::to_string(node)};
    const std::string arc =
        Must(client_.NextHop("city", spec, request)).step.arc;
    const uint32_t index =
        Must(client_.LookUp("city", spec, {{request.at}})).arcs.at(0);
    const std::string looked_up(
        city->id(city->links(city->FindNode(request.at))[index].arc));
    Must(client_.Update("city",
                        {{{arc, Kind::kClose}, {looked_up, Kind::kClose}}}));
    EXPECT_NE(Must(client_.NextHop("city", spec, request)).step.arc, arc);
    const LookedUp after = Must(client_.LookUp("city", spec, {{request.at}}));
    EXPECT_TRUE(after.actions.at(0) != Action::kGo ||
                after.arcs.at(0) != index);
    Must(client_.Update("city",
                        {{{arc, Kind::kOpen}, {looked_up, Kind::kOpen}}}));
  }
}

// No server reaches this rate, so most calls are still due when the time is up.
TEST_F(Live, LoadCountsTheCallsThatItCouldNotSend) {
  const json result = CliJson(Arguments{"load", "fork", "--to", "t", "--rate",
                                        "1000000", "--seconds", "0.4"} +
                              server_.flag());
  EXPECT_NEAR(result["calls"].get<double>() + result["unsent"].get<double>(),
              400'000, 4);
  EXPECT_GT(result["latency_seconds"]["99"], 0.2);
}

}  // namespace
}  // namespace recourse::test
