// The figures on which the runbook's sizing rule rests.
#include <gtest/gtest.h>

#include "client/load.h"
#include "core/base/random.h"
#include "tests/service/programs.h"
#include "tests/support/samples.h"
#include "tests/trials/trial.h"

namespace recourse::test {
namespace {

// Processor time, which other programs on the machine hardly disturb.
double ServerSecondsOf(const Server& server,
                       const std::function<void()>& work) {
  const double before = server.Metric("process_cpu_seconds_total");
  work();
  return server.Metric("process_cpu_seconds_total") - before;
}

TEST(Trial, SizeOfALargeNetwork) {
  constexpr int kTables = 10;
  const auto city = Must(GenerateCity({.size = IsLong() ? 1000 : 20}));
  Server server;
  server.Upload("city", JsonOf(*city));
  server.Stop(SIGKILL);
  server.Start();
  Figure("{} nodes and {} arcs: read from the store in {:.1f} s, {:.0f} MiB",
         city->node_count(), city->arc_count(),
         server.Metric("process_cpu_seconds_total"), MebibytesOf(server));
  const Client client = server.client();
  Random random(1);
  const auto solve = [&](Model model, int count) {
    return ServerSecondsOf(
               server,
               [&] {
                 for (int i = 0; i < count; ++i)
                   Must(client.NextHop(
                       "city", {.model = model},
                       {std::to_string(random.Below(city->node_count())),
                        "0"}));
               }) /
           count;
  };
  const double first = solve(Model::kPersistent, 1);
  Figure("the first table: {:.2f} s, and {:.0f} MiB in all", first,
         MebibytesOf(server));
  const double later = solve(Model::kPersistent, kTables - 1);
  Figure("each further one: {:.2f} s, {:.1f} MiB", later,
         server.Metric("recourse_cache_bytes") / kTables / (1 << 20));
  std::vector<ArcUpdate> readings;
  for (int i = 0; i < 100; ++i) {
    const ArcId arc = IdAt<ArcId>(random.Below(city->arc_count()));
    readings.push_back({std::string(city->id(arc)),
                        ArcUpdate::Kind::kOutcomes,
                        {{3 * city->costs(arc)[0]}}});
  }
  const double repairs = ServerSecondsOf(server, [&] {
    Must(client.Update("city", readings));
    Eventually("all are repaired",
               [&] { return server.Metric("recourse_stale_tables") == 0; });
  });
  EXPECT_EQ(server.Metric("recourse_cache_policies"), kTables);
  Figure("100 updates, with {} tables: {:.2f} s, and {:.0f} MiB in all",
         kTables, repairs, MebibytesOf(server));
  solve(Model::kRedraw, 1);
  Figure("a table under redraw: {:.2f} s", solve(Model::kRedraw, 2));
}

TEST(Trial, SizeOfAFleet) {
  const auto city = Must(GenerateCity({.size = IsLong() ? 100 : 10}));
  const Server server;
  server.Upload("city", JsonOf(*city));
  const Client client = server.client();
  Must(client.NextHop("city", {}, {"7", "0"}));
  const double before = MebibytesOf(server);
  std::vector<std::unique_ptr<HopStream>> streams(IsLong() ? 2000 : 20);
  for (auto& stream : streams) {
    stream = server.client().OpenStream();
    Must(stream->NextHop("city", {}, {"7", "0"}));
  }
  EXPECT_EQ(server.Metric("recourse_streams"), streams.size());
  Figure("a connection with a stream: {:.0f} KiB",
         1024 * (MebibytesOf(server) - before) /
             static_cast<double>(streams.size()));
  for (const int batch : {1, 1000}) {
    LoadResult load;
    const double seconds = ServerSecondsOf(server, [&] {
      load = Must(RunLoad(client, "city", *city,
                          {.spec = {"7"},
                           .rate = 0,
                           .seconds = IsLong() ? 10 : 0.2,
                           .batch = batch}));
    });
    Figure("a decision, {} to a call: {:.1f} µs", batch,
           1e6 * seconds / static_cast<double>(load.decisions));
  }
}

}  // namespace
}  // namespace recourse::test
