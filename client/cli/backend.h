// A network that is in this process or in a server, so that each command is
// written once.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "client/client.h"

namespace recourse::cli {

// What the costs and times that are typed for a network are read in.
struct Units {
  std::string cost_unit;
  std::string time_zone;  // Empty where the network has no periods.
};

// Not thread-safe.
class Backend {
 public:
  virtual ~Backend() = default;

  virtual const std::string& cost_unit() const = 0;
  virtual Units units() const = 0;
  // From a server, this downloads it.
  virtual absl::StatusOr<std::shared_ptr<const Network>> GetNetwork() = 0;

  virtual absl::StatusOr<Solved> Solve(const SolveQuery& query,
                                       const Progress& progress) = 0;
  virtual absl::StatusOr<Flows> GetFlows(const PolicySpec& spec,
                                         const Demand& demand) = 0;
  virtual absl::StatusOr<std::vector<SweepCurve>> Sweep(
      const SweepQuery& query) = 0;
  virtual absl::StatusOr<std::vector<MatrixColumn>> GetMatrix(
      const MatrixQuery& query) = 0;

  // A request that names no destination goes to that of its token.
  virtual absl::StatusOr<HopAnswer> NextHop(const PolicySpec& spec,
                                            const HopRequest& request) = 0;
  // Fails if any one of them does.
  virtual absl::StatusOr<std::vector<HopAnswer>> NextHops(
      const PolicySpec& spec, std::span<const HopRequest> requests) = 0;
};

std::unique_ptr<Backend> LocalBackend(std::shared_ptr<const Network> network);

absl::StatusOr<std::unique_ptr<Backend>> RemoteBackend(
    Client client, const std::string& network);

// Solves, and shows the progress and any warnings.
absl::StatusOr<Solved> SolveAloud(Backend& backend, const SolveQuery& query);

}  // namespace recourse::cli
