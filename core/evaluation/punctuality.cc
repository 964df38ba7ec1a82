#include "core/evaluation/punctuality.h"

#include <algorithm>
#include <array>
#include <map>

#include "core/base/status.h"
#include "core/network/schedule.h"
#include "core/solvers/graph/labels.h"

namespace recourse {
namespace {

struct Tally {
  int64_t day;
  double promised;
  double on_time;
};

OnTimeShare ShareOf(std::span<const Tally> tallies) {
  OnTimeShare share = {tallies.size()};
  const auto count = static_cast<double>(tallies.size());
  std::vector<double> outcomes;
  for (const Tally& tally : tallies) {
    share.predicted += tally.promised / count;
    outcomes.push_back(tally.on_time);
  }
  share.actual = MeanOf(outcomes);
  std::map<int64_t, double> residuals;
  for (const Tally& tally : tallies)
    residuals[tally.day] += tally.on_time - share.actual.mean;
  if (residuals.size() < 2) return share;
  std::vector<double> days;
  for (const auto& [day, residual] : residuals)
    days.push_back(residual * static_cast<double>(residuals.size()) / count);
  share.actual.standard_error =
      std::max(share.actual.standard_error, MeanOf(days).standard_error);
  return share;
}

Punctuality Judge(double factor, const std::vector<Tally>& ours,
                  const std::vector<Tally>& fixed) {
  Punctuality result = {factor, ShareOf(ours), ShareOf(fixed)};
  std::vector<Tally> gains = ours;
  for (size_t i = 0; i < gains.size(); ++i)
    gains[i].on_time -= fixed[i].on_time;
  result.gain = ShareOf(gains).actual;
  constexpr auto kBorders = std::to_array<double>({0.25, 0.5, 0.75, 0.9, 0.99});
  std::array<std::vector<Tally>, kBorders.size() + 1> classes;
  for (const Tally& tally : ours)
    classes
        .at(std::ranges::upper_bound(kBorders, tally.promised) -
            kBorders.begin())
        .push_back(tally);
  for (const std::vector<Tally>& tallies : classes) {
    if (!tallies.empty()) result.by_chance.push_back(ShareOf(tallies));
  }
  return result;
}

// The trips that have a route, each with the fixed route's mean at its
// departure for a deadline.
absl::StatusOr<std::vector<ReplayedTrip>> WithMeans(
    const std::shared_ptr<const Network>& network,
    std::span<const ReplayedTrip> trips) {
  std::map<PeriodId, std::shared_ptr<const Layout>> layouts;
  std::map<PeriodId, Values> means;
  std::vector<ReplayedTrip> routed;
  NodeId destination = kNo<NodeId>;
  for (ReplayedTrip trip : trips) {
    if (std::exchange(destination, trip.destination) != trip.destination)
      means.clear();
    const PeriodId period = network->schedule()
                                ? network->schedule()->AtLocal(trip.departure)
                                : kNo<PeriodId>;
    if (!layouts.contains(period)) {
      RECOURSE_ASSIGN_OR_RETURN(
          layouts[period], Layout::Build(Network::InPeriod(network, period),
                                         Drawing::kArcsAlone));
    }
    if (!means.contains(period))
      means[period] = OpenMeanLabels({layouts[period], destination}).values;
    trip.deadline = means[period][Places::Start(trip.origin)];
    if (trip.deadline < kInfinity) routed.push_back(trip);
  }
  if (routed.empty()) return Invalid("no trip has a route");
  return routed;
}

}  // namespace

absl::StatusOr<std::vector<Punctuality>> ReplayDeadlines(
    const Replay& replay, std::span<const ReplayedTrip> trips,
    const PolicySpec& spec, std::span<const double> factors,
    const AdvisorFor& advisor_for, const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(const std::vector<ReplayedTrip> routed,
                            WithMeans(replay.network(), trips));
  // For each factor, the policy's and the fixed route's.
  std::vector<std::array<std::vector<Tally>, 2>> tallies(factors.size());
  for (auto begin = routed.begin(), end = begin; begin != routed.end();
       begin = end) {
    RECOURSE_RETURN_IF_ERROR(
        progress.Report(static_cast<double>(begin - routed.begin()) /
                        static_cast<double>(routed.size())));
    end = std::ranges::upper_bound(begin, routed.end(), begin->destination, {},
                                   &ReplayedTrip::destination);
    // One table serves all trips to a destination.
    PolicySpec shared = spec;
    shared.deadline =
        std::ranges::max(factors) *
        *std::ranges::max_element(begin, end, {}, &ReplayedTrip::deadline)
             ->deadline;
    const std::array specs = {shared, WithMethod(shared, Method::kFixedRoute)};
    for (size_t side = 0; side < specs.size(); ++side) {
      for (size_t i = 0; i < factors.size(); ++i) {
        std::vector<ReplayedTrip> some(begin, end);
        for (ReplayedTrip& trip : some) *trip.deadline *= factors[i];
        RECOURSE_ASSIGN_OR_RETURN(
            const auto results,
            replay.Drive(some, specs[side], advisor_for(specs[side])));
        for (size_t k = 0; k < some.size(); ++k)
          tallies[i][side].push_back({DayOf(some[k].departure),
                                      results[k].promised.value_or(0),
                                      results[k].on_time ? 1.0 : 0.0});
      }
    }
  }
  std::vector<Punctuality> results;
  for (size_t i = 0; i < factors.size(); ++i)
    results.push_back(Judge(factors[i], tallies[i][0], tallies[i][1]));
  return results;
}

}  // namespace recourse
