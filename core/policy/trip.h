// What a trip has learned. It travels with the vehicle, in a token.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/network/network.h"

namespace recourse {

struct SeenCost {
  ArcId arc;
  double cost;
};

// The costs that a trip last saw on some arcs.
class SeenCosts {
 public:
  struct Entry {
    ArcId arc;
    double cost;
    uint32_t time;  // Higher is more recent.
  };

  // Beyond this many, Trim forgets the oldest.
  static constexpr size_t kMost = 10'000;

  std::optional<double> Find(ArcId arc) const;
  void Set(ArcId arc, double cost);
  void Forget(ArcId arc);
  template <typename Predicate>
  void ForgetIf(const Predicate& predicate) {
    std::erase_if(entries_, predicate);
  }
  // Keeps the `most` most recent entries, and beyond them any closures, up to
  // kMost in all.
  void Trim(size_t most);

  // In order of arc.
  std::span<const Entry> entries() const { return entries_; }
  std::vector<Entry> OldestFirst() const;

 private:
  std::vector<Entry> entries_;
  uint32_t clock_ = 0;
};

// Where a trip is in a plan, and how to make that plan again.
struct Bookmark {
  // The state that the plan was made in: the place, and how many of the trip's
  // seen costs and passed arcs it had then.
  NodeId at = kNo<NodeId>;
  ArcId came_by = kNo<ArcId>;
  uint32_t seen = 0;
  uint32_t passed = 0;

  uint32_t plan = 0;  // A fingerprint.
  uint32_t step = 0;
};

// The time that a trip has taken, where its policy keeps time.
struct TripClock {
  double elapsed = 0;  // In the network's unit.
  // Where they are not the spec's.
  std::optional<double> deadline;
  std::optional<double> departure;

  // What the steps out of the last node were seen or expected to cost, and
  // whether the advice there was to wait.
  std::vector<SeenCost> ahead;
  bool waiting = false;
};

// A default Trip is one that has not started.
struct Trip {
  NodeId destination = kNo<NodeId>;

  // Where the last answer was given, the arc that led there, and the advice.
  NodeId at = kNo<NodeId>;
  ArcId came_by = kNo<ArcId>;
  ArcId advised = kNo<ArcId>;

  SeenCosts seen;
  // Nodes where the world differed from the model in a way that the policy's
  // table does not allow for.
  std::vector<NodeId> trouble_spots;
  // After the advice to wait: the probability of each state of `at`.
  std::vector<double> belief;

  // Under the spatial models: what `came_by` cost, and what was seen of the
  // arcs out of `at`, where their outcomes matter later.
  std::optional<double> paid;
  std::vector<SeenCost> view;
  // Under `commit`: the arc that the vehicle is waiting for.
  ArcId committed = kNo<ArcId>;

  std::optional<TripClock> clock;

  // Counted only under max_revisits, and `guarded` once that is reached.
  std::map<NodeId, uint32_t> visits;
  bool guarded = false;

  // The rest is kept only by the policies that plan.
  NodeId origin = kNo<NodeId>;
  // The arcs that the trip has passed without news of them. Under `failures`
  // they held, and otherwise the vehicle did not report their cost.
  std::vector<ArcId> passed;
  std::optional<Bookmark> bookmark;

  // Makes it one that has not started, and keeps the room for seen costs.
  void Restart() {
    SeenCosts kept = std::move(seen);
    kept.ForgetIf([](const SeenCosts::Entry&) { return true; });
    *this = {.seen = std::move(kept)};
  }
};

}  // namespace recourse
