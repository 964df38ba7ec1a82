#include "server/thread_pool.h"

#include <sys/resource.h>
#include <unistd.h>

#include <utility>

namespace recourse {

void MoveToBackground() {
  // On Linux a priority is a thread's. A lower one than this would let other
  // busy programs starve a solve.
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + 12);
}

ThreadPool::ThreadPool(int threads, size_t longest_queue, bool background)
    : longest_queue_(longest_queue) {
  for (int i = 0; i < threads; ++i) {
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

absl::Status ThreadPool::Submit(Task task) {
  const std::lock_guard lock(mutex_);
  if (urgent_.size() >= longest_queue_) {
    return absl::ResourceExhaustedError(
        "the server has too much work queued; try again later");
  }
  urgent_.push_back(std::move(task));
  changed_.notify_one();
  return absl::OkStatus();
}

void ThreadPool::SubmitForLater(Task task) {
  const std::lock_guard lock(mutex_);
  later_.push_back(std::move(task));
  changed_.notify_one();
}

void ThreadPool::Work() {
  while (true) {
    std::unique_lock lock(mutex_);
    changed_.wait(
        lock, [&] { return closing_ || !urgent_.empty() || !later_.empty(); });
    std::deque<Task>& queue = urgent_.empty() ? later_ : urgent_;
    if (queue.empty()) return;
    const Task task = std::move(queue.front());
    queue.pop_front();
    lock.unlock();
    task();
  }
}

}  // namespace recourse
