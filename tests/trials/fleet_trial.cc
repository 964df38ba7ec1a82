// Trips of every model, through a proxy, while all behind it fails in turn.
#include <gtest/gtest.h>

#include <future>

#include "absl/cleanup/cleanup.h"
#include "core/base/random.h"
#include "core/evaluation/simulate.h"
#include "tests/service/programs.h"
#include "tests/support/networks.h"
#include "tests/trials/trial.h"

namespace recourse::test {
namespace {

constexpr int kSide = 6;

// A grid with what the model needs. Its rows and first column never fail.
std::string GridFor(Model model) {
  Random random(1);
  nlohmann::json file;
  for (int i = 0; i < 4 && HasScenarios(model); ++i)
    file["scenarios"].push_back({{"id", std::to_string(i)}});
  for (int from = 0; from < kSide * kSide; ++from) {
    for (const int to : {from - kSide, from - 1, from + 1, from + kSide}) {
      const bool in_row = to / kSide == from / kSide;
      if (to < 0 || to >= kSide * kSide ||
          (std::abs(to - from) == 1 && !in_row))
        continue;
      nlohmann::json arc = {{"from", from}, {"to", to}};
      const int outcomes = model == Model::kFailures    ? 1
                           : model == Model::kScenarios ? 4
                                                        : 2;
      for (int i = 0; i < outcomes; ++i)
        arc["costs"].push_back(5 + i + 4 * random.Below(5));
      if (IsSpatial(model) && from % kSide > 0) {
        arc["given"] = {{{"arc", fmt::format("{}-{}", from - 1, from)},
                         {"rows", {{0.9, 0.1}, {0.2, 0.8}}}}};
      }
      if (model == Model::kFailures && !in_row && from % kSide > 0)
        file["scenarios"][random.Below(4)]["failed"].push_back(
            fmt::format("{}-{}", from, to));
      file["arcs"].push_back(arc);
    }
  }
  return file.dump();
}

// A third each by batches, by single calls and on a stream.
Advisor AdvisorBy(size_t way, const Client& client, const PolicySpec& spec) {
  return [=, name = std::string(NameOf(spec.model)),
          stream = std::shared_ptr<HopStream>(client.OpenStream())](
             std::span<const HopRequest> requests) {
    std::vector<HopAnswer> answers;
    if (way % 3 == 0) {
      for (auto& answer : Must(client.NextHops(name, spec, requests)))
        answers.push_back(Must(std::move(answer)));
    }
    for (const HopRequest& request : requests.subspan(answers.size())) {
      answers.push_back(Must(way % 3 == 1
                                 ? client.NextHop(name, spec, request)
                                 : stream->NextHop(name, spec, request)));
    }
    Sleep(0.02);
    return answers;
  };
}

struct Fleets {
  std::atomic<int64_t> trips = 0;
  std::atomic<int64_t> hops = 0;
  std::atomic<bool> over = false;
};

void DriveFleets(const Client& client, Model model, Fleets& fleets) {
  const auto network = ParseNetwork(GridFor(model));
  Random random(static_cast<uint64_t>(model));
  for (size_t fleet = 0; !fleets.over; ++fleet) {
    const PolicySpec spec = {std::to_string(random.Below(kSide * kSide)),
                             model};
    SimulationOptions options = {.seed = random.Next()};
    for (int i = 0; i < 10; ++i)
      options.origins.push_back(IdAt<NodeId>(random.Below(kSide * kSide)));
    for (const TripResult& trip : Must(Simulate(
             *network, spec, AdvisorBy(fleet, client, spec), options))) {
      EXPECT_EQ(trip.end, Action::kArrived) << NameOf(model);
      ++fleets.trips;
      fleets.hops += trip.steps;
    }
  }
}

TEST(Trial, EveryTripArrives) {
  constexpr std::array kModels = {Model::kRedraw,           Model::kSpatial,
                                  Model::kSpatialLookahead, Model::kPersistent,
                                  Model::kScenarios,        Model::kFailures};
  Postgres postgres;
  const std::string url = postgres.NewDatabase();
  std::array<Server, 3> replicas = {Server({}, url), Server({}, url),
                                    Server({}, url)};
  const Proxy proxy(replicas);
  const Client client(proxy.address(), {.patience = absl::Seconds(30)});
  for (const Model model : kModels)
    Must(client.Upload(std::string(NameOf(model)), FileOf(GridFor(model))));
  Fleets fleets;
  std::vector<std::future<void>> drivers;
  const absl::Cleanup stop = [&] { fleets.over = true; };
  for (const Model model : kModels) {
    drivers.push_back(std::async(std::launch::async, DriveFleets,
                                 Client(proxy.address()), model,
                                 std::ref(fleets)));
  }
  Random random(1);
  int rounds = 0;
  const auto driving = [](const std::future<void>& driver) {
    return driver.wait_for(std::chrono::seconds(0)) ==
           std::future_status::timeout;
  };
  for (; (rounds < 3 || fleets.trips < (IsLong() ? 10'000 : 300)) &&
         std::ranges::all_of(drivers, driving);
       ++rounds) {
    Server& victim = replicas[rounds % 3];
    victim.Stop(SIGKILL);
    Sleep(0.3);
    if (rounds % 3 == 1) {
      postgres.Stop();
      Sleep(0.3);
      postgres.Start();
    }
    for (const Model model : kModels) {
      const std::string name(NameOf(model));
      const ArcUpdate reading = {
          .arc = fmt::format("{}-{}", 1 + rounds % 4, 2 + rounds % 4),
          .kind = ArcUpdate::Kind::kReading,
          .reading = 5.0 + static_cast<double>(random.Below(40))};
      Must(client.Update(name, {&reading, 1}));
      if (rounds % 3 == 2)
        Must(client.Upload(name, FileOf(GridFor(model)), {.repeatable = true}));
    }
    victim.Start();
    Sleep(0.7);
  }
  fleets.over = true;
  for (auto& driver : drivers) driver.get();
  // Each write was applied once, however often it was repeated.
  for (const Server& replica : replicas) {
    Eventually("the replicas agree", [&] {
      return Must(replica.client().GetNetwork("redraw")).version ==
             1 + rounds + rounds / 3;
    });
  }
  Figure(
      "{} trips of {} hops in all arrived, through {} kills of replicas, {} of "
      "PostgreSQL and {} writes",
      fleets.trips.load(), fleets.hops.load(), rounds, (rounds + 1) / 3,
      6 * (rounds + rounds / 3));
}

}  // namespace
}  // namespace recourse::test
