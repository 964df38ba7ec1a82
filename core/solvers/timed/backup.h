// The right-hand side of the equation at one vertex and time:
//
//   label(v, t) = E[ best of stopping, and over ways of label(head, t − steps)
//                    plus the cost ]
//
// It merges the ways' outcomes from the best down, as Expectation does, and
// reads no label beyond the first option that is sure.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "core/solvers/timed/time_table.h"

namespace recourse {

// Holds scratch space, so each thread needs its own.
class TimedBackup {
 public:
  // The table must outlive it. It serves up to so many steps left.
  TimedBackup(const TimeTable& table, int32_t steps);

  void MoveTo(int32_t left) {
    left_ = left;
    if (!periods_.empty())
      graph_ = &table_.model().periods()[periods_[left]].graph;
  }
  int32_t left() const { return left_; }
  const WayGraph& graph() const { return *graph_; }

  // Over the arcs that the table allows.
  TimeLabel Evaluate(VertexId vertex) { return Evaluate(vertex, kIgnore); }
  // `take(head, fare, label, probability)` is told of each choice. The label
  // includes the fare, and the head is kNo for stopping.
  template <typename Take>
  TimeLabel Evaluate(VertexId vertex, const Take& take) {
    if (!restricted_) return Over(vertex, nullptr, take);
    const std::span<const ArcId> arcs =
        table_.ArcsAt(options_.place_of(vertex), left_);
    return Over(vertex, &arcs, take);
  }
  TimeLabel EvaluateOver(VertexId vertex, std::span<const ArcId> arcs) {
    return Over(vertex, &arcs, kIgnore);
  }

  TimeLabel Through(VertexId head, const Fare& fare) const {
    TimeLabel label = table_.At(head, left_ - fare.steps);
    label.cost += fare.cost;
    return label;
  }

 private:
  // A way's outcomes that are yet to be drawn, the best first.
  struct Lane {
    TimeLabel label;
    const Fare* fare;
    const Fare* end;
    VertexId head;
  };
  struct Ranked {
    TimeLabel label;
    Fare fare;
  };

  static constexpr auto kIgnore = [](VertexId, const Fare&, const TimeLabel&,
                                     double) {};

  // Field by field, as a copy of the whole would wait for the parts to be
  // stored.
  void Read(Lane& lane) const {
    const TimeLabel label = table_.At(lane.head, left_ - lane.fare->steps);
    lane.label.on_time = label.on_time;
    lane.label.cost = label.cost + lane.fare->cost;
    lane.label.strands = label.strands;
  }

  // Where arriving later can be better, a dearer outcome can be too.
  std::span<const Fare> BestFirst(const Way& way, Fare*& scratch);

  template <typename Take>
  TimeLabel Draw(VertexId vertex, const Take& take) const {
    TimeLabel sum;
    double undecided = 1;
    for (const Way& way : graph_->ways(vertex)) {
      const Fare& fare = graph_->fares(way)[0];
      const TimeLabel label = Through(way.head, fare);
      take(way.head, fare, label, undecided * fare.coin.available);
      sum.Add(label, undecided * fare.coin.available);
      undecided *= fare.coin.unavailable;
    }
    return sum;
  }

  template <typename Take>
  TimeLabel Over(VertexId vertex, const std::span<const ArcId>* arcs,
                 const Take& take) {
    if (options_.is_chance(vertex)) return Draw(vertex, take);
    Lane* const lanes = lanes_.data();
    Lane* lanes_end = lanes;
    Fare* scratch = reordered_.data();
    for (const Way& way : graph_->ways(vertex)) {
      if (arcs != nullptr && std::ranges::find(*arcs, way.arc) == arcs->end())
        continue;
      const std::span<const Fare> fares =
          sooner_is_better_ ? graph_->fares(way) : BestFirst(way, scratch);
      Lane& lane = *lanes_end++;
      lane.fare = fares.data();
      lane.end = fares.data() + fares.size();
      lane.head = way.head;
      Read(lane);
    }
    TimeLabel sum;
    double undecided = 1;
    while (lanes != lanes_end) {
      Lane* best = lanes;
      for (Lane* lane = lanes + 1; lane != lanes_end; ++lane) {
        if (IsBetter(aim_, lane->label, best->label)) best = lane;
      }
      if (!IsBetter(aim_, best->label, stop_)) break;
      const Coin& coin = best->fare->coin;
      take(best->head, *best->fare, best->label, undecided * coin.available);
      sum.Add(best->label, undecided * coin.available);
      if (coin.unavailable == 0) return sum;
      undecided *= coin.unavailable;
      if (++best->fare == best->end) {
        *best = *--lanes_end;
      } else {
        Read(*best);
      }
    }
    take(kNo<VertexId>, Fare{}, stop_, undecided);
    sum.Add(stop_, undecided);
    return sum;
  }

  const TimeTable& table_;
  const OptionGraph& options_;
  const Aim aim_;
  const TimeLabel stop_;
  const bool restricted_;
  const bool sooner_is_better_;
  int32_t left_ = 0;
  const WayGraph* graph_;
  std::vector<uint16_t> periods_;  // By the steps left, where they change.
  std::vector<Lane> lanes_;
  std::vector<Fare> reordered_;
  std::vector<Ranked> ranked_;
};

}  // namespace recourse
