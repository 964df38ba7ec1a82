#include "core/evaluation/replay.h"

#include <algorithm>
#include <map>

#include "core/base/status.h"
#include "core/network/probability.h"
#include "core/network/schedule.h"
#include "core/network/summary.h"
#include "core/network/units.h"
#include "core/solvers/belief/paths.h"

namespace recourse {

Replay::Replay(std::shared_ptr<const Network> network,
               std::vector<Reading> readings)
    : network_(std::move(network)),
      unit_seconds_(SecondsIn(network_->cost_unit()).value_or(0)) {
  std::ranges::stable_sort(readings, {}, &Reading::time);
  for (const Reading& reading : readings) {
    if (times_.empty() || times_.back() != reading.time)
      times_.push_back(reading.time);
  }
  readings_ = IdLists<ArcId, Reading>::Group(
      network_->arc_count(), [&](const auto& add) {
        for (const Reading& reading : readings) add(reading.arc, reading);
      });
}

void Replay::Start(const ReplayedTrip& trip, HopRequest& request) const {
  request.deadline = trip.deadline;
  const Schedule* schedule = network_->schedule();
  if (schedule == nullptr) return;
  request.time = static_cast<double>(absl::ToUnixSeconds(
      absl::FromCivil(absl::CivilSecond() + trip.departure, schedule->zone())));
}

const Reading* Replay::Latest(ArcId arc, int64_t departure,
                              double seconds) const {
  const std::span<const Reading> own = readings_[arc];
  const auto later =
      std::ranges::upper_bound(own, seconds, {}, [&](const Reading& reading) {
        return static_cast<double>(reading.time - departure);
      });
  return later == own.begin() ? nullptr : &*std::prev(later);
}

double Replay::CostAt(ArcId arc, int64_t departure, double elapsed) const {
  if (const Reading* latest = Latest(arc, departure, elapsed * unit_seconds_))
    return latest->cost;
  return OpenMean(network_->costs(arc), network_->probabilities(arc));
}

absl::StatusOr<std::vector<ReplayedTrip>> Replay::ChooseTrips(
    const TripChoice& choice) const {
  // Each takes a solve.
  constexpr size_t kMostDestinations = 300;
  std::vector<int64_t> times;
  std::ranges::copy_if(times_, std::back_inserter(times), [&](int64_t time) {
    return choice.window.Contains(time);
  });
  if (times.empty())
    return Invalid("no reading is within the hours and days chosen");
  std::vector<NodeId> origins = LargestComponent(*network_);
  if (origins.size() == 1 && !(choice.origin && choice.destination)) {
    return Invalid(
        "no two nodes can reach each other; name a trip with --from and --to");
  }
  Random random(choice.seed);
  std::vector<NodeId> destinations = origins;
  for (size_t i = 0; i < std::min(kMostDestinations, destinations.size());
       ++i) {
    std::swap(destinations[i],
              destinations[i + random.Below(destinations.size() - i)]);
  }
  destinations.resize(std::min(kMostDestinations, destinations.size()));
  if (choice.origin) origins = {*choice.origin};
  if (choice.destination) destinations = {*choice.destination};
  if (origins.size() == 1 && origins == destinations) {
    return Invalid("the origin is the destination");
  }
  std::vector<ReplayedTrip> trips;
  while (trips.size() < choice.count) {
    const ReplayedTrip trip = {origins[random.Below(origins.size())],
                               destinations[random.Below(destinations.size())],
                               times[random.Below(times.size())]};
    if (trip.origin != trip.destination) trips.push_back(trip);
  }
  // With periods, trips at about one time share a table.
  std::ranges::stable_sort(trips, {}, [&](const ReplayedTrip& trip) {
    return std::pair(trip.destination,
                     network_->schedule() != nullptr ? trip.departure : 0);
  });
  return trips;
}

absl::StatusOr<std::vector<TripResult>> Replay::Drive(
    std::span<const ReplayedTrip> trips, PolicySpec spec,
    const Advisor& advisor, const Progress& progress) const {
  std::vector<TripResult> results;
  while (results.size() < trips.size()) {
    RECOURSE_RETURN_IF_ERROR(
        progress.Report(static_cast<double>(results.size()) /
                        static_cast<double>(trips.size())));
    const std::span<const ReplayedTrip> rest = trips.subspan(results.size());
    SimulationOptions options = {
        .max_steps = 1000 + static_cast<int64_t>(network_->node_count()),
        .world =
            [&](size_t trip) {
              return World(*network_, [this, departure = rest[trip].departure](
                                          ArcId arc, double elapsed) {
                return CostAt(arc, departure, elapsed);
              });
            },
        .start = [&](size_t trip,
                     HopRequest& request) { Start(rest[trip], request); }};
    for (const ReplayedTrip& trip : rest) {
      if (trip.destination != rest[0].destination) break;
      if (network_->schedule() != nullptr &&
          trip.departure != rest[0].departure)
        break;
      options.origins.push_back(trip.origin);
    }
    spec.destination = network_->id(rest[0].destination);
    RECOURSE_ASSIGN_OR_RETURN(auto some,
                              Simulate(*network_, spec, advisor, options));
    std::ranges::move(some, std::back_inserter(results));
  }
  return results;
}

absl::StatusOr<std::vector<TripResult>> Replay::DriveKnowingTheFuture(
    std::span<const ReplayedTrip> trips) const {
  RECOURSE_ASSIGN_OR_RETURN(const auto roads, Roads::Build(network_));
  const Progress none;
  Work work(INT64_MAX, none);
  std::optional<Course> course;
  std::optional<Explorer> explorer;
  std::vector<TripResult> results;
  for (const ReplayedTrip& trip : trips) {
    if (!course || course->destination() != trip.destination) {
      course.emplace(roads,
                     PolicySpec{std::string(network_->id(trip.destination))});
      explorer.emplace(*course, work);
    }
    TripResult& result =
        results.emplace_back(TripResult{.end = Action::kNoRoute});
    explorer->Explore(
        Places::Start(trip.origin),
        [&](ArcId arc) { return CostAt(arc, trip.departure, result.cost); },
        [](VertexId) { return 0.0; },
        [&](VertexId place, double elapsed, double) {
          result.cost = elapsed;
          if (!course->Arrives(place)) return Onward::kExpand;
          result.end = Action::kArrived;
          return Onward::kStop;
        });
  }
  return results;
}

std::optional<Sampled> SavingOverDays(std::span<const ReplayedTrip> trips,
                                      std::span<const TripResult> results,
                                      std::span<const TripResult> baseline) {
  std::optional<Sampled> saving = SavingOf(results, baseline);
  std::map<int64_t, std::pair<double, double>> days;
  for (size_t i = 0; i < trips.size(); ++i) {
    if (!results[i].completed() || !baseline[i].completed()) continue;
    auto& [ours, theirs] = days[DayOf(trips[i].departure)];
    ours += results[i].cost;
    theirs += baseline[i].cost;
  }
  if (!saving || days.size() < 2) return saving;
  std::vector<TripResult> ours;
  std::vector<TripResult> theirs;
  for (const auto& [day, costs] : days) {
    ours.push_back({Action::kArrived, costs.first});
    theirs.push_back({Action::kArrived, costs.second});
  }
  if (const std::optional<Sampled> by_day = SavingOf(ours, theirs)) {
    saving->standard_error =
        std::max(saving->standard_error, by_day->standard_error);
  }
  return saving;
}

}  // namespace recourse
