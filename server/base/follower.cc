#include "server/base/follower.h"

#include <future>
#include <utility>

namespace recourse {

Follower::Follower(std::function<bool(bool)> catch_up,
                   std::chrono::milliseconds period)
    : catch_up_(std::move(catch_up)),
      period_(period),
      thread_(std::bind_front(&Follower::Follow, this)) {}

void Follower::Wake() {
  const std::lock_guard lock(mutex_);
  woken_ = true;
  changed_.notify_one();
}

void Follower::After(std::function<void()> then) {
  if (!in_touch_) return then();
  {
    const std::lock_guard lock(mutex_);
    waiting_.push_back(std::move(then));
  }
  Wake();
}

void Follower::Await(std::chrono::milliseconds patience) {
  const auto done = std::make_shared<std::promise<void>>();
  const std::future<void> round = done->get_future();
  After([done] { done->set_value(); });
  round.wait_for(patience);
}

void Follower::Follow(const std::stop_token& stop) {
  for (bool last = false; !last;) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, stop, period_, [&] { return woken_; });
    last = stop.stop_requested();
    woken_ = false;
    const auto served = std::exchange(waiting_, {});
    lock.unlock();
    if (!last) in_touch_ = catch_up_(in_touch_);
    for (const auto& then : served) then();
  }
}

}  // namespace recourse
