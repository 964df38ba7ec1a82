#include "core/solvers/persistent/cut_off.h"

namespace recourse {
namespace {

constexpr size_t kMostKept = 3'000'000;

}  // namespace

CutOffChance::CutOffChance(const IndependentWorlds& worlds, Work& work)
    : worlds_(worlds),
      course_(worlds.course()),
      work_(work),
      statuses_(course_.network().arc_count()) {
  for (const ArcId arc : statuses_.ids()) {
    open_keys_.push_back(StateKey::Of('o', Index(arc)));
    closed_keys_.push_back(StateKey::Of('c', Index(arc)));
  }
  for (const VertexId place : course_.roads().all()) {
    place_keys_.push_back(StateKey::Of('@', Index(place)));
  }
}

double CutOffChance::From(VertexId place, const Belief& belief) {
  for (const ArcId arc : statuses_.ids()) {
    const double cost = belief.Known(arc);
    const bool uncertain =
        cost == Belief::kUnknown && worlds_.odds().closed[arc] > 0;
    statuses_[arc] = uncertain           ? Status::kUncertain
                     : cost == kInfinity ? Status::kClosed
                                         : Status::kOpen;
  }
  return Branch(place);
}

bool CutOffChance::Flood(VertexId place) {
  reached_.assign(course_.roads().size(), 0);
  reached_[place] = 1;
  flooded_.assign(1, place);
  for (size_t i = 0; i < flooded_.size(); ++i) {
    if (course_.Arrives(flooded_[i])) return false;
    for (const Edge& edge : course_.roads().out(flooded_[i])) {
      if (statuses_[edge.arc] == Status::kOpen &&
          std::exchange(reached_[edge.head], 1) == 0) {
        flooded_.push_back(edge.head);
      }
    }
  }
  return true;
}

double CutOffChance::Branch(VertexId place) {
  work_.Add(20 + 2 * std::ssize(statuses_));
  if (!Flood(place)) return 0;
  StateKey key;
  ArcId next = kNo<ArcId>;
  double nearest = kInfinity;
  for (const VertexId head : course_.roads().all()) {
    if (reached_[head] != 0) {
      key = key + place_keys_[head];
      continue;
    }
    for (const auto& [tail, same, arc] : course_.roads().in(head)) {
      if (statuses_[arc] != Status::kUncertain) {
        key = key + (statuses_[arc] == Status::kOpen ? open_keys_
                                                     : closed_keys_)[arc];
      } else if (reached_[tail] != 0 && worlds_.floor(head) < nearest) {
        nearest = worlds_.floor(head);
        next = arc;
      }
    }
  }
  if (next == kNo<ArcId>) return 1;
  if (const auto known = memo_.find(key); known != memo_.end())
    return known->second;
  if (work_.out() || memo_.size() >= kMostKept) return 0;
  const double closed = worlds_.odds().closed[next];
  statuses_[next] = Status::kClosed;
  double chance = closed * Branch(place);
  statuses_[next] = Status::kOpen;
  chance += (1 - closed) * Branch(place);
  statuses_[next] = Status::kUncertain;
  return memo_[key] = chance;
}

}  // namespace recourse
