#include "server/policy_cache.h"

#include <spdlog/spdlog.h>

#include <future>
#include <utility>

#include "core/base/status.h"
#include "core/base/text.h"
#include "server/failures.h"

namespace recourse {
namespace {

constexpr size_t kLongestQueue = 10'000;
constexpr size_t kMostWaiters = 200'000;
// For the entry itself, so that failures and tiny policies are bounded too.
constexpr size_t kEntryBytes = 2048;

// The 64-bit FNV-1a hash, which is the same in every release.
std::string IdOfKey(std::string_view key) {
  uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char byte : key) hash = (hash ^ byte) * 0x100000001B3;
  return fmt::format("{:016x}", hash);
}

// Whether solving again could give another result.
bool IsTransient(const absl::Status& status) {
  return absl::IsDeadlineExceeded(status) || absl::IsUnavailable(status) ||
         status == OutOfMemory();
}

}  // namespace

std::string PolicyId(const PolicySpec& spec) { return IdOfKey(KeyOf(spec)); }

PolicyCache::PolicyCache(const Options& options)
    : options_(options), solvers_(options.threads, kLongestQueue) {}

PolicyCache::EntryHandle PolicyCache::Lookup(const VersionHandle& version,
                                             const PolicySpec& spec) {
  std::string text = KeyOf(spec);
  std::string id = IdOfKey(text);
  Key key(version->stored.revision, std::move(id), std::move(text));
  bool pinned = false;
  if (const auto found = entries_.find(key); found != entries_.end()) {
    EntryHandle known = found->second;
    const std::optional<SolutionOr>& result = known->status.result;
    if (!result || !IsTransient(result->status())) return known;
    pinned = known->status.pinned;
    Unlist(*known);
  }
  auto entry = std::make_shared<Entry>(
      Entry{.key = key,
            .version = version,
            .status = {.id = std::get<1>(key), .spec = spec, .pinned = pinned},
            .listed = !version->retired});
  if (entry->listed) entries_.emplace(std::move(key), entry);
  return entry;
}

void PolicyCache::Unlist(Entry& entry) {
  if (!std::exchange(entry.listed, false)) return;
  if (entry.place) evictable_.erase(*entry.place);
  entry.place.reset();
  bytes_ -= entry.bytes;
  entries_.erase(entries_.find(entry.key));
}

absl::Status PolicyCache::Wait(const EntryHandle& entry) {
  absl::Status status;
  if (waiting_ >= kMostWaiters) {
    status = Exhausted("too many requests are waiting for solves");
  } else if (!entry->urgent && !entry->status.started) {
    status = solvers_.Submit([this, entry] { Solve(entry); });
    entry->urgent = status.ok();
  }
  if (!entry->urgent && !entry->status.started && !entry->status.pinned) {
    Unlist(*entry);  // Nothing is going to solve it.
  }
  return status;
}

void PolicyCache::Acquire(const VersionHandle& version, const PolicySpec& spec,
                          Gone gone, Done done) {
  std::unique_lock lock(mutex_);
  const EntryHandle entry = Lookup(version, spec);
  if (entry->status.result) {
    if (entry->place) {
      evictable_.splice(evictable_.end(), evictable_, *entry->place);
    }
    lock.unlock();
    done(*entry->status.result);
    return;
  }
  if (const absl::Status refusal = Wait(entry); !refusal.ok()) {
    lock.unlock();
    done(refusal);
    return;
  }
  entry->last_wanted = Clock::now();
  entry->waiters.push_back({std::move(gone), std::move(done)});
  ++waiting_;
}

void PolicyCache::Pin(const VersionHandle& version, const PolicySpec& spec) {
  const std::lock_guard lock(mutex_);
  const EntryHandle entry = Lookup(version, spec);
  entry->status.pinned = true;
  if (entry->place) evictable_.erase(*entry->place);
  entry->place.reset();
  if (entry->status.started) return;
  solvers_.SubmitForLater([this, entry] { Solve(entry); });
}

void PolicyCache::Drop(const NetworkVersion& version, const std::string& id) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.lower_bound({version.stored.revision, id, ""});
  if (found != entries_.end() && found->second->version.get() == &version &&
      found->second->status.id == id) {
    const EntryHandle entry = found->second;
    Unlist(*entry);
  }
}

void PolicyCache::Retire(const NetworkVersion& version) {
  std::vector<EntryHandle> retired;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  version.retired = true;
  for (auto at = entries_.lower_bound({version.stored.revision, "", ""});
       at != entries_.end() && at->second->version.get() == &version; ++at) {
    retired.push_back(at->second);
  }
  for (const EntryHandle& entry : retired) Unlist(*entry);
}

std::optional<PolicyStatus> PolicyCache::Find(const NetworkVersion& version,
                                              const std::string& id) const {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.lower_bound({version.stored.revision, id, ""});
  if (found == entries_.end() || found->second->version.get() != &version ||
      found->second->status.id != id) {
    return std::nullopt;
  }
  return found->second->status;
}

std::vector<PolicyStatus> PolicyCache::List(const NetworkVersion& version,
                                            const std::string& after,
                                            size_t most) const {
  const std::lock_guard lock(mutex_);
  std::vector<PolicyStatus> page;
  for (auto at = entries_.lower_bound({version.stored.revision, after, ""});
       at != entries_.end() && at->second->version.get() == &version &&
       page.size() < most;
       ++at) {
    if (at->second->status.id != after) page.push_back(at->second->status);
  }
  return page;
}

absl::Status PolicyCache::CheckLimits(Clock::time_point start) const {
  if (stopping_) return ShuttingDown();
  if (Clock::now() - start <= options_.solve_timeout) return absl::OkStatus();
  return Error(absl::StatusCode::kDeadlineExceeded,
               "the solve took over the server's limit of {} s",
               options_.solve_timeout.count());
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
      --waiting_;
    }
    if (!entry.waiters.empty()) entry.last_wanted = Clock::now();
    wanted = !entry.waiters.empty() ||
             (entry.listed &&
              (entry.status.pinned ||
               Clock::now() - entry.last_wanted < options_.patience));
    if (!wanted) Unlist(entry);
  }
  for (const Done& done : left) done(CallerGone());
  return wanted ? absl::OkStatus() : CallerGone();
}

void PolicyCache::Solve(const EntryHandle& entry) {
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(entry->status.started, true)) return;
  }
  const Progress progress([&, start = Clock::now()](double share) {
    RECOURSE_RETURN_IF_ERROR(CheckLimits(start));
    return CheckWanted(*entry, share);
  });
  const SolutionOr result = Guarded([&]() -> SolutionOr {
    RECOURSE_RETURN_IF_ERROR(progress.Report(0));
    RECOURSE_ASSIGN_OR_RETURN(
        Solution solution,
        entry->version->solver->Solve(entry->status.spec, progress));
    return std::make_shared<const Solution>(std::move(solution));
  });
  if (!stopping_) {
    spdlog::info("network {}, policy {}: {}", Quote(entry->version->stored.id),
                 Quote(std::get<2>(entry->key)),
                 result.ok()
                     ? fmt::format("solved in {:.3f} s", (*result)->seconds)
                     : Printable(MessageOf(result.status())));
  }
  Finish(*entry, result);
}

void PolicyCache::Finish(Entry& entry, const SolutionOr& result) {
  const size_t bytes =
      kEntryBytes + (result.ok() ? (*result)->policy->ByteSize() : 0);
  std::vector<Waiter> waiters;
  std::vector<EntryHandle> evicted;  // Freed after the lock.
  {
    const std::lock_guard lock(mutex_);
    entry.status.result = result;
    if (result.ok()) entry.status.progress = 1;
    waiters.swap(entry.waiters);
    waiting_ -= waiters.size();
    if (entry.listed) {
      bytes_ += entry.bytes = bytes;
      if (!entry.status.pinned) {
        // One that cannot fit goes first, and pushes out no other.
        entry.place = evictable_.insert(
            bytes > options_.max_bytes ? evictable_.begin() : evictable_.end(),
            &entry);
      }
    }
    while (bytes_ > options_.max_bytes && !evictable_.empty()) {
      evicted.push_back(entries_.at(evictable_.front()->key));
      Unlist(*evicted.back());
    }
  }
  if (std::ranges::count(evicted, &entry, &EntryHandle::get) > 0) {
    spdlog::warn(
        "a policy of {} bytes does not fit in the cache, so each request will "
        "solve it again; raise --cache-size",
        bytes);
  }
  for (const Waiter& waiter : waiters) waiter.done(result);
}

Progress PolicyCache::Watch(Gone gone) const {
  return Progress(
      [this, gone = std::move(gone), start = Clock::now()](double /*share*/) {
        return gone() ? CallerGone() : CheckLimits(start);
      });
}

absl::Status PolicyCache::Run(
    const Gone& gone,
    const std::function<absl::Status(const Progress&)>& work) {
  const auto result = std::make_shared<std::promise<absl::Status>>();
  std::future<absl::Status> finished = result->get_future();
  const auto task = [&, result] {
    const Progress progress = Watch(gone);
    result->set_value(Guarded([&] {
      RECOURSE_RETURN_IF_ERROR(progress.Report(0));
      return work(progress);
    }));
  };
  RECOURSE_RETURN_IF_ERROR(solvers_.Submit(task));
  return finished.get();
}

}  // namespace recourse
