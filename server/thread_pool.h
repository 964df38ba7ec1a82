#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/status/status.h"

namespace recourse {

// Makes the calling thread yield to those that answer vehicles, for good.
void MoveToBackground();

// A fixed number of threads behind a bounded queue. Thread-safe.
class ThreadPool {
 public:
  using Task = std::function<void()>;

  ThreadPool(int threads, size_t longest_queue, bool background = false);
  // Runs the tasks that are left, so tell those to hurry first.
  ~ThreadPool();

  // Fails with RESOURCE_EXHAUSTED where the queue is full.
  absl::Status Submit(Task task);
  // Runs when nothing else waits. The caller bounds the number of these.
  void SubmitForLater(Task task);

 private:
  void Work();

  const size_t longest_queue_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Task> urgent_;
  std::deque<Task> later_;
  bool closing_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace recourse
