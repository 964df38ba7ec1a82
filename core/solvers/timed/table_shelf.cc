#include "core/solvers/timed/table_shelf.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "core/base/status.h"
#include "core/solvers/timed/fill.h"

namespace recourse {

TableShelf::TableShelf(const TimedModel& model, NodeId origin)
    : model_(model), origin_(origin) {
  if (model.network().schedule() == nullptr) return;
  const double table =
      static_cast<double>(model.own().graph.size() * 2 * sizeof(double)) *
      (model.most_steps() + 2);
  capacity_ = static_cast<size_t>(
      std::min(std::max(8 * table, 1e6), std::clamp(2 * table, 64e6, 1e9)));
}

TableShelf::Key TableShelf::Place(const TripClock& clock,
                                  Outlook& outlook) const {
  const PolicySpec& spec = model_.spec();
  const double appointment =
      spec.deadline
          ? std::min(*spec.deadline, clock.deadline.value_or(kInfinity))
          : model_.spec().appointment();
  outlook.elapsed = clock.elapsed;
  outlook.time_left = appointment - clock.elapsed;
  outlook.steady = &model_.own();
  const bool appointed =
      spec.has_appointment() && model_.StepsIn(outlook.time_left) >= 0;
  const std::optional<double> departure =
      clock.departure ? clock.departure : spec.departure;
  if (!departure || model_.network().schedule() == nullptr)
    return {.steady = outlook.steady, .appointed = appointed};

  const double now =
      std::min(*departure + model_.Seconds(clock.elapsed), kLatestTime);
  outlook.instant = now;
  outlook.steady = &model_.PeriodAt(now);
  const double end = appointed ? *departure + model_.Seconds(appointment) : now;
  if (appointed && !model_.Horizon(now, end))
    return {.steady = outlook.steady, .appointed = true};
  // Trips share a plain table if they end in the same stretch of time, and an
  // appointed one if they are due in the same step.
  const double shared = model_.shared_seconds();
  const double stretch = std::floor(end / shared) * shared;
  Key key = {.begin = model_.TickUpTo(stretch),
             .horizon = model_.Horizon(now, stretch + shared),
             .appointed = appointed};
  if (!key.horizon) return {.steady = outlook.steady};
  key.steady = &model_.PeriodAt(model_.InstantOf(*key.horizon));
  if (!appointed) return key;
  key.end = model_.TickUpTo(end);
  key.begin -= model_.StepsIn(model_.spec().appointment()) + 1;
  if (const double slack = end - model_.InstantOf(*key.end); slack > 1e-4)
    outlook.time_left -= slack / model_.Seconds(1);
  return key;
}

absl::StatusOr<Outlook> TableShelf::OutlookOf(
    const TripClock& clock, const DecideOptions& options) const {
  Outlook outlook = {.model = &model_};
  const Key key = Place(clock, outlook);
  if (!key.appointed && !key.horizon) return outlook;
  RECOURSE_ASSIGN_OR_RETURN(std::shared_ptr<const TimeTable> table,
                            Get(key, options));
  if (table == nullptr) return Outlook();
  outlook.plain = key.appointed ? table->frame().plain : table;
  if (key.appointed) outlook.appointed = std::move(table);
  return outlook;
}

std::shared_ptr<const TimeTable> TableShelf::Find(const Key& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(
      tables_, key, [](const auto& entry) { return entry.first; });
  if (found == tables_.end()) return nullptr;
  tables_.splice(tables_.begin(), tables_, found);
  return found->second;
}

absl::StatusOr<std::shared_ptr<const TimeTable>> TableShelf::Get(
    const Key& key, const DecideOptions& options) const {
  std::shared_ptr<const TimeTable> table = Find(key);
  if (table != nullptr || !options.may_search) return table;
  const Progress& progress = options.progress;
  if (key.appointed) {
    const double share = key.horizon ? 0.7 : 0;
    std::shared_ptr<const TimeTable> plain;
    if (key.horizon) {
      RECOURSE_ASSIGN_OR_RETURN(
          plain, Get({std::nullopt, key.begin, key.horizon, key.steady},
                     {.progress = progress.Stage(0, share)}));
    }
    RECOURSE_ASSIGN_OR_RETURN(
        table, FillTable({&model_, true, key.end, key.steady, std::move(plain),
                          origin_},
                         model_.StepsIn(model_.spec().appointment()),
                         progress.Stage(share, 1)));
  } else {
    const auto steps = static_cast<int32_t>(
        std::min<int64_t>(*key.horizon - key.begin, kNever));
    RECOURSE_ASSIGN_OR_RETURN(
        table,
        FillTable({&model_, false, key.horizon, key.steady}, steps, progress));
  }
  Keep(key, table);
  return table;
}

void TableShelf::Keep(const Key& key,
                      std::shared_ptr<const TimeTable> table) const {
  constexpr size_t kMostTables = 256;
  const std::lock_guard lock(mutex_);
  tables_.emplace_front(key, std::move(table));
  // A plain table counts for as long as it is here or beneath one that is.
  absl::flat_hash_set<const TimeTable*> counted;
  size_t bytes = 0;
  size_t kept = 0;
  for (const auto& [known, held] : tables_) {
    for (const TimeTable* part : {held.get(), held->frame().plain.get()})
      bytes +=
          part != nullptr && counted.insert(part).second ? part->ByteSize() : 0;
    if (kept >= 2 && (bytes > capacity_ || kept == kMostTables)) break;
    ++kept;
  }
  tables_.resize(kept);
}

}  // namespace recourse
