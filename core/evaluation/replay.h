// Drives policies through a history, with time moving on as the vehicle drives.
// A vehicle sees and pays each arc's latest reading.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/evaluation/statistics.h"
#include "core/history/history.h"

namespace recourse {

struct ReplayedTrip {
  NodeId origin;
  NodeId destination;
  int64_t departure;               // On the local clock.
  std::optional<double> deadline;  // Where it is not the spec's.
};

struct TripChoice {
  size_t count = 3000;
  uint64_t seed = 0;
  Window window;  // Of the departures.
  // Where not set, they are random among the nodes that all reach each other.
  std::optional<NodeId> origin;
  std::optional<NodeId> destination;
};

class Replay {
 public:
  Replay(std::shared_ptr<const Network> network, std::vector<Reading> readings);

  const std::shared_ptr<const Network>& network() const { return network_; }

  // They leave at times when there was a reading, and are in order of
  // destination.
  absl::StatusOr<std::vector<ReplayedTrip>> ChooseTrips(
      const TripChoice& choice) const;

  // `spec` is the advisor's, with its model resolved and any destination.
  absl::StatusOr<std::vector<TripResult>> Drive(
      std::span<const ReplayedTrip> trips, PolicySpec spec,
      const Advisor& advisor, const Progress& progress = {}) const;

  // The same with every reading fed to the network as a live update. At each
  // node the vehicle is answered from the table of that moment.
  absl::StatusOr<std::vector<TripResult>> DriveLive(
      std::span<const ReplayedTrip> trips, const PolicySpec& spec,
      const Progress& progress = {}) const;
  // The shortest route on the latest readings at departure, kept to the end.
  absl::StatusOr<std::vector<TripResult>> DriveOnLatestReadings(
      std::span<const ReplayedTrip> trips, const Progress& progress = {}) const;

  // The quickest routes for one who knows all later readings, and does not wait
  // or go out of the way for an arc to clear.
  absl::StatusOr<std::vector<TripResult>> DriveKnowingTheFuture(
      std::span<const ReplayedTrip> trips) const;

 private:
  // `network_at(time)` gives the network as it is believed to be then.
  absl::StatusOr<std::vector<TripResult>> DriveOn(
      const std::function<std::shared_ptr<const Network>(int64_t)>& network_at,
      bool follows, std::span<const ReplayedTrip> trips, PolicySpec spec,
      const Progress& progress) const;
  // Tells the policy when the trip leaves, and its deadline.
  void Start(const ReplayedTrip& trip, HopRequest& request) const;
  // Null before the arc's first.
  const Reading* Latest(ArcId arc, int64_t departure, double seconds) const;
  // `elapsed` is in the network's unit. Before an arc's first reading, it has
  // its mean.
  double CostAt(ArcId arc, int64_t departure, double elapsed) const;

  std::shared_ptr<const Network> network_;
  double unit_seconds_;  // Zero where costs are not times.
  IdLists<ArcId, Reading> readings_;
  std::vector<int64_t> times_;
};

// As SavingOf. Trips of one day meet the same jams, so the standard error is
// that between days, where that is larger.
std::optional<Sampled> SavingOverDays(std::span<const ReplayedTrip> trips,
                                      std::span<const TripResult> results,
                                      std::span<const TripResult> baseline);

}  // namespace recourse
