#include "core/policy/trip.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"

namespace recourse {

std::optional<double> SeenCosts::Find(ArcId arc) const {
  const auto found = std::ranges::lower_bound(entries_, arc, {}, &Entry::arc);
  if (found == entries_.end() || found->arc != arc) return std::nullopt;
  return found->cost;
}

void SeenCosts::Set(ArcId arc, double cost) {
  constexpr size_t kUsual = 24;
  entries_.reserve(kUsual);
  auto found = std::ranges::lower_bound(entries_, arc, {}, &Entry::arc);
  if (found == entries_.end() || found->arc != arc) {
    found = entries_.emplace(found);
  }
  *found = {arc, cost, clock_++};
}

void SeenCosts::Forget(ArcId arc) {
  const auto found = std::ranges::lower_bound(entries_, arc, {}, &Entry::arc);
  if (found != entries_.end() && found->arc == arc) entries_.erase(found);
}

void SeenCosts::Trim(size_t most) {
  if (entries_.size() <= most) return;
  absl::InlinedVector<uint32_t, 64> times;
  for (const Entry& entry : entries_) times.push_back(entry.time);
  const auto oldest_kept = times.end() - static_cast<int64_t>(most);
  std::ranges::nth_element(times, oldest_kept);
  const uint32_t first_kept = *oldest_kept;
  ForgetIf([&](const Entry& entry) {
    return entry.time < first_kept && entry.cost < kInfinity;
  });
  if (entries_.size() <= kMost) return;
  const uint32_t first = OldestFirst()[entries_.size() - kMost].time;
  ForgetIf([&](const Entry& entry) { return entry.time < first; });
}

std::vector<SeenCosts::Entry> SeenCosts::OldestFirst() const {
  std::vector<Entry> sorted = entries_;
  std::ranges::sort(sorted, {}, &Entry::time);
  return sorted;
}

}  // namespace recourse
