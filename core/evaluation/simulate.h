// Drives a fleet through worlds drawn from the model.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/progress.h"
#include "core/evaluation/world.h"
#include "core/policy/hop.h"

namespace recourse {

// Answers vehicles in order, from a policy in this process or in a server.
using Advisor = std::function<absl::StatusOr<std::vector<HopAnswer>>(
    std::span<const HopRequest>)>;

// `policy` must outlive it.
Advisor AdvisorOf(const Policy& policy, const Progress& progress = {});

struct SimulationOptions {
  std::vector<NodeId> origins;  // One for each trip.
  uint64_t seed = 0;
  int64_t max_steps = 100'000;  // A trip is stopped after this many.
  bool trace = false;
  // Where set, it gives each trip's world in place of the seed.
  std::function<World(size_t trip)> world;
  // Where set, it may give a trip's first request a deadline and a time.
  std::function<void(size_t trip, HopRequest&)> start;
};

struct TraceStep {
  HopRequest request;  // Both without their tokens.
  HopAnswer answer;
  double paid = 0;
};

struct TripResult {
  // kArrived, kGiveUp or kNoRoute; kGo or kWait where the trip was stopped.
  Action end = Action::kGo;
  double cost = 0;  // With the price of giving up, and any penalty.
  int64_t steps = 0;
  std::vector<TraceStep> trace;
  // With a deadline or a latest arrival: the first answer's chance of being on
  // time, and whether the trip was.
  std::optional<double> promised;
  bool on_time = false;

  bool completed() const {
    return end == Action::kArrived || end == Action::kGiveUp;
  }
};

World WorldOf(const Network& network, Model model,
              const SimulationOptions& options, size_t trip);

// Trip i meets a world that depends only on the seed and on i. `spec` is the
// advisor's, with its model resolved. Advice that breaks the network's rules
// is an error.
absl::StatusOr<std::vector<TripResult>> Simulate(
    const Network& network, const PolicySpec& spec, const Advisor& advisor,
    const SimulationOptions& options, const Progress& progress = {});

}  // namespace recourse
