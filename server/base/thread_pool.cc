#include "server/base/thread_pool.h"

#include <linux/sched.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

namespace recourse {

void MoveToBackground() {
  // On Linux a priority is a thread's. A lower one than this would let other
  // busy programs starve a solve.
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + 12);

  // Since Linux 6.12, a query that wakes waits out the running thread's time
  // slice, whatever its priority, unless that slice is longer than its own. The
  // C library has no call for this. Where it fails, only latency suffers.
  const struct {
    uint32_t size;
    uint32_t policy;
    uint64_t flags;
    int32_t nice;
    uint32_t priority;
    uint64_t slice_nanos;
    std::array<uint64_t, 2> unused;
  } attributes = {.size = sizeof(attributes),
                  .flags = SCHED_FLAG_KEEP_POLICY,
                  .nice = getpriority(PRIO_PROCESS, gettid()),
                  .slice_nanos = 20'000'000};
  syscall(SYS_sched_setattr, 0, &attributes, 0);
}

ThreadPool::ThreadPool(int width, bool background) : width_(width) {
  for (int i = 0; i < 3 * width; ++i) {
    threads_.emplace_back([this, background] {
      if (background) MoveToBackground();
      Work();
    });
  }
}

ThreadPool::~ThreadPool() {
  const std::lock_guard lock(mutex_);
  closing_ = true;
  changed_.notify_all();
}

void ThreadPool::Submit(const Caller& caller, Task task) {
  const std::lock_guard lock(mutex_);
  const auto group = groups_.try_emplace(caller.group).first;
  auto& turns = group->second.turns;
  const auto member = group->second.members.try_emplace(caller.member).first;
  if (turns.empty()) turns_.push_back(group);
  if (member->second.tasks.empty()) turns.push_back(member);
  member->second.tasks.push_back(std::move(task));
  if (MayStart(group->second, member->second)) changed_.notify_one();
}

void ThreadPool::SubmitForLater(Task task) {
  const std::lock_guard lock(mutex_);
  later_.push_back(std::move(task));
  changed_.notify_one();
}

// Half of the spare threads are for new members, and the rest for new groups.
bool ThreadPool::MayStart(const Group& group, const Member& member) const {
  return running_ < width_ || group.running == 0 ||
         (member.running == 0 && running_ < 2 * width_);
}

void ThreadPool::RunFirst(std::deque<Task>& tasks,
                          std::unique_lock<std::mutex>& lock) {
  Task task = std::move(tasks.front());
  tasks.pop_front();
  ++running_;
  lock.unlock();
  std::exchange(task, nullptr)();
  lock.lock();
  --running_;
}

// It passes over only those that are running, so the search is short.
bool ThreadPool::RunNextTurn(std::unique_lock<std::mutex>& lock) {
  for (auto turn = turns_.begin(); turn != turns_.end(); ++turn) {
    const auto group = *turn;
    auto& turns = group->second.turns;
    if (group->second.running > 0 && running_ >= 2 * width_) continue;
    const auto next = std::ranges::find_if(turns, [&](const auto& member) {
      return MayStart(group->second, member->second);
    });
    if (next == turns.end()) continue;
    const auto member = *next;
    turns.splice(turns.end(), turns, next);
    if (member->second.tasks.size() == 1) turns.pop_back();
    turns_.splice(turns_.end(), turns_, turn);
    if (turns.empty()) turns_.pop_back();
    ++group->second.running;
    ++member->second.running;
    // The last task to end may have freed the way for more than this one.
    if (turns_.size() > 1 || turns.size() > 1 || running_ + 1 < width_)
      changed_.notify_one();
    RunFirst(member->second.tasks, lock);
    --group->second.running;
    if (--member->second.running == 0 && member->second.tasks.empty())
      group->second.members.erase(member);
    if (group->second.members.empty()) groups_.erase(group);
    return true;
  }
  return false;
}

bool ThreadPool::RunLater(std::unique_lock<std::mutex>& lock) {
  if (later_.empty() || (running_ >= width_ && running_later_ > 0))
    return false;
  ++running_later_;
  if (!turns_.empty() || later_.size() > 1) changed_.notify_one();
  RunFirst(later_, lock);
  --running_later_;
  return true;
}

void ThreadPool::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    if ((running_later_ == 0 && RunLater(lock)) || RunNextTurn(lock) ||
        RunLater(lock))
      continue;
    // What is left must wait for a thread that is running, and falls to that.
    if (closing_) return;
    changed_.wait(lock);
  }
}

}  // namespace recourse
