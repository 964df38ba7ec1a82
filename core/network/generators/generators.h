// Seeded networks. The same options give the same network on every machine.
#pragma once

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "core/network/network.h"
#include "core/network/spread.h"

namespace recourse {

inline constexpr int64_t kMostGeneratedNodes = 25'000'000;

// Nodes "0" to "width × height − 1", row by row, with an arc each way between
// neighbours. Each arc's base cost is uniform between 1 and 10.
struct GridOptions {
  int width = 10;
  int height = 10;
  Spread spread;
  uint64_t seed = 1;
};
absl::StatusOr<std::shared_ptr<const Network>> GenerateGrid(
    const GridOptions& options);

// A town of size × size junctions, numbered like a grid, with coordinates in
// metres and costs in seconds. It has streets, some one-way or missing,
// arterials, a ring motorway, and a river with few bridges. Jams are likelier
// towards the centre. Every junction can reach every other.
struct CityOptions {
  int size = 40;
  uint64_t seed = 1;
};
absl::StatusOr<std::shared_ptr<const Network>> GenerateCity(
    const CityOptions& options);

// After Waller and Ziliaskopoulos (2002), section 4: `degree` arcs a node on
// average, each with up to `outcomes` equally likely whole costs. One cycle
// through all nodes keeps the network connected; the other arcs are uniform.
struct RandomOptions {
  int nodes = 1000;
  int degree = 4;
  int outcomes = 10;
  int min_cost = 1;
  int max_cost = 100;
  uint64_t seed = 1;
};
absl::StatusOr<std::shared_ptr<const Network>> GenerateRandom(
    const RandomOptions& options);

// After Fajardo and Waller (2012): each ordered pair of nodes has an arc with
// probability `density`, at a whole cost from 1 to 100, and each arc fails in
// each of the equally likely scenarios with probability `failure`. The arcs,
// and then each scenario, are drawn again until node "0" can reach the last.
struct FailuresOptions {
  int nodes = 25;
  int scenarios = 10;
  double density = 0.2;
  double failure = 0.8;
  uint64_t seed = 1;
};
absl::StatusOr<std::shared_ptr<const Network>> GenerateFailures(
    const FailuresOptions& options);

}  // namespace recourse
