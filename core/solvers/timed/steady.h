#pragma once

#include <memory>

#include "core/solvers/table/table_policy.h"
#include "core/solvers/timed/label.h"
#include "core/solvers/timed/way_graph.h"

namespace recourse {

// One period as if it went on for ever, for a trip with no time to keep. Tables
// over time start from it, and store only where they differ.
struct Steady {
  // `stranding` is the price of being stranded.
  static absl::StatusOr<Steady> Make(std::shared_ptr<const TablePolicy> policy,
                                     const TimeGrid& grid, double stranding,
                                     const Progress& progress);

  const Layout& layout() const { return *policy->target().layout; }
  size_t ByteSize() const {
    return policy->ByteSize() + graph.ByteSize() + labels.ByteSize() +
           (arcs.size() + arcs.items().size()) * sizeof(ArcId);
  }

  std::shared_ptr<const TablePolicy> policy;
  WayGraph graph;
  IdVector<VertexId, TimeLabel> labels;
  // For each place, those that `forward` or `fixed-route` may take. No lists
  // for `exact`.
  IdLists<VertexId, ArcId> arcs;
};

}  // namespace recourse
