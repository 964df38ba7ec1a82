#pragma once

#include <vector>

#include "core/solvers/graph/vertex_heap.h"
#include "core/solvers/timed/backup.h"

namespace recourse {

// Labels one time of a plain table for `forward` and `fixed-route`, whose order
// of places changes with the time.
//
// As without periods, one label-setting pass lets a place take its arcs to
// places settled before it. It may also take an arc whose head will by then be
// better by more than the arc's cost, as when a rush ends. The fixed route
// keeps the one of these arcs with the least mean.
class DescendingPass {
 public:
  // Both must outlive it.
  DescendingPass(TimeTable& table, TimedBackup& backup);

  // At the backup's time.
  void Run();

 private:
  template <typename Visit>
  void ForEachArc(VertexId place, const Visit& visit) const;
  void Settle(VertexId place);
  void Relax(VertexId settled);
  bool AllowGains(VertexId place);
  TimeLabel Over(VertexId place, std::span<const ArcId> arcs);
  // Also gives those of its allowed arcs that the place uses.
  std::pair<TimeLabel, std::span<const ArcId>> Price(VertexId place);
  void Store(VertexId place);

  TimeTable& table_;
  TimedBackup& backup_;
  const Layout& layout_;
  const bool fixed_;
  const std::vector<VertexId> ends_;
  VertexHeap heap_;
  IdVector<VertexId, uint8_t> settled_;
  std::vector<VertexId> order_;
  IdVector<VertexId, std::vector<ArcId>> allowed_;  // Each in order.
};

}  // namespace recourse
