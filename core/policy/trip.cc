#include "core/policy/trip.h"

#include <algorithm>

namespace recourse {

std::optional<double> SeenCosts::Find(ArcId arc) const {
  const auto found = std::ranges::lower_bound(entries_, arc, {}, &Entry::arc);
  if (found == entries_.end() || found->arc != arc) return std::nullopt;
  return found->cost;
}

void SeenCosts::Set(ArcId arc, double cost) {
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
  const uint32_t first_kept = OldestFirst()[entries_.size() - most].time;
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
