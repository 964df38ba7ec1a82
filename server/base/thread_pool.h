#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "server/base/caller.h"

namespace recourse {

// Makes the calling thread yield to those that answer vehicles, for good.
void MoveToBackground();

// Runs callers' tasks in turns, `width` at once. Tasks cannot be interrupted,
// so a caller with none running may start one on a spare thread, of which there
// are twice `width`: long tasks of one caller then hold up no other. Those who
// submit must bound the queue. Thread-safe.
class ThreadPool {
 public:
  using Task = std::function<void()>;

  explicit ThreadPool(int width, bool background = false);
  // Runs the tasks that are left, so tell those to hurry first.
  ~ThreadPool();

  void Submit(const Caller& caller, Task task);
  // Runs when nothing else waits; but one of these may always be running, so
  // that callers cannot put them off for ever.
  void SubmitForLater(Task task);

 private:
  struct Member {
    int running = 0;
    std::deque<Task> tasks;
  };
  using Members = std::map<std::string, Member>;
  struct Group {
    int running = 0;
    Members members;
    std::list<Members::iterator> turns;  // Those that have tasks.
  };
  using Groups = std::map<std::string, Group>;

  void Work();
  bool MayStart(const Group& group, const Member& member) const;
  // These say whether they ran a task, and release the lock meanwhile.
  bool RunNextTurn(std::unique_lock<std::mutex>& lock);
  bool RunLater(std::unique_lock<std::mutex>& lock);
  void RunFirst(std::deque<Task>& tasks, std::unique_lock<std::mutex>& lock);

  const int width_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Groups groups_;
  std::list<Groups::iterator> turns_;  // Those that have tasks.
  std::deque<Task> later_;
  int running_ = 0;
  int running_later_ = 0;
  bool closing_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace recourse
