// Too much load at once, and some for long.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include "client/load.h"
#include "core/base/random.h"
#include "proto/convert.h"
#include "recourse/v1/routing_service.grpc.pb.h"
#include "tests/service/raw.h"
#include "tests/support/samples.h"
#include "tests/trials/trial.h"

namespace recourse::test {
namespace {

using Clock = std::chrono::steady_clock;

double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// Each seed is a policy of its own.
PolicySpec NewPolicy() {
  static std::atomic<uint64_t> seed = 0;
  return {.model = Model::kRedraw, .seed = ++seed};
}

// Asks for new policies at a steady rate, whether or not answers come.
std::map<grpc::StatusCode, int> Flood(const Server& server, double rate,
                                      double seconds) {
  struct Pending {
    grpc::ClientContext context;
    v1::NextHopResponse response;
    grpc::Status status;
    std::unique_ptr<grpc::ClientAsyncResponseReader<v1::NextHopResponse>> call;
  };
  v1::RoutingService::Stub stub(ChannelTo(server));
  grpc::CompletionQueue queue;
  std::map<grpc::StatusCode, int> ends;
  std::jthread collector([&] {
    bool ok = false;
    for (void* tag = nullptr; queue.Next(&tag, &ok);)
      ++ends[std::unique_ptr<Pending>(static_cast<Pending*>(tag))
                 ->status.error_code()];
  });
  const Clock::time_point start = Clock::now();
  for (int sent = 0; sent < rate * seconds; ++sent) {
    Sleep(sent / rate - SecondsSince(start));
    auto* one = new Pending;
    one->context.set_deadline(std::chrono::system_clock::now() +
                              std::chrono::seconds(10));
    one->call = stub.AsyncNextHop(
        &one->context, ToProto("city", NewPolicy(), {"7", "0"}), &queue);
    one->call->Finish(&one->response, &one->status, one);
  }
  queue.Shutdown();
  collector.join();
  return ends;
}

double SolvesASecond(const Client& client, double seconds) {
  int solves = 0;
  const Clock::time_point start = Clock::now();
  for (; SecondsSince(start) < seconds; ++solves)
    Must(client.NextHop("city", NewPolicy(), {"7", "0"}));
  return solves / SecondsSince(start);
}

TEST(Trial, TenTimesTheLoadIsShed) {
  const Server server({"--solver-threads", "1", "--cache-size", "16MiB",
                       "--max-queued-solves", IsLong() ? "100" : "8"});
#ifndef RECOURSE_SANITIZED
  // It counts the threads' stacks too, though they are hardly touched.
  const rlimit cap = {512 << 20, 512 << 20};
  ASSERT_EQ(prlimit(server.id(), RLIMIT_DATA, &cap, nullptr), 0);
#endif
  server.Upload("city", CityJson(IsLong() ? 100 : 50));
  // Were it refused even once, it would fail.
  const Client vehicle(server.address(),
                       {.routing_patience = absl::ZeroDuration()});
  const double seconds = IsLong() ? 60 : 2;
  SolvesASecond(vehicle, 0.1);
  const double capacity = SolvesASecond(vehicle, seconds / 6);

  auto flood = std::async(std::launch::async, Flood, std::cref(server),
                          10 * capacity, seconds);
  std::vector<double> waits;
  double peak = 0;
  while (flood.wait_for(std::chrono::milliseconds(100)) ==
         std::future_status::timeout) {
    const Clock::time_point start = Clock::now();
    EXPECT_EQ(vehicle.NextHop("city", NewPolicy(), {"9", "0"}).status(),
              absl::OkStatus());
    waits.push_back(SecondsSince(start));
    peak = std::max(peak, MebibytesOf(server));
  }
  auto ends = flood.get();
  EXPECT_GT(ends[grpc::OK], 0);
  EXPECT_GT(ends[grpc::UNAVAILABLE], 0);
  const int late = ends[grpc::DEADLINE_EXCEEDED];
  EXPECT_EQ(ends.size(), 3);
  Eventually("it has recovered", [&] {
    return server.Metric("recourse_queued_solves") +
               server.Metric("recourse_backlog_bytes") ==
           0;
  });
  std::ranges::sort(waits);
  Figure("{:.0f} solves a second before, and {:.0f} after", capacity,
         SolvesASecond(vehicle, seconds / 6));
  Figure(
      "of ten times that for {} s: {} served, {} shed, {} past their deadline; "
      "at most {:.0f} MiB",
      seconds, ends[grpc::OK], ends[grpc::UNAVAILABLE], late, peak);
  Figure(
      "another client's {} new destinations took {:.0f} ms at the median, and "
      "{:.0f} at most",
      waits.size(), 1000 * waits[waits.size() / 2], 1000 * waits.back());
}

TEST(Trial, Soak) {
  const Server server({"--cache-size", "4MiB"});
  const auto city = Must(GenerateCity({.size = 40}));
  const std::string file = JsonOf(*city);
  server.Upload("city", file);
  Random random(1);
  std::vector<double> memory;
  for (const auto start = Clock::now();
       memory.size() < 5 || SecondsSince(start) < (IsLong() ? 600 : 0);) {
    const Client client = server.client();
    Must(RunLoad(client, "city", *city,
                 {.spec = {.model = memory.size() % 2 == 0 ? Model::kRedraw
                                                           : Model::kPersistent,
                           .seed = random.Next()},
                  .rate = 500,
                  .seconds = 0.5,
                  .callers = 2,
                  .batch = memory.size() % 3 == 0 ? 50 : 1}));
    std::vector<ArcUpdate> readings;
    for (int i = 0; i < 20; ++i) {
      readings.push_back({.arc = std::string(city->id(
                              IdAt<ArcId>(random.Below(city->arc_count())))),
                          .kind = ArcUpdate::Kind::kReading,
                          .reading = 30,
                          .lifetime = 2});
    }
    Must(client.Update("city", readings));
    Must(client.OpenStream()->NextHop("city", {}, {"7", "0"}));
    EXPECT_FALSE(client.NextHop("city", {}, {"7", "nowhere"}).ok());
    if (memory.size() % 40 == 3) server.Upload("city", file);
    EXPECT_LE(server.Metric("recourse_cache_bytes"), 4 << 20);
    memory.push_back(MebibytesOf(server));
  }
  std::string fifths;
  std::vector<double> peaks;
  for (size_t part = 0, size = memory.size() / 5; part < 5; ++part) {
    peaks.push_back(
        std::ranges::max(std::span(memory).subspan(part * size, size)));
    fifths += fmt::format(" {:.1f}", peaks.back());
  }
  if (IsLong()) {
    EXPECT_LT(peaks[4], 1.1 * peaks[1]);
  }
  EXPECT_EQ(server.Metric("recourse_failed_solves_total"), 0);
  Figure(
      "{:.0f} decisions, {:.0f} solves and {} batches of updates; the most MiB "
      "in each fifth:{}",
      server.Metric("recourse_decisions_total"),
      server.Metric("recourse_solves_total"), memory.size(), fifths);
}

}  // namespace
}  // namespace recourse::test
