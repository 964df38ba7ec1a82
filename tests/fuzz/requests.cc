// Trip tokens, and requests as they come off the wire.
#include <google/protobuf/stubs/logging.h>
#include <spdlog/spdlog.h>

#include <future>

#include "core/evaluation/simulate.h"
#include "proto/convert.h"
#include "proto/network_part.h"
#include "proto/update.h"
#include "recourse/v1/network_service.pb.h"
#include "server/router.h"
#include "server/store/checksum.h"
#include "tests/fuzz/targets.h"
#include "tests/support/files.h"
#include "tests/support/samples.h"

namespace recourse::test {
namespace {

constexpr const char* kLoop = R"({
  "nodes": [{"id": "s", "x": 0, "y": 0}, {"id": "a", "x": 1, "y": 0}], "arcs": [
  {"from": "s", "to": "a", "costs": [1, 3], "undirected": true},
  {"from": "a", "to": "b", "costs": [1, "Infinity"]}, {"from": "b", "to": "s", "costs": [2]},
  {"from": "b", "to": "t", "costs": [1, 30]}, {"from": "s", "to": "t", "costs": [25, 40]}]})";

// A server's engine, with a network for each model, and two for keeping time.
struct Engine {
  Engine() {
    spdlog::set_level(spdlog::level::off);
    google::protobuf::SetLogHandler(nullptr);
    for (int number = 1; number <= static_cast<int>(Model::kFailures);
         ++number) {
      const PolicySpec spec = {"t", static_cast<Model>(number)};
      std::string file = kLoop;
      if (HasScenarios(spec.model))
        file.insert(1, R"("scenarios": [{"id": "x"}, {"id": "y"}],)");
      Drive(std::string(NameOf(spec.model)), file, spec);
    }
    constexpr double kJustBeforeRush = 1774846798;
    Drive("rush", kRushHour,
          {.destination = "t",
           .model = Model::kRedraw,
           .deadline = 12,
           .departure = kJustBeforeRush});
    Drive("window", kLoop,
          {.destination = "t",
           .model = Model::kPersistent,
           .earliest = 5,
           .latest = 20});
  }

  void Drive(const std::string& name, std::string_view file,
             const PolicySpec& spec) {
    const auto network = ParseNetwork(file);
    Must(catalog.Put(name, network, {}));
    const auto policy = SolvePolicy(network, spec);
    const Advisor recorder = [&](std::span<const HopRequest> hops) {
      for (const HopRequest& hop : hops)
        asked.push_back(ToProto(name, spec, hop));
      return AdvisorOf(*policy)(hops);
    };
    Must(Simulate(*network, spec, recorder,
                  {.origins = std::vector(3, network->FindNode("s"))}));
  }

  // An exception would have become INTERNAL.
  template <typename Start>
  static void Await(const Start& start) {
    const auto done = std::make_shared<std::promise<absl::Status>>();
    start([done](const absl::Status& status) { done->set_value(status); });
    const absl::Status status = done->get_future().get();
    if (absl::IsInternal(status)) Must(status);
  }

  void Ask(const v1::NextHopRequest& request) {
    Await([&](const Router::Finish& finish) {
      if (const auto now = router.AnswerNow(request))
        return finish(now->status());
      router.Answer(request, caller,
                    [finish](const auto& answer) { finish(answer.status()); });
    });
  }

  const TempFolder folder;
  const Caller caller;
  std::vector<v1::NextHopRequest> asked;  // By real trips.
  std::unique_ptr<Store> store = Must(OpenStore(folder.Path("store.db")));
  PolicyCache cache{
      {.max_bytes = 1 << 20, .solve_timeout = std::chrono::milliseconds(50)}};
  Catalog catalog{*store, cache};
  Router router{catalog, cache, 1};
};

Engine& TheEngine() {
  static Engine engine;
  return engine;
}

// A forger can compute the checksum too.
std::string Sealed(std::string_view body) {
  std::string token(body);
  for (uint64_t sum = Checksum(body); token.size() < body.size() + 4; sum >>= 8)
    token += static_cast<char>(sum);
  return token;
}

// The first byte picks a real request, and the rest is its token.
void FuzzToken(std::string_view bytes) {
  if (bytes.empty()) return;
  Engine& engine = TheEngine();
  v1::NextHopRequest request =
      engine.asked[static_cast<uint8_t>(bytes[0]) % engine.asked.size()];
  request.set_token(Sealed(bytes.substr(1)));
  engine.Ask(request);
}

void FuzzUpdates(const v1::UpdateArcsRequest& request) {
  static const auto network = ParseNetwork(kLoop);
  std::vector<ArcUpdate> updates;
  for (const v1::ArcUpdate& message : request.updates()) {
    absl::StatusOr<ArcUpdate> update = FromProto(message);
    if (update.ok()) update = Settle(*update, *network, 1000);
    if (update.ok()) updates.push_back(Must(FromProto(ToProto(*update))));
  }
  CheckRoundTrip(*LiveArcs(network).With(updates).At(1000));
}

// The first byte picks the kind of message.
void FuzzRequest(std::string_view bytes) {
  Engine& engine = TheEngine();
  const auto parse = [&](char kind, google::protobuf::Message& message) {
    return bytes.starts_with(kind) &&
           message.ParseFromString(std::string(bytes.substr(1)));
  };
  if (v1::NextHopRequest hop; parse('h', hop)) engine.Ask(hop);
  if (v1::UpdateArcsRequest batch; parse('u', batch)) FuzzUpdates(batch);
  if (v1::LookUpHopsRequest many; parse('l', many)) {
    v1::LookUpHopsResponse response;
    Engine::Await([&](const Router::Finish& finish) {
      engine.router.LookUp(many, response, engine.caller, finish);
    });
  }
  if (v1::NetworkPart part; parse('p', part)) {
    NetworkBuilder builder;
    if (!AddPart(part, builder).ok()) return;
    const auto built = std::move(builder).Build();
    if (built.ok()) CheckRoundTrip(*built->network);
  }
}

}  // namespace

std::vector<FuzzTarget> RequestTargets() {
  FuzzTarget tokens = {"tokens", FuzzToken};
  FuzzTarget requests = {"requests", FuzzRequest};
  for (char index = 0; const v1::NextHopRequest& hop : TheEngine().asked) {
    requests.seeds.push_back('h' + hop.SerializeAsString());
    const std::string body = hop.token().substr(0, hop.token().size() - 4);
    if (!body.empty() && Sealed(body) != hop.token())
      throw std::logic_error("tokens are no longer sealed this way");
    tokens.seeds.push_back(index++ + body);
  }
  v1::LookUpHopsRequest many;
  many.set_network("networks/redraw");
  many.mutable_spec()->set_destination("t");
  many.add_at("b");
  for (const double cost : {2, 30}) many.add_costs(cost);
  v1::UpdateArcsRequest batch;
  for (const auto kind : {ArcUpdate::Kind::kOutcomes, ArcUpdate::Kind::kReading,
                          ArcUpdate::Kind::kClose})
    *batch.add_updates() =
        ToProto(ArcUpdate{"b-t", kind, {{4, 5}, {0.5, 0.5}}, 7, 900, 2000});
  v1::NetworkPart part;
  v1::Arc& arc = *part.add_arcs();
  arc.set_from_node("s");
  arc.set_to_node("t");
  arc.add_costs(1);
  part.add_nodes()->set_id("s");
  requests.seeds.insert(requests.seeds.end(), {'l' + many.SerializeAsString(),
                                               'u' + batch.SerializeAsString(),
                                               'p' + part.SerializeAsString()});
  return {tokens, requests};
}

}  // namespace recourse::test
