// A real server's answers, beside an echo of the same size.
#include <atomic>
#include <future>

#include "absl/cleanup/cleanup.h"
#include "core/evaluation/simulate.h"
#include "core/network/generators/generators.h"
#include "proto/convert.h"
#include "tests/bench/networks.h"
#include "tests/service/programs.h"
#include "tests/support/networks.h"

namespace recourse::bench {
namespace {

using test::Must;

constexpr int kRounds = 20;
constexpr int kCallers = 4;

// The questions of whole trips, with their tokens, and an answer of median
// size.
struct Traffic {
  std::vector<HopRequest> requests;
  HopAnswer typical;
};

Traffic RecordTrips(const std::shared_ptr<const Network>& network,
                    const std::string& destination) {
  const auto policy = test::SolvePolicy(network, {destination});
  SimulationOptions options;
  for (const std::string& origin : Destinations(*network, 200))
    options.origins.push_back(network->FindNode(origin));
  Traffic traffic;
  std::vector<HopAnswer> all;
  Must(Simulate(
      *network, policy->spec(),
      [&](std::span<const HopRequest> requests) {
        auto answers = Must(AdvisorOf(*policy)(requests));
        traffic.requests.insert(traffic.requests.end(), requests.begin(),
                                requests.end());
        all.insert(all.end(), answers.begin(), answers.end());
        return answers;
      },
      options));
  Random random(1);
  for (HopRequest& request : traffic.requests)
    std::swap(request, traffic.requests[random.Below(traffic.requests.size())]);
  std::ranges::sort(
      all, {}, [](const HopAnswer& answer) { return answer.token.size(); });
  traffic.typical = all[all.size() / 2];
  return traffic;
}

class Latencies {
 public:
  void Measure(const Client& client, std::span<const HopRequest> requests) {
    for (const HopRequest& request : requests.first(2000))
      seconds_.push_back(
          Seconds([&] { Must(client.NextHop("city", {}, request)); }));
  }
  double Microseconds(size_t percentile) {
    std::ranges::sort(seconds_);
    return 1e6 * seconds_[seconds_.size() * percentile / 100];
  }

 private:
  std::vector<double> seconds_;
};

// Adds to the decisions and seconds so far. `call(i)` gives how many it got.
struct Rate {
  double decisions = 0;
  double seconds = 0;

  void Measure(size_t calls, const std::function<size_t(size_t)>& call) {
    std::atomic<size_t> next = 0;
    std::atomic<size_t> got = 0;
    seconds += Seconds([&] {
      std::vector<std::future<void>> callers(kCallers);
      for (auto& caller : callers) {
        caller = std::async(std::launch::async, [&] {
          for (size_t i = next++; i < calls; i = next++) got += call(i);
        });
      }
      for (auto& caller : callers) caller.get();
    });
    decisions += static_cast<double>(got);
  }
  double value() const { return decisions / seconds; }
};

// Runs `measure` while the server solves one table after another, and takes in
// one upload after another.
void WhileBusy(const test::Server& server,
               const std::function<void()>& measure) {
  const std::string file = test::JsonOf(
      *Must(GenerateGrid({.width = 500, .height = 500, .spread = Heavy()})));
  server.Upload("large", file);
  std::atomic<bool> done = false;
  auto solves = std::async(std::launch::async, [&] {
    const Client client = server.client();
    for (int node = 0; !done; ++node)
      Must(client.NextHop("large", {.model = Model::kRedraw},
                          {std::to_string(node), "0"}));
  });
  auto uploads = std::async(std::launch::async, [&] {
    while (!done) server.Upload("other", file);
  });
  const absl::Cleanup stop = [&] { done = true; };
  measure();
  done = true;
  solves.get();
  uploads.get();
}

}  // namespace

absl::StatusOr<bool> Service(const Data& /*data*/) {
  const auto city = Must(GenerateCity({.size = 100}));
  const std::string destination = "5050";
  const Traffic traffic = RecordTrips(city, destination);
  const std::span<const HopRequest> requests = traffic.requests;
  const test::Server server;
  server.Upload("city", test::JsonOf(*city));
  test::Process echo_process("recourse-echo", {});
  echo_process.Write(ToProto(traffic.typical, 1).SerializeAsString());
  echo_process.CloseInput();
  const Client echo("127.0.0.1:" + echo_process.ReadLine().value_or(""));
  const Client ours = server.client();

  std::vector<double> costs;
  LookUps vehicles;
  for (const HopRequest& request : requests.first(5000)) {
    vehicles.at.emplace_back(request.at);
    for (const auto& [arc, cost] : request.costs) costs.push_back(cost);
  }
  vehicles.costs = costs;
  const auto single = [&](const Client& client) {
    return [&](size_t i) {
      return Must(client.NextHop("city", {}, requests[i])).token.empty() ? 0
                                                                         : 1;
    };
  };
  Latencies echo_times;
  Latencies idle;
  Latencies busy;
  Rate echoes;
  Rate singles;
  Rate batches;
  Rate look_ups;
  for (const Client* client : {&echo, &ours})
    Latencies().Measure(*client, requests);
  for (int round = 0; round < kRounds; ++round) {
    echo_times.Measure(echo, requests);
    idle.Measure(ours, requests);
    echoes.Measure(4000, single(echo));
    singles.Measure(4000, single(ours));
    batches.Measure(24, [&](size_t i) {
      return Must(ours.NextHops("city", {}, requests.subspan(100 * i, 1000)))
          .size();
    });
    look_ups.Measure(60, [&](size_t) {
      return Must(ours.LookUp("city", {destination}, vehicles)).actions.size();
    });
  }
  WhileBusy(server, [&] {
    for (int round = 0; round < kRounds; ++round) busy.Measure(ours, requests);
  });

  Targets targets;
  Say("| what | ours | against | ratio | target |\n|---|--:|--:|--:|--:|\n");
  const auto latency = [&](const char* what, double own, double other,
                           double most) {
    Say("| {} | {:.0f} µs | {:.0f} µs | {} | ≤ {} |\n", what, own, other,
        targets.AtMost(own / other, most), most);
  };
  const auto rate = [&](const char* what, const Rate& own,
                        std::optional<double> least) {
    const double ratio = own.value() / echoes.value();
    Say("| {} | {:.0f} | {:.0f} | {} | {} |\n", what, own.value(),
        echoes.value(), targets.AtLeast(ratio, least.value_or(0)),
        least ? fmt::format("≥ {}", *least) : "");
  };
  latency("`NextHop`, median", idle.Microseconds(50),
          echo_times.Microseconds(50), 1.15);
  latency("`NextHop`, 99th percentile", idle.Microseconds(99),
          echo_times.Microseconds(99), 1.5);
  latency("the same while busy, against idle", busy.Microseconds(99),
          idle.Microseconds(99), 3);
  rate("`NextHop`, calls a second", singles, 0.85);
  rate("`BatchNextHop`, decisions a second", batches, {});
  rate("`LookUpHops`, decisions a second", look_ups, 50);
  return targets.met();
}

}  // namespace recourse::bench
