#include "core/solvers/scenarios/scenario_worlds.h"

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/solvers/scenarios/scenario_belief.h"

namespace recourse {

absl::StatusOr<std::shared_ptr<const ScenarioWorlds>> ScenarioWorlds::Build(
    Course course, std::shared_ptr<const ScenarioTable> table, double tolerance,
    const Progress& progress) {
  constexpr size_t kMostDistances = size_t{1} << 28;  // 2 GiB.
  const size_t count = table->size();
  const size_t places = course.roads().size();
  if (count * places > kMostDistances) {
    return Exhausted(
        "{} on {} take over 2 GiB for each destination; use fewer scenarios, "
        "or the model \"persistent\"",
        Count(count, "scenario"), Count(course.network().node_count(), "node"));
  }
  ScenarioWorlds worlds(std::move(course), std::move(table), tolerance);
  const ScenarioTable& costs = worlds.table();
  worlds.distances_.resize(count * places);
  IdVector<ArcId, double> cheapest = costs.usual;
  PlaceValues distances;
  for (uint32_t scenario = 0; scenario < count; ++scenario) {
    RECOURSE_RETURN_IF_ERROR(
        progress.Report(scenario / static_cast<double>(count)));
    const IdVector<ArcId, double> lengths = costs.CostsIn(scenario);
    MeasureDistances(
        worlds.course_, lengths,
        costs.potentials.empty() ? PlaceValues() : costs.potentials[scenario],
        worlds.course_.give_up_cost(), distances);
    for (const VertexId place : distances.ids()) {
      worlds.distances_[Index(place) * count + scenario] = distances[place];
    }
    for (const ArcId arc : cheapest.ids()) {
      cheapest[arc] = std::min(cheapest[arc], lengths[arc]);
    }
    worlds.keys_.push_back(StateKey::Of('r', scenario));
  }
  MeasureDistances(worlds.course_, cheapest, {}, kInfinity, distances);
  worlds.floors_ = WithoutInfinities(std::move(distances));
  return std::make_shared<const ScenarioWorlds>(std::move(worlds));
}

std::unique_ptr<Belief> ScenarioWorlds::Believe(const Knowledge& knowledge,
                                                Work& work) const {
  return std::make_unique<ScenarioBelief>(*this, knowledge, work);
}

}  // namespace recourse
