// The part of a replay in which the network follows the readings.
#include <map>
#include <numeric>

#include "core/base/status.h"
#include "core/evaluation/replay.h"
#include "core/live/live_arcs.h"
#include "core/solvers/solver.h"

namespace recourse {

absl::StatusOr<std::vector<TripResult>> Replay::DriveOn(
    const std::function<std::shared_ptr<const Network>(int64_t)>& network_at,
    bool follows, std::span<const ReplayedTrip> trips, PolicySpec spec,
    const Progress& progress) const {
  std::vector<size_t> order(trips.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](size_t i) { return trips[i].departure; });
  std::vector<TripResult> results(trips.size());
  std::map<int64_t, Solver> solvers;  // By the time of the last reading.
  for (size_t done = 0; done < order.size(); ++done) {
    RECOURSE_RETURN_IF_ERROR(progress.Report(
        static_cast<double>(done) / static_cast<double>(order.size())));
    const ReplayedTrip& trip = trips[order[done]];
    solvers.erase(solvers.begin(), solvers.lower_bound(trip.departure));
    spec.destination = network_->id(trip.destination);
    int64_t now = trip.departure;
    int64_t solved_for = INT64_MIN;
    Solution solution;
    const World::Given costs = [&](ArcId arc, double elapsed) {
      if (follows)
        now = trip.departure +
              static_cast<int64_t>(std::min(elapsed * unit_seconds_, 1e15));
      return CostAt(arc, trip.departure, elapsed);
    };
    const Advisor advisor = [&](std::span<const HopRequest> requests)
        -> absl::StatusOr<std::vector<HopAnswer>> {
      const int64_t time = *std::prev(std::ranges::upper_bound(times_, now));
      if (std::exchange(solved_for, time) != time) {
        auto solver = solvers.find(time);
        if (solver == solvers.end())
          solver = solvers.emplace(time, network_at(time)).first;
        RECOURSE_ASSIGN_OR_RETURN(solution, solver->second.Solve(spec));
      }
      return AdvisorOf(*solution.policy)(requests);
    };
    RECOURSE_ASSIGN_OR_RETURN(
        auto driven,
        Simulate(
            *network_, spec, advisor,
            {.origins = {trip.origin},
             .max_steps = 1000 + static_cast<int64_t>(network_->node_count()),
             .world = [&](size_t) { return World(*network_, costs); },
             .start =
                 [&](size_t, HopRequest& request) {
                   if (follows) Start(trip, request);
                 }}));
    results[order[done]] = std::move(driven[0]);
  }
  return results;
}

absl::StatusOr<std::vector<TripResult>> Replay::DriveLive(
    std::span<const ReplayedTrip> trips, const PolicySpec& spec,
    const Progress& progress) const {
  const auto network_at = [&](int64_t time) {
    std::vector<ArcUpdate> feed;
    for (const ArcId arc : network_->arcs()) {
      const Reading* latest = Latest(arc, time, 0);
      if (latest == nullptr) continue;
      feed.push_back({.arc = std::string(network_->id(arc)),
                      .kind = ArcUpdate::Kind::kReading,
                      .reading = latest->cost,
                      .time = static_cast<double>(latest->time)});
    }
    return LiveArcs(network_)
        .With(std::move(feed))
        .At(static_cast<double>(time));
  };
  return DriveOn(network_at, /*follows=*/true, trips, spec, progress);
}

absl::StatusOr<std::vector<TripResult>> Replay::DriveOnLatestReadings(
    std::span<const ReplayedTrip> trips, const Progress& progress) const {
  const auto network_at = [&](int64_t time) {
    std::vector<std::pair<ArcId, ArcOutcomes>> latest;
    for (const ArcId arc : network_->arcs())
      latest.emplace_back(arc, ArcOutcomes{{CostAt(arc, time, 0)}});
    return Network::Changed(network_, latest);
  };
  return DriveOn(network_at, /*follows=*/false, trips,
                 {.model = Model::kPersistent, .method = Method::kFixedRoute},
                 progress);
}

}  // namespace recourse
