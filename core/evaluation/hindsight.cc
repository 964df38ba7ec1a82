#include "core/evaluation/hindsight.h"

#include "core/base/status.h"
#include "core/solvers/belief/paths.h"

namespace recourse {

absl::StatusOr<std::vector<TripResult>> DriveWithFullInformation(
    std::shared_ptr<const Network> network, const PolicySpec& spec,
    const SimulationOptions& options, const Progress& progress) {
  RECOURSE_ASSIGN_OR_RETURN(auto roads, Roads::Build(std::move(network)));
  const Course course(std::move(roads), spec);
  std::vector<TripResult> trips(options.origins.size());
  PlaceValues potentials;
  PlaceValues distances;
  for (size_t i = 0; i < trips.size(); ++i) {
    RECOURSE_RETURN_IF_ERROR(progress.Report(
        static_cast<double>(i) / static_cast<double>(trips.size())));
    const IdVector<ArcId, double> costs =
        WorldOf(course.network(), spec.model, options, i).Costs();
    if (course.network().features().negative_arc != kNo<ArcId>) {
      RECOURSE_ASSIGN_OR_RETURN(potentials,
                                FindPotentials(course.roads(), costs, {}));
    }
    MeasureDistances(course, costs, potentials, spec.give_up_cost, distances);
    const double cost = distances[Places::Start(options.origins[i])];
    if (cost == kInfinity) {
      trips[i].end = Action::kNoRoute;
    } else {
      trips[i] = {cost < spec.give_up_cost ? Action::kArrived : Action::kGiveUp,
                  cost};
    }
  }
  return trips;
}

}  // namespace recourse
