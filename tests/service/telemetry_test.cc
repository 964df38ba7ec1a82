#include <gmock/gmock.h>

#include "core/base/text.h"
#include "proto/convert.h"
#include "tests/service/raw.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

TEST(Telemetry, MetricsCountWhatHappened) {
  const Server server;
  server.Upload("fork", kFork);
  const Client client = server.client();
  Must(client.NextHop("fork", {}, {"t", "s"}));
  Must(client.NextHop("fork", {}, {"t", "s", {{"s-t", 77}}}));
  EXPECT_FALSE(client.NextHop("fork", {}, {"t", "nowhere"}).ok());
  EXPECT_EQ(
      server.Metric(R"(recourse_requests_total{code="OK",method="NextHop"})"),
      2);
  EXPECT_EQ(
      server.Metric(R"(recourse_request_seconds_count{method="NextHop"})"), 3);
  EXPECT_EQ(server.Metric("recourse_decisions_total"), 2);
  EXPECT_EQ(server.Metric("recourse_off_model_decisions_total"), 1);
  EXPECT_EQ(server.Metric("recourse_solves_total"), 1);
  EXPECT_EQ(server.Metric("recourse_cache_misses_total"), 1);
  EXPECT_GT(server.Metric("recourse_cache_bytes"), 0);
  EXPECT_THAT(server.Fetch("/../store.db"), HasSubstr(" 404 "));
}

TEST(Telemetry, EachLineOfTheLogIsJsonAndAFailureHasItsRequestId) {
  const Server server;
  server.Upload("fork", kFork);
  grpc::ClientContext context;
  context.AddMetadata("x-request-id", R"(van "7")");
  CallByName(ChannelTo(server), context, "/recourse.v1.RoutingService/NextHop",
             ToProto("fork", {}, {"t", "\"}\n{\"forged"}));
  EXPECT_EQ(context.GetServerTrailingMetadata().find("x-request-id")->second,
            R"(van "7")");
  std::map<std::string, nlohmann::json> by_method;
  const std::string log = server.Log();
  for (const std::string_view line : Split(Trim(log), '\n')) {
    const auto entry = nlohmann::json::parse(line);
    by_method[entry.value("method", "")] = entry;
  }
  EXPECT_EQ(by_method["NextHop"]["request_id"], R"(van "7")");
  EXPECT_EQ(by_method["NextHop"]["code"], "NOT_FOUND");
  EXPECT_EQ(by_method["UploadNetwork"]["network"], "fork");
}

TEST(Telemetry, ReadinessWaitsForPins) {
  Server server({"--solver-threads", "1"});
  server.Upload("city", CityJson(40));
  const Client client = server.client();
  for (int node = 0; node < 40; ++node)
    Must(client.Pin("city", {std::to_string(node), Model::kRedraw}));
  EXPECT_THAT(server.Fetch("/readyz"), HasSubstr(" 200 "));
  server.Stop(SIGKILL);
  server.Start();
  EXPECT_THAT(server.Fetch("/healthz"), HasSubstr(" 200 "));
  Eventually("it is ready", [&] {
    return server.Fetch("/readyz").ends_with("\nready\n") ||
           client.CheckHealth().ok();
  });
  EXPECT_EQ(server.Metric("recourse_solves_total"), 40);
}

TEST(Telemetry, FlagsComeFromTheEnvironmentToo) {
  const TempFolder folder;
  Process server("/usr/bin/env",
                 {"RECOURSE_LISTEN=127.0.0.1:0", "RECOURSE_MAX_ARCS=2",
                  "RECOURSE_STORE=" + folder.Path("unused.db"), RECOURSE_SERVER,
                  "--store", folder.Path("used.db")});
  EXPECT_THAT(Client(server.AwaitLog("listening on "))
                  .Upload("fork", FileOf(kFork))
                  .status()
                  .ToString(),
              HasSubstr("at most 2 arcs"));
  EXPECT_FALSE(std::filesystem::exists(folder.Path("unused.db")));
  EXPECT_EQ(
      RunProgram("/usr/bin/env", {"RECOURSE_MAX_ARCS=many", RECOURSE_SERVER})
          .code,
      2);
}

}  // namespace
}  // namespace recourse::test
