#include "core/solvers/table/planner.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>

#include "absl/container/flat_hash_map.h"

namespace recourse {
namespace {

template <typename Visit>
void ForEachBelievedMove(const Layout& layout, const Memory& memory,
                         VertexId place, const Visit& visit) {
  const Places& places = layout.places();
  for (const Link& link : layout.network().links(places.node(place))) {
    if (layout.network().IsForbidden(places.came_by(place), link.arc)) continue;
    // A bargain is not counted on, which keeps the distances below the truth.
    const double mean = layout.open_mean(link.arc);
    visit(Move{link, places.Head(link),
               std::max(mean, memory.Recall(link.arc).value_or(mean))});
  }
}

class Search {
 public:
  Search(const Target& target, const Table& distances, const Memory& memory)
      : target_(target), distances_(distances), memory_(memory) {}

  BelievedRoute Run(VertexId from, std::span<const Move> first) && {
    // `from` is not marked as reached: the way on may be to come back to it.
    for (const Move& move : first) {
      Offer(kNo<VertexId>, move, Excess(from, move));
    }
    while (!queue_.empty()) {
      const double excess = std::get<0>(queue_.top());
      const VertexId place = std::get<2>(queue_.top());
      queue_.pop();
      if (excess > reached_[place].excess) continue;
      if (target_.layout->places().node(place) == target_.destination) {
        return RouteTo(place);
      }
      ForEachBelievedMove(
          *target_.layout, memory_, place, [&](const Move& move) {
            Offer(place, move, excess + std::max(0.0, Excess(place, move)));
          });
    }
    return {};
  }

 private:
  struct Reached {
    double excess = kInfinity;
    VertexId from = kNo<VertexId>;
    Move move;
  };

  // What a move adds to the distance. The shortest-path tree adds nothing, and
  // any other move a little more than its due, so that no cycle is free.
  double Excess(VertexId tail, const Move& move) const {
    // A reported gain counts as free, or the vehicle would circle to collect
    // it.
    const double through =
        std::max(0.0, move.cost) + distances_.values[move.head];
    // Only an arc that is open against the model leads on from nowhere.
    if (distances_.values[tail] == kInfinity) return through;
    const double excess = through - distances_.values[tail];
    if (excess == 0 && distances_.ranks[move.head] < distances_.ranks[tail]) {
      return 0;
    }
    return excess + 1e-9 * std::abs(through) + 1e-300;
  }

  void Offer(VertexId from, const Move& move, double excess) {
    if (move.cost + distances_.values[move.head] == kInfinity) return;
    Reached& reached = reached_[move.head];
    if (excess >= reached.excess) return;
    reached = {excess, from, move};
    queue_.emplace(excess, distances_.ranks[move.head], move.head);
  }

  BelievedRoute RouteTo(VertexId end) {
    BelievedRoute route = {.cost = 0};
    for (VertexId at = end; at != kNo<VertexId>; at = reached_[at].from) {
      route.moves.push_back(reached_[at].move);
      route.cost += reached_[at].move.cost;
    }
    std::ranges::reverse(route.moves);
    return route;
  }

  using Queued = std::tuple<double, uint32_t, VertexId>;

  const Target& target_;
  const Table& distances_;
  const Memory& memory_;
  absl::flat_hash_map<VertexId, Reached> reached_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
};

}  // namespace

VertexId Planner::Unsplit(VertexId place) const {
  const Places& places = layout_->places();
  return target_.layout->places().Standing(places.node(place),
                                           places.came_by(place));
}

BelievedRoute Planner::Plan(VertexId from, std::span<const Move> first,
                            const Memory& memory) const {
  std::call_once(measured_, [&] {
    distances_ = Table::Of(OpenMeanLabels(target_), kInfinity);
  });
  std::vector<Move> unsplit(first.begin(), first.end());
  for (Move& move : unsplit)
    move.head = target_.layout->places().Head(move.link);
  BelievedRoute route =
      Search(target_, distances_, memory).Run(Unsplit(from), unsplit);
  for (Move& move : route.moves) {
    move.head = layout_->places().Head(
        move.link, layout_->network().NearestOutcome(move.link.arc, move.cost));
  }
  return route;
}

BelievedRoute Planner::Plan(VertexId from, const Memory& memory) const {
  std::vector<Move> first;
  ForEachBelievedMove(*target_.layout, memory, Unsplit(from),
                      [&](const Move& move) { first.push_back(move); });
  return Plan(from, first, memory);
}

}  // namespace recourse
