#include "core/solvers/belief/plan_cache.h"

namespace recourse {

PlanCache::Handle PlanCache::Find(const StateKey& key) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(key);
  if (found == entries_.end() || found->second.plan == nullptr) return nullptr;
  uses_.splice(uses_.end(), uses_, found->second.use);
  return found->second.plan;
}

absl::StatusOr<PlanCache::Handle> PlanCache::Get(
    const StateKey& key, absl::FunctionRef<absl::StatusOr<Plan>()> make) {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<std::mutex> making = entries_[key].making;
  lock.unlock();
  const std::lock_guard turn(*making);
  if (Handle plan = Find(key)) return plan;
  absl::StatusOr<Plan> made = make();

  lock.lock();
  Entry& entry = entries_[key];
  if (entry.plan != nullptr) return entry.plan;
  if (!made.ok()) {
    entries_.erase(key);
    return made.status();
  }
  const Handle plan = entry.plan =
      std::make_shared<const Plan>(*std::move(made));
  entry.use = uses_.insert(uses_.end(), key);
  bytes_ += BytesOf(*plan);
  // A trip needs two plans at once, however large they are.
  for (; bytes_ > most_bytes_ && uses_.size() > 2; uses_.pop_front()) {
    bytes_ -= BytesOf(*entries_.extract(uses_.front()).mapped().plan);
  }
  return plan;
}

}  // namespace recourse
