#include "server/policy_cache.h"

#include <utility>

#include "core/base/status.h"
#include "server/base/failures.h"

namespace recourse {

// The 64-bit FNV-1a hash, which is the same in every release.
std::string PolicyId(const PolicySpec& spec) {
  uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char byte : KeyOf(spec))
    hash = (hash ^ byte) * 0x100000001B3;
  return fmt::format("{:016x}", hash);
}

PolicyCache::PolicyCache(const Options& options)
    : options_(options),
      queue_(options.queued_solves, (options.queued_solves + 2) / 4,
             Overloaded("too many solves are queued", "max-queued-solves")),
      solvers_(options.threads, /*background=*/true) {}

const PolicyCache::Shelf* PolicyCache::ShelfOf(
    const NetworkVersion& version) const {
  const auto found = shelves_.find(version.parts().family);
  return found == shelves_.end() ? nullptr : &found->second;
}

void PolicyCache::Serve(const VersionHandle& version) {
  VersionHandle old = version;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  old.swap(shelves_[version->parts().family].latest);
  if (old == nullptr) return;
  old->NoteReplaced();
  StartRepairs();
}

bool PolicyCache::IsReady(const Entry& entry, int64_t generation, Age age) {
  const std::optional<Served>& result = entry.status.result;
  if (!result) return false;
  if (result->solution.ok() && age == Age::kAny) return true;
  return result->version->parts().generation >= generation &&
         !IsTransient(result->solution.status());
}

std::optional<Served> PolicyCache::Peek(const NetworkVersion& version,
                                        const PolicySpec& spec, Age age) const {
  const std::shared_lock lock(mutex_);
  const Shelf* shelf = ShelfOf(version);
  if (shelf == nullptr) return std::nullopt;
  const auto found = shelf->by_spec.find(spec);
  if (found == shelf->by_spec.end() ||
      !IsReady(*found->second, version.parts().generation, age))
    return std::nullopt;
  Entry& entry = *found->second;
  hits_.fetch_add(1, std::memory_order_relaxed);
  entry.hits.fetch_add(1, std::memory_order_relaxed);
  entry.used.store(true, std::memory_order_relaxed);
  return entry.status.result;
}

PolicyCache::EntryHandle PolicyCache::Lookup(const VersionHandle& version,
                                             const PolicySpec& spec) {
  const auto shelf = shelves_.find(version->parts().family);
  EntryHandle unlisted;
  EntryHandle& entry =
      shelf == shelves_.end() ? unlisted : shelf->second.by_spec[spec];
  if (entry == nullptr) {
    entry = std::make_shared<Entry>();
    entry->status = {.id = PolicyId(spec), .spec = spec};
    entry->listed = shelf != shelves_.end();
    if (entry->listed) shelf->second.by_id.emplace(entry->status.id, entry);
  }
  entry->version = entry->listed ? shelf->second.latest : version;
  return entry;
}

// The caller must hold a handle to it.
void PolicyCache::Unlist(Entry& entry) {
  if (!std::exchange(entry.listed, false)) return;
  if (entry.place) evictable_.erase(*entry.place);
  entry.place.reset();
  bytes_ -= entry.bytes;
  Shelf& shelf = shelves_.at(entry.version->parts().family);
  shelf.by_spec.erase(entry.status.spec);
  auto found = shelf.by_id.lower_bound(entry.status.id);
  while (found->second.get() != &entry) ++found;
  shelf.by_id.erase(found);
}

// Second chance: one that was used since its last turn goes to the back.
std::vector<PolicyCache::EntryHandle> PolicyCache::Evict() {
  std::vector<EntryHandle> evicted;
  while (bytes_ > options_.max_bytes && !evictable_.empty()) {
    Entry& entry = *evictable_.front();
    if (entry.used.exchange(false)) {
      evictable_.splice(evictable_.end(), evictable_, evictable_.begin());
      continue;
    }
    evicted.push_back(ShelfOf(*entry.version)->by_spec.at(entry.status.spec));
    Unlist(entry);
    ++totals_.evictions;
  }
  return evicted;
}

// One caller's long queue must not hold up another who wants the same policy.
absl::Status PolicyCache::Hurry(const EntryHandle& entry,
                                const Caller& caller) {
  constexpr size_t kMostTurns = 4;
  std::vector<std::string>& turns = entry->queued_for;
  if (entry->solving || turns.size() == kMostTurns ||
      std::ranges::count(turns, caller.member) > 0)
    return absl::OkStatus();
  absl::StatusOr<Quota::Ticket> place = queue_.Take(caller);
  if (!place.ok()) return turns.empty() ? place.status() : absl::OkStatus();
  turns.push_back(caller.member);
  solvers_.Submit(caller, [this, entry, place = *std::move(place)]() mutable {
    place.reset();
    Solve(entry);
  });
  return absl::OkStatus();
}

void PolicyCache::Acquire(const VersionHandle& version, const PolicySpec& spec,
                          Age age, const Caller& caller, Done done) {
  std::unique_lock lock(mutex_);
  const EntryHandle entry = Lookup(version, spec);
  const int64_t generation = version->parts().generation;
  Served answer;
  if (IsReady(*entry, generation, age)) {
    ++hits_;
    entry->used = true;
    answer = *entry->status.result;
  } else {
    ++totals_.misses;
    const absl::Status refusal = Hurry(entry, caller);
    if (refusal.ok()) {
      entry->last_wanted = Clock::now();
      entry->waiters.push_back(
          {caller.gone, std::move(done), age == Age::kAny ? 0 : generation});
      return;
    }
    // Nothing is going to solve it.
    if (!entry->status.started && !entry->status.pinned) Unlist(*entry);
    answer.solution = refusal;
  }
  lock.unlock();
  done(answer);
}

void PolicyCache::Pin(const VersionHandle& version, const PolicySpec& spec) {
  const std::lock_guard lock(mutex_);
  const EntryHandle entry = Lookup(version, spec);
  entry->status.pinned = true;
  if (entry->place) evictable_.erase(*entry->place);
  entry->place.reset();
  if (entry->solving || IsReady(*entry, version->parts().generation, Age::kAny))
    return;
  entry->status.result.reset();
  solvers_.SubmitForLater([this, entry] { Solve(entry); });
}

void PolicyCache::Drop(const NetworkVersion& version, const std::string& id) {
  EntryHandle dropped;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  const Shelf* shelf = ShelfOf(version);
  if (shelf == nullptr || !shelf->by_id.contains(id)) return;
  dropped = shelf->by_id.find(id)->second;
  Unlist(*dropped);
}

void PolicyCache::Retire(const NetworkVersion& version) {
  std::vector<EntryHandle> retired;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  if (const Shelf* shelf = ShelfOf(version)) {
    for (const auto& [id, entry] : shelf->by_id) retired.push_back(entry);
  }
  for (const EntryHandle& entry : retired) Unlist(*entry);
  shelves_.erase(version.parts().family);
}

std::optional<PolicyStatus> PolicyCache::Find(const NetworkVersion& version,
                                              const std::string& id) const {
  const std::shared_lock lock(mutex_);
  const Shelf* shelf = ShelfOf(version);
  if (shelf == nullptr || !shelf->by_id.contains(id)) return std::nullopt;
  return shelf->by_id.find(id)->second->status;
}

std::vector<PolicyStatus> PolicyCache::List(const NetworkVersion& version,
                                            const std::string& after,
                                            size_t most) const {
  const std::shared_lock lock(mutex_);
  std::vector<PolicyStatus> page;
  const Shelf* shelf = ShelfOf(version);
  if (shelf == nullptr) return page;
  for (auto at = shelf->by_id.upper_bound(after);
       at != shelf->by_id.end() && page.size() < most; ++at) {
    page.push_back(at->second->status);
  }
  return page;
}

PolicyCache::Statistics PolicyCache::GetStatistics() const {
  const std::shared_lock lock(mutex_);
  Statistics now = totals_;
  now.hits = hits_;
  now.bytes = static_cast<int64_t>(bytes_);
  now.queued_solves = static_cast<int64_t>(queue_.used());
  for (const auto& [family, shelf] : shelves_) {
    for (const auto& [spec, entry] : shelf.by_spec) {
      const std::optional<Served>& result = entry->status.result;
      if (entry->status.pinned) ++now.pins;
      if (entry->status.pinned && !result) ++now.unsolved_pins;
      if (result) ++now.policies;
      if (!result || !result->IsStale(*shelf.latest)) continue;
      ++now.stale;
      now.stalest_seconds =
          std::max(now.stalest_seconds, result->version->SecondsReplaced());
    }
  }
  return now;
}

}  // namespace recourse
