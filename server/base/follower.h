#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace recourse {

// Keeps something in step with a source that others change, on a thread of its
// own. Any number of reasons to catch up cost one more round. Thread-safe.
class Follower {
 public:
  // `catch_up` says whether it reached the source, given whether it did last
  // time. It runs when woken, and after each `period` in case a waking was
  // missed.
  Follower(std::function<bool(bool)> catch_up,
           std::chrono::milliseconds period);

  void Wake();
  // Calls `then` after a round that starts later than now. It calls it at once
  // while the source cannot be reached.
  void After(std::function<void()> then);
  // The same, but it waits, for `patience` at most.
  void Await(std::chrono::milliseconds patience);

  bool in_touch() const { return in_touch_; }

 private:
  void Follow(const std::stop_token& stop);

  const std::function<bool(bool)> catch_up_;
  const std::chrono::milliseconds period_;
  std::atomic<bool> in_touch_ = true;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  bool woken_ = false;
  std::vector<std::function<void()>> waiting_;
  std::jthread thread_;  // Last, so that it ends first.
};

}  // namespace recourse
