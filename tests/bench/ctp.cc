// The Canadian Traveller roadmaps of Eyerich, Keller and Helmert.
#include <atomic>
#include <cmath>
#include <thread>

#include "core/evaluation/hindsight.h"
#include "core/evaluation/statistics.h"
#include "core/formats/import.h"
#include "core/solvers/solver.h"
#include "tests/bench/bench.h"

namespace recourse::bench {
namespace {

constexpr int kInstances = 10;

struct Tally {
  double cost = 0;
  double variance = 0;  // Of `cost`.
  double seconds = 0;
  int64_t decisions = 0;
  size_t lost = 0;
  double slowest = 0;  // Of one decision.
};

double ThreadSeconds() {
  timespec time = {};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) +
         1e-9 * static_cast<double>(time.tv_nsec);
}

absl::StatusOr<std::shared_ptr<const Network>> Read(const Data& data, int nodes,
                                                    int instance) {
  RECOURSE_ASSIGN_OR_RETURN(
      const BuiltNetwork built,
      ImportNetworkFile(data / fmt::format("ctp/{}-{}.json", nodes, instance)));
  return built.network;
}

// Drives the first worlds that have a route.
absl::StatusOr<Tally> DriveInstance(const Data& data, int nodes, int instance,
                                    Method method, size_t trips) {
  RECOURSE_ASSIGN_OR_RETURN(const auto network, Read(data, nodes, instance));
  const PolicySpec spec = {std::to_string(nodes), Model::kPersistent, method};
  SimulationOptions all = {
      .origins = std::vector(20 * trips, network->FindNode("1")),
      .seed = static_cast<uint64_t>(instance)};
  RECOURSE_ASSIGN_OR_RETURN(const std::vector<TripResult> known,
                            DriveWithFullInformation(network, spec, all));
  std::vector<size_t> worlds;
  for (size_t i = 0; i < known.size() && worlds.size() < trips; ++i) {
    if (known[i].completed()) worlds.push_back(i);
  }
  RECOURSE_ASSIGN_OR_RETURN(const Solution solution,
                            Solver(network).Solve(spec));
  Tally tally;
  const Advisor timed = [&](std::span<const HopRequest> requests)
      -> absl::StatusOr<std::vector<HopAnswer>> {
    std::vector<HopAnswer> answers;
    for (const HopRequest& request : requests) {
      const double start = ThreadSeconds();
      RECOURSE_ASSIGN_OR_RETURN(answers.emplace_back(),
                                AnswerHop(*solution.policy, request));
      const double took = ThreadSeconds() - start;
      tally.seconds += took;
      tally.slowest = std::max(tally.slowest, took);
      if (answers.back().action == Action::kGo) ++tally.decisions;
    }
    return answers;
  };
  RECOURSE_ASSIGN_OR_RETURN(
      const std::vector<TripResult> results,
      Simulate(*network, spec, timed,
               {.origins = std::vector(worlds.size(), all.origins[0]),
                .world = [&](size_t trip) {
                  return WorldOf(*network, spec.model, all, worlds[trip]);
                }}));
  const FleetStatistics fleet = Summarize(results);
  const Sampled cost = fleet.completed.value().cost;
  tally.cost = cost.mean;
  tally.variance = cost.standard_error * cost.standard_error;
  tally.lost = worlds.size() - fleet.arrived;
  return tally;
}

absl::StatusOr<Tally> DriveSet(const Data& data, int nodes, Method method,
                               size_t trips) {
  std::vector<absl::StatusOr<Tally>> tallies(kInstances);
  {
    std::atomic<int> next = 0;
    std::vector<std::jthread> threads(
        std::max(1U, std::thread::hardware_concurrency()));
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (int i = next++; i < kInstances; i = next++) {
          tallies[i] = DriveInstance(data, nodes, i + 1, method, trips);
        }
      });
    }
  }
  Tally sum;
  for (const absl::StatusOr<Tally>& tally : tallies) {
    RECOURSE_RETURN_IF_ERROR(tally.status());
    sum.cost += tally->cost / kInstances;
    sum.variance += tally->variance / (kInstances * kInstances);
    sum.seconds += tally->seconds;
    sum.decisions += tally->decisions;
    sum.lost += tally->lost;
    sum.slowest = std::max(sum.slowest, tally->slowest);
  }
  return sum;
}

}  // namespace

absl::StatusOr<bool> CanadianTraveller(const Data& data) {
  if (!Present(data / "ctp")) return true;
  constexpr size_t kTrips = 1000;
  Say("| nodes | `naive-adaptive` | default | saving | mean ms | slowest ms | "
      "lost |\n"
      "|--:|--:|--:|--:|--:|--:|--:|\n");
  bool met = true;
  for (const int nodes : {10, 20, 50, 100}) {
    RECOURSE_ASSIGN_OR_RETURN(
        const Tally naive,
        DriveSet(data, nodes, Method::kNaiveAdaptive, kTrips));
    RECOURSE_ASSIGN_OR_RETURN(const Tally ours,
                              DriveSet(data, nodes, Method::kAuto, kTrips));
    const double saving = 1 - ours.cost / naive.cost;
    const double ms = 1000 * ours.seconds / static_cast<double>(ours.decisions);
    Say("| {} | {:.1f} ± {:.1f} | {:.1f} ± {:.1f} | {:.1f}% | {:.1f} | {:.0f} "
        "| {} |\n",
        nodes, naive.cost, std::sqrt(naive.variance), ours.cost,
        std::sqrt(ours.variance), 100 * saving, ms, 1000 * ours.slowest,
        ours.lost);
    met = met && ours.lost == 0 &&
          (nodes != 20 || (ours.cost <= 155.4 && ms <= 50)) &&
          (nodes < 50 || saving >= 0.12);
  }
  return met;
}

absl::StatusOr<bool> CanadianTravellerExact(const Data& data) {
  if (!Present(data / "ctp")) return true;
  Say("| nodes | solved | slowest, s | those solved |\n|--:|--:|--:|---|\n");
  bool met = true;
  for (const int nodes : {10, 20}) {
    std::string names;
    int solved = 0;
    double slowest = 0;
    for (int instance = 1; instance <= kInstances; ++instance) {
      RECOURSE_ASSIGN_OR_RETURN(const auto network,
                                Read(data, nodes, instance));
      RECOURSE_ASSIGN_OR_RETURN(
          const Solution solution,
          Solver(network).Solve({std::to_string(nodes), Model::kPersistent,
                                 Method::kExact, 1000}));
      const auto estimate =
          solution.policy->Evaluate(network->FindNode("1"), {});
      if (absl::IsResourceExhausted(estimate.status())) continue;
      RECOURSE_RETURN_IF_ERROR(estimate.status());
      names += fmt::format("{}{}", solved++ == 0 ? "" : ", ", instance);
      slowest = std::max(slowest, estimate->seconds);
    }
    Say("| {} | {} | {:.2f} | {} |\n", nodes, solved, slowest, names);
    met = met && (nodes > 10 || (solved == kInstances && slowest <= 10));
  }
  return met;
}

}  // namespace recourse::bench
