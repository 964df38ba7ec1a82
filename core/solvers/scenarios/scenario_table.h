#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/solvers/belief/paths.h"

namespace recourse {

// Each arc's cost in each scenario that can happen: its usual cost, and the few
// scenarios that differ. Immutable, and shared by a network's policies.
struct ScenarioTable {
  // Under `failures` an arc has one cost, and is closed where it has failed.
  // Fails if a scenario has a negative cycle.
  static absl::StatusOr<std::shared_ptr<const ScenarioTable>> Build(
      const Roads& roads, Model model, const Progress& progress);

  struct Exception {
    uint32_t scenario;
    double cost;
  };

  size_t size() const { return probabilities.size(); }
  double Cost(ArcId arc, uint32_t scenario) const;
  IdVector<ArcId, double> CostsIn(uint32_t scenario) const;

  std::vector<double> probabilities;
  IdVector<ArcId, double> usual;
  IdLists<ArcId, Exception> exceptions;  // In order of scenario.
  IdVector<ArcId, double> open_means;
  IdVector<ArcId, double> closed;  // The chance.
  // For each scenario, if any cost is negative.
  std::vector<PlaceValues> potentials;
};

}  // namespace recourse
