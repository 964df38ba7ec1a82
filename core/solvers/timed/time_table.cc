#include "core/solvers/timed/time_table.h"

namespace recourse {

TimeTable::TimeTable(Frame frame)
    : frame_(std::move(frame)),
      late_rate_(frame_.appointed ? LateRate(model().spec()) : 0),
      spans_(model().own().graph.size()),
      rows_(spans_.size()) {
  if (frame_.plain)
    shift_ = static_cast<int32_t>(*frame_.plain->frame_.tick - *frame_.tick);
  arc_lists_.EndList();
}

TimeLabel TimeTable::Stop() const {
  TimeLabel stop = model().stop();
  stop.cost += late_rate_ * stop.cost;
  return stop;
}

TimeLabel TimeTable::Adjusted(VertexId vertex, int32_t left) const {
  TimeLabel label = frame_.plain ? frame_.plain->At(vertex, left + shift_)
                                 : frame_.steady->labels[vertex];
  if (late_rate_ == 0) return label;
  // The trip will be late by its cost less the time left, unless it is
  // stranded.
  const int32_t credit = label.strands ? std::min(left, 0) : left;
  label.cost +=
      late_rate_ * std::max(0.0, label.cost - credit * model().grid().step);
  return label;
}

void TimeTable::SetArcs(VertexId place, int32_t left,
                        std::span<const ArcId> arcs) {
  if (std::ranges::equal(arcs, ArcsAt(place, left))) return;
  arc_history_.Set(place, left, static_cast<uint32_t>(arc_lists_.size()));
  for (const ArcId arc : arcs) arc_lists_.Add(arc);
  arc_lists_.EndList();
}

void TimeTable::Set(VertexId vertex, int32_t left, const TimeLabel& label) {
  Span& span = spans_[vertex];
  std::vector<Packed>& row = rows_[vertex];
  if (label == At(vertex, left) && !(frame_.appointed && row.empty())) return;
  if (row.empty()) span.first = left;
  const int32_t index = left - span.first;
  const Packed packed = {label.on_time,
                         std::copysign(label.cost, label.strands ? -1 : 1)};
  if (index == span.last) {
    row.back() = packed;
    return;
  }
  if (index > span.last + 1) row.resize(index, Packed(row.back()));
  Packed& added = row.emplace_back();
  added.on_time = packed.on_time;
  added.cost = packed.cost;
  label_count_ += index - span.last;
  span.labels = row.data();
  span.last = index;
  __builtin_prefetch(&row.back() + 4, 1);
}

void TimeTable::Open(VertexId vertex, size_t labels) {
  constexpr size_t kMostAhead = 512;
  rows_[vertex].reserve(std::min(labels, kMostAhead));
}

void TimeTable::Close(VertexId vertex) {
  rows_[vertex].shrink_to_fit();
  spans_[vertex].labels = rows_[vertex].data();
}

size_t TimeTable::ByteSize() const {
  return spans_.ByteSize() + rows_.ByteSize() + label_count_ * sizeof(Packed) +
         ranks_.ByteSize() + arc_history_.ByteSize() +
         (arc_lists_.size() + arc_lists_.items().size()) * sizeof(ArcId);
}

}  // namespace recourse
