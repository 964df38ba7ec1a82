// How work and limits are shared among callers.
#include <gtest/gtest.h>

#include <latch>

#include "core/base/random.h"
#include "server/base/quota.h"
#include "server/base/thread_pool.h"

namespace recourse::test {
namespace {

Caller Member(const std::string& group, int number) {
  return {group, group + std::to_string(number)};
}

TEST(Quota, KeepsRoomForThoseWhoHoldLittle) {
  Quota quota(64, 16, absl::UnavailableError("full"));
  std::vector<Quota::Ticket> held;
  const auto take = [&](const Caller& caller) {
    auto ticket = quota.Take(caller);
    if (ticket.ok()) held.push_back(*ticket);
    return ticket.ok();
  };
  while (take(Member("greedy", 0))) {
  }
  EXPECT_EQ(quota.used(), 48);
  for (int i = 1; take(Member("greedy", i));) ++i;
  EXPECT_EQ(quota.used(), 56);
  for (int i = 0; take(Member(std::to_string(i), 0));) ++i;
  EXPECT_EQ(quota.used(), 64);
  held.clear();
  EXPECT_EQ(quota.used(), 0);
}

TEST(ThreadPool, EndlessTasksOfOneCallerHoldUpNoOther) {
  std::latch others(2);
  std::latch sibling(1);
  std::atomic<int> started = 0;
  ThreadPool pool(2);
  const auto endless = [&] {
    ++started;
    others.wait();
  };
  for (int i = 0; i < 100; ++i) pool.Submit(Member("fleet", 0), endless);
  pool.Submit(Member("fleet", 1), [&] {
    EXPECT_LE(started, 2);
    sibling.count_down();
    others.count_down();
  });
  sibling.wait();
  // Posing as many members takes only half of the spare threads.
  for (int i = 2; i < 100; ++i) pool.Submit(Member("fleet", i), endless);
  pool.Submit(Member("other", 0), [&] {
    EXPECT_LE(started, 4);
    others.count_down();
  });
  others.wait();
}

TEST(ThreadPool, RunsEveryTaskOnceAndFewAtATime) {
  std::atomic<int> running = 0;
  std::atomic<int> done = 0;
  {
    ThreadPool pool(2);
    const auto task = [&] {
      EXPECT_LE(++running, 6);
      std::this_thread::yield();
      --running;
      ++done;
    };
    std::vector<std::jthread> callers;
    for (int seed = 0; seed < 4; ++seed) {
      callers.emplace_back([&, random = Random(seed)]() mutable {
        for (int i = 0; i < 2000; ++i) {
          if (random.Chance(0.1)) {
            pool.SubmitForLater(task);
          } else {
            pool.Submit(Member(std::to_string(random.Below(5)),
                               static_cast<int>(random.Below(3))),
                        task);
          }
        }
      });
    }
    callers.clear();
    while (done < 8000) std::this_thread::yield();
  }
  EXPECT_EQ(done, 8000);
}

}  // namespace
}  // namespace recourse::test
