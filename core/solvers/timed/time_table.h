#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/solvers/timed/marks.h"
#include "core/solvers/timed/timed_model.h"

namespace recourse {

// A label for each vertex and each number of steps `left` until the table's
// end. It stores only the span in which a vertex's label changes. With fewer
// steps left the label follows from the table beneath, and with more it stays.
//
// A *plain* table is for trips with no time to keep, and ends at a change of
// period. Beneath it is that period, steady. An *appointed* table ends at a
// deadline or with a window, and beneath it is a plain table or a steady
// period.
class TimeTable {
 public:
  struct Frame {
    const TimedModel* model;
    bool appointed = false;
    // That of the end, where periods change within the table or beneath it.
    std::optional<int64_t> tick;
    const Steady* steady = nullptr;          // Beneath, unless there is...
    std::shared_ptr<const TimeTable> plain;  // ...this.
    // Where set, an appointed table serves only trips that start here.
    NodeId origin = kNo<NodeId>;
  };

  explicit TimeTable(Frame frame);

  const Frame& frame() const { return frame_; }
  const TimedModel& model() const { return *frame_.model; }
  Aim aim() const { return frame_.appointed ? model().aim() : Aim::kCost; }
  // Giving up, or being stranded, before the end.
  TimeLabel Stop() const;

  [[gnu::always_inline]] TimeLabel At(VertexId vertex, int32_t left) const {
    const Span& span = spans_[vertex];
    if (left < span.first) return Beneath(vertex, left);
    const Packed& packed = span.labels[std::min(left - span.first, span.last)];
    __builtin_prefetch(&packed + 4);  // A table is filled towards more steps.
    return {packed.on_time, std::abs(packed.cost), std::signbit(packed.cost)};
  }
  // Those that `forward` or `fixed-route` may take from a place.
  std::span<const ArcId> ArcsAt(VertexId place, int32_t left) const {
    if (frame_.plain) return frame_.plain->ArcsAt(place, left + shift_);
    const uint32_t list = arc_history_.At(place, left);
    return list == 0 ? frame_.steady->arcs[place]
                     : arc_lists_[IdAt<ListId>(list)];
  }
  // On a free cycle: 1 where a vehicle may leave it at once, and otherwise one
  // more than the next vertex on the way out. Elsewhere 0.
  uint32_t RankAt(VertexId vertex, int32_t left) const {
    return ranks_.At(vertex, left);
  }

  // To fill it: `left` may not fall from one call to the next.
  void Set(VertexId vertex, int32_t left, const TimeLabel& label);
  void SetArcs(VertexId place, int32_t left, std::span<const ArcId> arcs);
  void SetRank(VertexId vertex, int32_t left, uint32_t rank) {
    ranks_.Set(vertex, left, rank);
  }
  // These keep room for a vertex's labels, and give back what was not used.
  void Open(VertexId vertex, size_t labels);
  void Close(VertexId vertex);

  size_t label_count() const { return label_count_; }
  size_t ByteSize() const;  // Without the table beneath.

 private:
  enum class ListId : uint32_t {};

  // No cost is negative, so its sign tells whether it strands.
  struct Packed {
    double on_time;
    double cost;
  };
  // All that a look-up needs of a vertex, in a quarter of a cache line.
  struct Span {
    const Packed* labels = nullptr;
    int32_t first = INT32_MAX;
    int32_t last = -1;  // An index of `labels`.
  };

  TimeLabel Beneath(VertexId vertex, int32_t left) const {
    if (frame_.plain || late_rate_ > 0) return Adjusted(vertex, left);
    return frame_.steady->labels[vertex];
  }
  TimeLabel Adjusted(VertexId vertex, int32_t left) const;

  Frame frame_;
  int32_t shift_ = 0;  // From the steps left here to those in the plain table.
  double late_rate_ = 0;
  IdVector<VertexId, Span> spans_;
  IdVector<VertexId, std::vector<Packed>> rows_;
  Marks ranks_;
  Marks arc_history_;  // The list 0 stands for the steady arcs.
  IdLists<ListId, ArcId> arc_lists_;
  size_t label_count_ = 0;
};

}  // namespace recourse
