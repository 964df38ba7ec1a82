#include "core/solvers/timed/backup.h"

namespace recourse {

TimedBackup::TimedBackup(const TimeTable& table, int32_t steps)
    : table_(table),
      options_(table.model().own().layout().graph()),
      aim_(table.aim()),
      stop_(table.Stop()),
      restricted_(table.model().restricts_arcs()),
      sooner_is_better_(!table.frame().tick && !table.model().spec().earliest),
      graph_(&table.frame().steady->graph) {
  const TimedModel& model = table.model();
  for (int32_t left = 0; table.frame().tick && left <= steps; ++left)
    periods_.push_back(
        &model.PeriodAt(model.InstantOf(*table.frame().tick - left)) -
        model.periods().data());
  size_t most = 0;
  for (const Steady& period : model.periods())
    most = std::max(most, period.layout().graph().most_options());
  lanes_.resize(most);
  reordered_.resize(most);
}

std::span<const Fare> TimedBackup::BestFirst(const Way& way, Fare*& scratch) {
  const std::span<const Fare> fares = graph_->fares(way);
  if (fares.size() == 1) return fares;
  const auto better = [&](const Ranked& a, const Ranked& b) {
    return IsBetter(aim_, a.label, b.label);
  };
  // Until they are sorted, a coin's first side is its outcome's probability.
  ranked_.clear();
  double tail = 1;
  for (const Fare& fare : fares) {
    ranked_.push_back(
        {Through(way.head, fare),
         {fare.cost, {tail * fare.coin.available, 0}, fare.steps}});
    tail *= fare.coin.unavailable;
  }
  if (std::ranges::is_sorted(ranked_, better)) return fares;
  // Ties are not transitive, which an insertion sort can bear.
  for (size_t i = 1; i < ranked_.size(); ++i) {
    for (size_t j = i; j > 0 && better(ranked_[j], ranked_[j - 1]); --j)
      std::swap(ranked_[j], ranked_[j - 1]);
  }
  const std::span<Fare> sorted(std::exchange(scratch, scratch + fares.size()),
                               fares.size());
  for (size_t i = sorted.size(); i-- > 0;) {
    const double probability = ranked_[i].fare.coin.available;
    sorted[i] = ranked_[i].fare;
    sorted[i].coin = {probability / (tail + probability),
                      tail / (tail + probability)};
    tail += probability;
  }
  return sorted;
}

}  // namespace recourse
