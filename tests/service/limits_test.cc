#include <gmock/gmock.h>

#include <list>

#include "core/formats/gzip.h"
#include "proto/convert.h"
#include "recourse/v1/routing_service.grpc.pb.h"
#include "tests/service/raw.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using testing::HasSubstr;

template <typename T>
std::string CauseOf(const absl::StatusOr<T>& result) {
  return result.status().ToString();
}

TEST(Limits, ANetworkAtALimitIsTakenAndOnePastItIsRefusedByName) {
  const std::string file =
      R"({"scenarios": [{"id": "dry"}, {"id": "wet"}], "arcs": [
      {"from": "a", "to": "b", "costs": [1, 2]}, {"from": "b", "to": "c", "costs": [3]}]})";
  for (const auto& [limit, size] :
       {std::pair<std::string, size_t>{"max-nodes", 3},
        {"max-arcs", 2},
        {"max-outcomes", 3},
        {"max-scenarios", 2},
        {"max-nesting", 5},
        {"max-upload-size", file.size()}}) {
    Server({"--" + limit, std::to_string(size)}).Upload("n", file);
    const Server server({"--" + limit, std::to_string(size - 1)});
    EXPECT_THAT(CauseOf(server.client().Upload("n", Gzipped(FileOf(file)))),
                HasSubstr(limit));
  }
}

TEST(Limits, RequestsPastALimitAreRefusedByName) {
  const Server server({"--max-batch", "2", "--max-update-batch", "1",
                       "--max-token-size", "100", "--max-streams", "2"});
  server.Upload("fork", kFork);
  const Client client = server.client();
  const std::vector<HopRequest> hops(3, {"t", "s"});
  Must(client.NextHops("fork", {}, std::span(hops).first(2)));
  EXPECT_THAT(CauseOf(client.NextHops("fork", {}, hops)),
              HasSubstr("max-batch"));
  EXPECT_THAT(
      CauseOf(client.Update("fork", std::vector<ArcUpdate>(2, {"s-t"}))),
      HasSubstr("max-update-batch"));
  EXPECT_THAT(CauseOf(client.NextHop(
                  "fork", {}, {.at = "s", .token = std::string(101, 'x')})),
              HasSubstr("max-token-size"));
  std::array streams = {client.OpenStream(), client.OpenStream(),
                        client.OpenStream()};
  for (const int i : {0, 1}) Must(streams[i]->NextHop("fork", {}, hops[0]));
  EXPECT_THAT(CauseOf(streams[2]->NextHop("fork", {}, hops[0])),
              HasSubstr("max-streams"));
  streams[0].reset();
  Eventually("its place is free",
             [&] { return streams[2]->NextHop("fork", {}, hops[0]).ok(); });
}

TEST(Limits, ASolvePastItsTimeOrMemoryFailsAlone) {
  const std::string city = CityJson(60);
  for (const auto& [limit, size] :
       {std::pair<std::string, std::string>{"solve-memory", "200kB"},
        {"solve-timeout", "0"}}) {
    const Server server({"--" + limit, size});
    server.Upload("city", city);
    server.Upload("fork", kFork);
    EXPECT_THAT(CauseOf(server.client().NextHop(
                    "city", {.model = Model::kRedraw}, {"1", "0"})),
                HasSubstr(limit));
    EXPECT_EQ(server.client().NextHop("fork", {}, {"t", "s"}).ok(),
              limit == "solve-memory");
  }
}

// It would search for hours.
HopRequest CostlyHop(int destination) {
  return {std::to_string(destination), "0"};
}
const PolicySpec kCostly = {.method = Method::kSearch,
                            .budget = int64_t{1} << 45};

TEST(Limits, CostlySearchesStarveNoOtherAndStopAtTheirDeadline) {
  const Server server({"--solver-threads", "1"});
  server.Upload("city", CityJson(20));
  std::vector<HopRequest> hops;
  for (int i = 0; i < 20; ++i) hops.push_back(CostlyHop(399 - i));
  grpc::ClientContext context;
  v1::BatchNextHopRequest batch;
  for (const HopRequest& hop : hops)
    *batch.add_requests() = ToProto("city", kCostly, hop);
  auto greedy = std::async(std::launch::async, [&] {
    return CallByName(ChannelTo(server), context,
                      "/recourse.v1.RoutingService/BatchNextHop", batch);
  });
  Eventually("it searches",
             [&] { return server.Metric("recourse_solves_total") == 20; });
  const Client other = server.client();
  EXPECT_TRUE(other
                  .NextHop("city", {.method = Method::kSearch, .budget = 1000},
                           CostlyHop(21))
                  .ok());
  EXPECT_EQ(greedy.wait_for(std::chrono::seconds(0)),
            std::future_status::timeout);
  context.TryCancel();
  EXPECT_TRUE(absl::IsDeadlineExceeded(
      Client(server.address(), {.timeout = absl::Milliseconds(200)})
          .NextHop("city", kCostly, hops[0])
          .status()));
  // A request holds its share until its search has stopped.
  Eventually("all work has stopped",
             [&] { return server.Metric("recourse_backlog_bytes") == 0; });
}

TEST(Limits, AShedRequestIsRepeatedByTheClient) {
  const Server server({"--solver-threads", "1", "--max-queued-solves", "4"});
  server.Upload("city", CityJson(30));
  std::vector<HopRequest> hops;
  for (int i = 1; i <= 60; ++i) hops.push_back({std::to_string(i), "0"});
  const Client impatient(server.address(),
                         {.routing_patience = absl::ZeroDuration()});
  EXPECT_THAT(Must(impatient.NextHops("city", {.model = Model::kRedraw}, hops)),
              testing::Contains(testing::ResultOf(
                  CauseOf<HopAnswer>, HasSubstr("max-queued-solves"))));
  hops.resize(15);
  for (const auto& answer : Must(server.client().NextHops("city", {}, hops)))
    EXPECT_EQ(answer.status(), absl::OkStatus());
}

TEST(Limits, AnswersThatAreNotReadAreBounded) {
  const Server server({"--max-backlog", "4MiB"});
  server.Upload("city", CityJson(30));
  const HopRequest hop = {.destination = "899", .at = "0", .route_ahead = 60};
  Must(server.client().NextHop("city", {}, hop));
  v1::BatchNextHopRequest batch;
  for (int i = 0; i < 300; ++i)
    *batch.add_requests() = ToProto("city", {}, hop);
  grpc::ChannelArguments narrow;
  narrow.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  narrow.SetInt(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 1024);
  // As streams, these calls can be left without reading.
  struct Idle {
    grpc::ClientContext context;
    std::unique_ptr<grpc::ClientReader<v1::BatchNextHopResponse>> reader;
  };
  const auto channel = ChannelTo(server, narrow);
  const grpc::internal::RpcMethod method(
      "/recourse.v1.RoutingService/BatchNextHop",
      grpc::internal::RpcMethod::SERVER_STREAMING);
  std::list<Idle> calls(20);
  for (Idle& call : calls) {
    call.reader.reset(
        grpc::internal::ClientReaderFactory<v1::BatchNextHopResponse>::Create(
            channel.get(), method, &call.context, batch));
    call.reader->WaitForInitialMetadata();
  }
  EXPECT_THAT(server.Metric("recourse_backlog_bytes"),
              testing::AllOf(testing::Gt(2 << 20), testing::Le(4 << 20)));
  EXPECT_LT(server.Metric("recourse_decisions_total"), 20 * 300 / 2);
  Must(server.client().NextHop("city", {}, {"5", "0"}));
  for (Idle& call : calls) {
    call.context.TryCancel();
    call.reader->Finish();
  }
  Eventually("they are freed",
             [&] { return server.Metric("recourse_backlog_bytes") == 0; });
}

}  // namespace
}  // namespace recourse::test
