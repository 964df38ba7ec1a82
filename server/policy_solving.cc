// The part of the policy cache that runs on its threads.
#include <spdlog/spdlog.h>

#include <future>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/base/failures.h"
#include "server/base/memory_meter.h"
#include "server/policy_cache.h"

namespace recourse {
namespace {

// For the entry itself, so that failures and tiny policies are bounded too.
constexpr size_t kEntryBytes = 2048;
// A stale policy keeps its version of the network in memory, so only so many
// versions may be kept for policies that nobody uses.
constexpr size_t kMostStaleVersions = 4;

}  // namespace

absl::Status PolicyCache::RunLimited(const Gone& gone, const Work& work) const {
  const MemoryMeter meter(options_.solve_bytes);
  const Progress progress([&, start = Clock::now()](double /*share*/) {
    if (gone()) return CallerGone();
    if (stopping_) return ShuttingDown();
    if (meter.exceeded()) return OutOfMemory();
    if (Clock::now() - start <= options_.solve_timeout) return absl::OkStatus();
    return Error(absl::StatusCode::kDeadlineExceeded,
                 "the solve took over {} s (the limit solve-timeout)",
                 options_.solve_timeout.count());
  });
  absl::Status status = Guarded([&] {
    RECOURSE_RETURN_IF_ERROR(progress.Report(0));
    return work(progress);
  });
  if (!meter.exceeded()) return status;
  return Exhausted("the solve needs over {} bytes (the limit solve-memory)",
                   options_.solve_bytes);
}

absl::Status PolicyCache::CheckWanted(Entry& entry, double progress) {
  std::vector<Done> left;
  bool wanted = true;
  {
    const std::lock_guard lock(mutex_);
    entry.status.progress = progress;
    // One waiter that is still there is enough, which keeps this quick.
    while (!entry.waiters.empty() && entry.waiters.back().gone()) {
      left.push_back(std::move(entry.waiters.back().done));
      entry.waiters.pop_back();
    }
    if (!entry.waiters.empty()) entry.last_wanted = Clock::now();
    wanted = !entry.waiters.empty() ||
             (entry.listed &&
              (entry.status.pinned || entry.status.result ||
               Clock::now() - entry.last_wanted < options_.patience));
    if (!wanted) Unlist(entry);
  }
  for (const Done& done : left) done({CallerGone()});
  return wanted ? absl::OkStatus() : CallerGone();
}

void PolicyCache::Solve(const EntryHandle& entry) {
  VersionHandle version;
  std::shared_ptr<const Policy> old;
  {
    const std::lock_guard lock(mutex_);
    entry->queued_for.clear();
    if (entry->listed) entry->version = ShelfOf(*entry->version)->latest;
    version = entry->version;
    if (entry->solving ||
        IsReady(*entry, version->parts().generation, Age::kCurrent))
      return;
    entry->solving = entry->status.started = true;
    if (const auto& last = entry->status.result; last && last->solution.ok())
      old = (*last->solution)->policy;
  }
  const PolicySpec& spec = entry->status.spec;
  SolutionOr result;
  const auto solve = [&](const Progress& limits) -> absl::Status {
    const Progress progress([&](double share) {
      RECOURSE_RETURN_IF_ERROR(limits.Report(share));
      return CheckWanted(*entry, share);
    });
    RECOURSE_RETURN_IF_ERROR(progress.Report(0));
    const Solver& solver = version->solver();
    RECOURSE_ASSIGN_OR_RETURN(Solution solution,
                              old ? solver.Repair(spec, *old, progress)
                                  : solver.Solve(spec, progress));
    result = std::make_shared<const Solution>(std::move(solution));
    return absl::OkStatus();
  };
  const absl::Status status = RunLimited([] { return false; }, solve);
  if (!status.ok()) result = status;
  if (!stopping_ && !(old && result.ok()) && status != CallerGone()) {
    spdlog::info("network {}, policy {}: {}", Quote(version->stored().id),
                 Quote(KeyOf(spec)),
                 result.ok()
                     ? fmt::format("solved in {:.3f} s", (*result)->seconds)
                     : Printable(MessageOf(result.status())));
  }
  Finish(entry, {result, version});
}

void PolicyCache::Finish(const EntryHandle& entry, const Served& result) {
  std::vector<Waiter> answered;
  std::vector<EntryHandle> evicted;  // These two are freed after the lock.
  std::optional<Served> replaced;
  {
    const std::lock_guard lock(mutex_);
    entry->solving = false;
    entry->hits = 0;
    entry->status.progress = 1;
    if (result.solution.ok()) {
      ++((*result.solution)->repaired ? totals_.repairs : totals_.solves);
      totals_.solve_seconds += (*result.solution)->seconds;
    } else if (result.solution.status() != CallerGone()) {
      ++totals_.failures;
    }
    // An old table is better than a repair that ran out of time.
    if (!IsTransient(result.solution.status()) || !entry->status.result ||
        !entry->status.result->solution.ok()) {
      replaced = std::exchange(entry->status.result, result);
    }
    for (Waiter& waiter : std::exchange(entry->waiters, {})) {
      (waiter.generation > result.version->parts().generation ? entry->waiters
                                                              : answered)
          .push_back(std::move(waiter));
    }
    if (!entry->waiters.empty() && !Hurry(entry, {}).ok())
      solvers_.SubmitForLater([this, entry] { Solve(entry); });
    if (entry->listed) {
      const SolutionOr& kept = entry->status.result->solution;
      bytes_ -= std::exchange(
          entry->bytes,
          kEntryBytes + (kept.ok() ? (*kept)->policy->ByteSize() : 0));
      bytes_ += entry->bytes;
      if (!entry->status.pinned && !entry->place) {
        // One that cannot fit goes first, and pushes out no other.
        entry->place = evictable_.insert(entry->bytes > options_.max_bytes
                                             ? evictable_.begin()
                                             : evictable_.end(),
                                         entry.get());
      }
      if (result.IsStale(*ShelfOf(*result.version)->latest)) StartRepairs();
    }
    evicted = Evict();
  }
  if (std::ranges::count(evicted, entry) > 0 && !replaced) {
    spdlog::warn(
        "a policy of {} bytes does not fit in the cache, so each request will "
        "solve it again; raise --cache-size",
        entry->bytes);
  }
  for (const Waiter& waiter : answered) waiter.done(result);
}

void PolicyCache::StartRepairs() {
  stale_outdated_ = true;
  for (; repairers_ < options_.threads; ++repairers_)
    solvers_.SubmitForLater([this] { RepairNext(); });
}

// Returns those that it dropped instead.
std::vector<PolicyCache::EntryHandle> PolicyCache::ListStale() {
  std::vector<EntryHandle> stale;
  std::vector<EntryHandle> dropped;
  for (const auto& [family, shelf] : shelves_) {
    std::map<int64_t, std::vector<EntryHandle>, std::greater<>> by_generation;
    for (const auto& [spec, entry] : shelf.by_spec) {
      const std::optional<Served>& result = entry->status.result;
      if (result && result->IsStale(*shelf.latest))
        by_generation[result->version->parts().generation].push_back(entry);
    }
    for (size_t age = 0; const auto& [generation, entries] : by_generation) {
      for (const EntryHandle& entry : entries) {
        const bool idle = entry->hits == 0 && !entry->status.pinned &&
                          !entry->solving && entry->waiters.empty();
        (idle && age >= kMostStaleVersions ? dropped : stale).push_back(entry);
      }
      ++age;
    }
  }
  for (const EntryHandle& entry : dropped) Unlist(*entry);
  // Uses count from the last repair, so a quiet policy's turn comes too.
  std::ranges::sort(stale, {}, [](const EntryHandle& entry) {
    return std::pair(entry->hits.load(),
                     -entry->status.result->version->parts().generation);
  });
  stale_.assign(stale.begin(), stale.end());
  return dropped;
}

void PolicyCache::RepairNext() {
  std::vector<EntryHandle> dropped;  // Freed after the lock.
  EntryHandle entry;
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(stale_outdated_, false)) dropped = ListStale();
    for (; !stale_.empty() && (entry == nullptr || !entry->listed);
         stale_.pop_back())
      entry = stale_.back().lock();
    if (entry == nullptr || !entry->listed || stopping_) {
      --repairers_;
      return;
    }
  }
  Solve(entry);
  solvers_.SubmitForLater([this] { RepairNext(); });
}

absl::Status PolicyCache::Run(const Caller& caller, const Work& work) {
  RECOURSE_ASSIGN_OR_RETURN(Quota::Ticket place, queue_.Take(caller));
  const auto result = std::make_shared<std::promise<absl::Status>>();
  std::future<absl::Status> finished = result->get_future();
  solvers_.Submit(caller, [&, result] {
    place.reset();
    result->set_value(RunLimited(caller.gone, work));
  });
  return finished.get();
}

}  // namespace recourse
