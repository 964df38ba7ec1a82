#include "core/solvers/timed/table_shelf.h"

#include <algorithm>
#include <cmath>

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
          : model_.appointment();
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
  const double shared = model_.shared_seconds();
  const double end = appointed ? *departure + model_.Seconds(appointment)
                               : (std::floor(now / shared) + 1) * shared;
  Key key = {.horizon = model_.Horizon(now, end),
             .steady = outlook.steady,
             .appointed = appointed};
  if (!key.horizon) return key;
  key.steady = &model_.PeriodAt(model_.InstantOf(*key.horizon));
  if (!appointed) {
    key.begin = model_.TickUpTo(end - shared);
    return key;
  }
  // Trips share the table that ends at the last tick before their appointment.
  key.end = model_.TickUpTo(end);
  key.begin = *key.end - model_.StepsIn(model_.appointment()) - 1;
  if (const double slack = end - model_.InstantOf(*key.end); slack > 1e-4)
    outlook.time_left -= slack / model_.Seconds(1);
  return key;
}

absl::StatusOr<Outlook> TableShelf::OutlookOf(
    const TripClock& clock, const DecideOptions& options) const {
  Outlook outlook = {.model = &model_};
  const Key key = Place(clock, outlook);
  if (!key.appointed && !key.horizon) return outlook;
  std::shared_ptr<const TimeTable> table = Find(key);
  if (table == nullptr) {
    if (!options.may_search) return Outlook();
    RECOURSE_ASSIGN_OR_RETURN(table, Make(key, options.progress));
    Keep(key, table);
  }
  outlook.plain = key.appointed ? table->frame().plain : table;
  if (key.appointed) outlook.appointed = std::move(table);
  return outlook;
}

std::shared_ptr<const TimeTable> TableShelf::Find(const Key& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(
      tables_, key, [](const auto& entry) { return entry.first; });
  if (found == tables_.end()) return nullptr;
  if (found != tables_.begin())
    tables_.splice(std::next(tables_.begin()), tables_, found);
  return found->second;
}

absl::StatusOr<std::shared_ptr<const TimeTable>> TableShelf::Make(
    const Key& key, const Progress& progress) const {
  const double share = !key.horizon ? 0 : key.appointed ? 0.7 : 1;
  std::shared_ptr<const TimeTable> plain;
  if (key.horizon) {
    const auto steps = static_cast<int32_t>(
        std::min<int64_t>(*key.horizon - key.begin, kNever));
    RECOURSE_ASSIGN_OR_RETURN(
        plain, FillTable({&model_, false, key.horizon, key.steady}, steps,
                         progress.Stage(0, share)));
  }
  if (!key.appointed) return plain;
  return FillTable(
      {&model_, true, key.end, key.steady, std::move(plain), origin_},
      model_.StepsIn(model_.appointment()), progress.Stage(share, 1));
}

void TableShelf::Keep(const Key& key,
                      std::shared_ptr<const TimeTable> table) const {
  constexpr size_t kMostTables = 256;
  const std::lock_guard lock(mutex_);
  tables_.emplace(tables_.empty() ? tables_.end() : std::next(tables_.begin()),
                  key, std::move(table));
  size_t bytes = 0;
  for (const auto& entry : tables_) bytes += entry.second->ByteSize();
  while (tables_.size() > 2 &&
         (bytes > capacity_ || tables_.size() > kMostTables)) {
    bytes -= tables_.back().second->ByteSize();
    tables_.pop_back();
  }
}

}  // namespace recourse
