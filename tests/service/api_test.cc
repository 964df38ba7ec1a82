// The API as a client in any language meets it.
#include <gmock/gmock.h>

#include <thread>

#include "core/base/random.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "recourse/v1/network_service.grpc.pb.h"
#include "recourse/v1/routing_service.grpc.pb.h"
#include "tests/service/raw.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

using grpc::StatusCode;
using testing::HasSubstr;

class Api : public testing::Test {
 protected:
  Api() { server_.Upload("fork", kFork); }

  static v1::NextHopRequest Question() {
    v1::NextHopRequest request;
    request.set_network("networks/fork");
    request.mutable_spec()->set_destination("t");
    request.set_at("s");
    return request;
  }

  grpc::Status Ask(const v1::NextHopRequest& request) {
    grpc::ClientContext context;
    return routing_.NextHop(&context, request, &answer_);
  }

  grpc::Status Upload(const std::string& name,
                      const std::vector<v1::UploadNetworkRequest>& messages,
                      const std::string& request_id = "") {
    grpc::ClientContext context;
    v1::UploadNetworkResponse response;
    const auto writer = networks_.UploadNetwork(&context, &response);
    v1::UploadNetworkRequest first;
    first.mutable_header()->set_name(name);
    first.mutable_header()->set_request_id(request_id);
    writer->Write(first);
    for (const auto& message : messages) writer->Write(message);
    writer->WritesDone();
    return writer->Finish();
  }

  static v1::UploadNetworkRequest Chunk(const std::string& bytes, bool last) {
    v1::UploadNetworkRequest message;
    message.set_chunk(bytes);
    message.set_last(last);
    return message;
  }

  Server server_{{"--max-upload-size", "1MB"}};
  Client client_ = server_.client();
  v1::NetworkService::Stub networks_{ChannelTo(server_)};
  v1::RoutingService::Stub routing_{ChannelTo(server_)};
  v1::NextHopResponse answer_;
};

TEST_F(Api, ABadRequestGetsItsCodeAndNamesTheCause) {
  const auto expect =
      [&](StatusCode code, const std::string& cause,
          const std::function<void(v1::NextHopRequest&)>& spoil) {
        v1::NextHopRequest request = Question();
        spoil(request);
        const grpc::Status status = Ask(request);
        EXPECT_EQ(status.error_code(), code) << cause;
        EXPECT_THAT(status.error_message(), HasSubstr(cause));
      };
  constexpr StatusCode kInvalid = StatusCode::INVALID_ARGUMENT;
  constexpr StatusCode kNotFound = StatusCode::NOT_FOUND;
  expect(kInvalid, "network", [](auto& r) { r.set_network("fork"); });
  expect(kNotFound, "\"x\"", [](auto& r) { r.set_network("networks/x"); });
  expect(kInvalid, "destination", [](auto& r) { r.clear_spec(); });
  expect(kNotFound, "\"y\"", [](auto& r) { r.set_at("y"); });
  expect(kNotFound, "\"z\"", [](auto& r) { (*r.mutable_costs())["z"] = 1; });
  expect(kInvalid, "s-t", [](auto& r) { (*r.mutable_costs())["s-t"] = NAN; });
  expect(kInvalid, "state", [](auto& r) { r.set_state(-1); });
  expect(kInvalid, "came_by", [](auto& r) { r.set_came_by("a-t"); });
  expect(kInvalid, "token", [](auto& r) { r.set_token("nonsense"); });
  expect(kInvalid, "route_ahead", [](auto& r) { r.set_route_ahead(-1); });
  expect(kInvalid, "model",
         [](auto& r) { r.mutable_spec()->set_model(v1::Model{99}); });
  expect(kInvalid, "give_up_cost",
         [](auto& r) { r.mutable_spec()->set_give_up_cost(NAN); });
}

TEST_F(Api, TheDetailsOfAnErrorNameTheField) {
  v1::NextHopRequest request = Question();
  request.set_state(3);
  google::rpc::Status details;
  google::rpc::BadRequest bad;
  ASSERT_TRUE(details.ParseFromString(Ask(request).error_details()));
  ASSERT_TRUE(details.details(0).UnpackTo(&bad));
  EXPECT_EQ(bad.field_violations(0).field(), "state");
}

TEST_F(Api, SurvivesMangledRequests) {
  v1::NextHopRequest good = Question();
  (*good.mutable_costs())["s-t"] = 9;
  good.mutable_spec()->set_give_up_cost(20);
  ASSERT_TRUE(Ask(good).ok());
  good.set_token(answer_.token());
  const google::protobuf::LogSilencer silence;
  Random random(1);
  int refused = 0;
  for (int i = 0; i < 3000; ++i) {
    std::string bytes = good.SerializeAsString();
    bytes[random.Below(bytes.size())] = static_cast<char>(random.Next());
    v1::NextHopRequest request;
    if (request.ParseFromString(bytes) && !Ask(request).ok()) ++refused;
  }
  EXPECT_GT(refused, 500);
  EXPECT_TRUE(Ask(good).ok());
}

TEST_F(Api, OneBadRequestFailsNeitherABatchNorAStream) {
  const std::vector<HopRequest> requests(1500, {.destination = "t", .at = "a"});
  std::vector<HopRequest> mixed = requests;
  mixed[1200].at = "x";
  const auto results = Must(client_.NextHops("fork", {}, mixed));
  ASSERT_EQ(results.size(), 1500);
  EXPECT_TRUE(absl::IsNotFound(results[1200].status()));
  EXPECT_EQ(Must(results[1499]).expected_cost, 4);

  const std::unique_ptr<HopStream> stream = client_.OpenStream();
  EXPECT_TRUE(
      absl::IsNotFound(stream->NextHop("fork", {}, mixed[1200]).status()));
  EXPECT_EQ(Must(stream->NextHop("fork", {}, mixed[0])).step.arc, "a-t");

  v1::BatchNextHopRequest batch;
  for (int i = 0; i < 1001; ++i) *batch.add_requests() = Question();
  grpc::ClientContext context;
  v1::BatchNextHopResponse response;
  EXPECT_EQ(routing_.BatchNextHop(&context, batch, &response).error_code(),
            StatusCode::INVALID_ARGUMENT);
}

TEST_F(Api, TakesATypedNetwork) {
  v1::UploadNetworkRequest message;
  v1::Arc& arc = *message.mutable_part()->add_arcs();
  arc.set_from_node("s");
  arc.set_to_node("t");
  arc.add_costs(7);
  ASSERT_TRUE(Upload("networks/fork", {message, Chunk("", true)}).ok());
  ASSERT_TRUE(Ask(Question()).ok());
  EXPECT_EQ(answer_.expected_cost(), 7);
  EXPECT_EQ(answer_.network_version(), 2);
}

TEST_F(Api, TakesTypedPeriods) {
  v1::UploadNetworkRequest message;
  v1::NetworkPart& part = *message.mutable_part();
  part.set_time_zone("UTC");
  part.add_periods()->set_id("early");
  part.mutable_periods(0)->set_hours("0-6");
  v1::Arc& arc = *part.add_arcs();
  arc.set_from_node("s");
  arc.set_to_node("t");
  arc.add_costs(7);
  arc.add_periods()->set_period("early");
  arc.mutable_periods(0)->add_costs(3);
  ASSERT_TRUE(Upload("networks/fork", {message, Chunk("", true)}).ok());
  EXPECT_EQ(Must(client_.GetNetwork("fork")).time_zone, "UTC");
  for (const auto& [hour, cost] : {std::pair{5, 3}, {6, 7}}) {
    const HopRequest request = {
        .destination = "t", .at = "s", .time = 3600 * hour};
    EXPECT_EQ(Must(client_.NextHop("fork", {}, request)).expected_cost, cost);
  }
}

TEST_F(Api, TakesATableWithItsOwnColumns) {
  const Uploaded uploaded = Must(client_.Upload(
      "roads",
      [](const ByteSink& sink) { return sink("von;nach;zeit\ns;t;1,250\n"); },
      {.columns = {{"from", "von"}, {"to", "nach"}, {"cost", "zeit"}},
       .units = {{"cost", "min"}},
       .decimal = "comma"}));
  EXPECT_THAT(uploaded.summary, testing::Contains("costs are in min"));
  EXPECT_EQ(Must(client_.NextHop("roads", {}, {"t", "s"})).expected_cost, 1.25);
}

TEST_F(Api, AFailedUploadChangesNothing) {
  const std::string name = "networks/fork";
  EXPECT_THAT(Upload(name, {Chunk(kFork, false)}).error_message(),
              HasSubstr("cut short"));
  EXPECT_THAT(Upload(name, {Chunk("{\n\"arks\": []}", true)}).error_message(),
              HasSubstr("line 2"));
  EXPECT_EQ(Upload(name, {Chunk(std::string(2'000'000, ' ') + kFork, true)})
                .error_code(),
            StatusCode::RESOURCE_EXHAUSTED);
  EXPECT_EQ(Upload("networks/a/b", {Chunk(kFork, true)}).error_code(),
            StatusCode::INVALID_ARGUMENT);
  EXPECT_TRUE(absl::IsDataLoss(client_
                                   .Upload("fork",
                                           [](const ByteSink& sink) {
                                             sink(kFork).IgnoreError();
                                             return absl::DataLossError("");
                                           })
                                   .status()));
  EXPECT_EQ(Must(client_.GetNetwork("fork")).version, 1);
}

TEST_F(Api, ARetriedWriteIsAppliedOnce) {
  for (int i = 0; i < 2; ++i) {
    EXPECT_TRUE(Upload("networks/fork", {Chunk(kFork, true)}, "one").ok());
  }
  EXPECT_EQ(Must(client_.GetNetwork("fork")).version, 2);
  EXPECT_EQ(Upload("networks/b", {Chunk(kFork, true)}, "one").error_code(),
            StatusCode::INVALID_ARGUMENT);
}

TEST_F(Api, ListsGoOnOverPages) {
  std::vector<HopRequest> requests;
  server_.Upload("city", CityJson(12));
  requests.reserve(144);
  for (int node = 0; node < 144; ++node) {
    requests.push_back({.destination = std::to_string(node), .at = "0"});
  }
  Must(client_.NextHops("city", {}, requests));
  std::set<std::string> destinations;
  for (const PolicyInfo& policy : Must(client_.ListPolicies("city"))) {
    EXPECT_TRUE(destinations.insert(policy.spec.destination).second);
  }
  EXPECT_EQ(destinations.size(), 144);
}

TEST_F(Api, NewVersionsAreSwappedInUnderRunningQueries) {
  std::atomic<bool> done = false;
  const std::jthread uploader([&] {
    for (int version = 2; version <= 20; ++version) {
      server_.Upload("fork",
                     R"({"arcs": [{"from": "s", "to": "t", "costs": [)" +
                         std::to_string(version) + "]}]}");
    }
    done = true;
  });
  int64_t latest = 1;
  for (bool last = false; !last;) {
    last = done;
    ASSERT_TRUE(Ask(Question()).ok());
    ASSERT_GE(answer_.network_version(), latest);
    latest = answer_.network_version();
    ASSERT_EQ(answer_.expected_cost(), latest == 1 ? 5 : latest);
  }
  EXPECT_EQ(latest, 20);
}

}  // namespace
}  // namespace recourse::test
