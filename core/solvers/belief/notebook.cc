#include "core/solvers/belief/notebook.h"

#include <algorithm>
#include <cmath>

#include "core/network/probability.h"

namespace recourse {
namespace {

// Costs that agree to six digits, as a float's would, are the same.
constexpr double kRounding = 1e-6;

class Notebook {
 public:
  Notebook(const Course& course, double tolerance, Trip& trip)
      : course_(course),
        network_(course.network()),
        tolerance_(std::max(tolerance, kRounding)),
        trip_(trip) {}

  const News& news() const { return news_; }

  void Note(ArcId arc, double cost, bool expected) {
    const bool trying = course_.learning() == Learning::kTrying;
    const double nearest =
        trying && cost == kInfinity ? cost : NearestOutcome(arc, cost);
    const double difference = Difference(cost, nearest);
    if (difference <= kRounding) cost = nearest;
    news_.off_model = news_.off_model || difference > tolerance_;
    const std::optional<double> before = trip_.seen.Find(arc);
    const bool foregone = trying ? cost == nearest && cost < kInfinity
                                 : cost == nearest && IsCertain(arc);
    // A unit that has not tried an arc may still report its usual cost.
    if (before == cost || (foregone && (!before || trying))) return;
    trip_.seen.Set(arc, cost);
    const bool omitted =
        (!trying || cost == kInfinity) && std::erase(trip_.passed, arc) > 0;
    news_.any = true;
    news_.surprising =
        news_.surprising || !expected || before || omitted || cost != nearest;
  }

  void NoteHeld(ArcId arc) {
    if (trip_.seen.Find(arc) == kInfinity) {
      trip_.seen.Forget(arc);
      news_.surprising = true;
    }
    if (std::ranges::count(trip_.passed, arc) > 0) return;
    trip_.passed.push_back(arc);
    news_.any = true;
  }

 private:
  double NearestOutcome(ArcId arc, double cost) const {
    const std::span<const double> costs = network_.costs(arc);
    const std::span<const double> odds = network_.probabilities(arc);
    if (course_.learning() == Learning::kTrying) return OpenMean(costs, odds);
    std::optional<double> nearest;
    for (size_t k = 0; k < costs.size(); ++k) {
      if (odds[k] > 0 && (!nearest || Difference(cost, costs[k]) <
                                          Difference(cost, *nearest))) {
        nearest = costs[k];
      }
    }
    return nearest.value_or(cost);
  }

  bool IsCertain(ArcId arc) const {
    const std::span<const double> costs = network_.costs(arc);
    return std::ranges::count(costs, costs[0]) == std::ssize(costs);
  }

  const Course& course_;
  const Network& network_;
  double tolerance_;
  Trip& trip_;
  News news_;
};

}  // namespace

double Difference(double reported, double modelled) {
  if (reported == modelled) return 0;
  if (reported == kInfinity || modelled == kInfinity) return 2;
  return std::abs(reported - modelled) /
         std::max(std::abs(reported), std::abs(modelled));
}

News TakeNotes(const Course& course, const Observation& observation,
               double tolerance, Trip& trip) {
  const Network& network = course.network();
  const Learning learning = course.learning();
  const bool seeing = learning == Learning::kSeeing;
  if (trip.origin == kNo<NodeId> || observation.failed) {
    trip.origin = observation.at;
  }
  const auto reported = [&](ArcId arc) {
    return std::ranges::binary_search(observation.costs, arc, {},
                                      &SeenCost::arc);
  };
  Notebook notebook(course, tolerance, trip);
  if (const ArcId arc = observation.came_by; arc != kNo<ArcId>) {
    if (learning == Learning::kTrying && !reported(arc)) notebook.NoteHeld(arc);
    if (observation.paid.value_or(kInfinity) < kInfinity && !reported(arc)) {
      notebook.Note(arc, *observation.paid, !seeing && arc == trip.advised);
    }
  }
  if (observation.state && learning != Learning::kTrying) {
    for (const Link& link : network.links(observation.at)) {
      if (reported(link.arc)) continue;
      notebook.Note(link.arc, network.CostInState(link.arc, *observation.state),
                    seeing);
    }
  }
  for (const auto& [arc, cost] : observation.costs) {
    notebook.Note(
        arc, cost,
        seeing ? network.Leaves(arc, observation.at) : arc == trip.advised);
  }
  News news = notebook.news();
  if (trip.seen.entries().size() > SeenCosts::kMost ||
      trip.passed.size() > SeenCosts::kMost / 2) {
    trip.seen.Trim(SeenCosts::kMost / 2);
    trip.passed.erase(trip.passed.begin(),
                      trip.passed.begin() + std::ssize(trip.passed) / 2);
    news.surprising = true;
  }
  return news;
}

bool NoteOmissions(const Belief& belief, const Observation& observation,
                   Trip& trip) {
  const size_t before = trip.passed.size();
  const auto note = [&](ArcId arc) {
    if (belief.Known(arc) == Belief::kUnknown) trip.passed.push_back(arc);
  };
  const Course& course = belief.course();
  if (course.learning() == Learning::kSeeing) {
    for (const Link& link : course.network().links(observation.at)) {
      note(link.arc);
    }
  } else if (course.learning() == Learning::kPaying &&
             observation.came_by != kNo<ArcId>) {
    note(observation.came_by);
  }
  return trip.passed.size() > before;
}

Knowledge KnowledgeOf(const Trip& trip, size_t seen, size_t passed) {
  Knowledge knowledge = {.origin = Places::Start(trip.origin),
                         .passed = trip.passed};
  knowledge.passed.resize(std::min(passed, trip.passed.size()));
  for (const SeenCosts::Entry& entry : trip.seen.OldestFirst()) {
    if (knowledge.seen.size() == seen) break;
    knowledge.seen.push_back({entry.arc, entry.cost});
  }
  return knowledge;
}

}  // namespace recourse
