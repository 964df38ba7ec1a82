#pragma once

#include <cstdint>
#include <vector>

#include "core/network/network.h"

namespace recourse {

// A vertex of an OptionGraph. The first ones are the places.
enum class VertexId : uint32_t {};

// A place is a node together with what the way in forbids, so that solvers
// need not know of turns or zones. Place i is node i with nothing forbidden.
// After those come a place for each arc that forbids a turn at a node, and a
// gate for each zone: arcs into the zone end there, and none leaves it.
class Places {
 public:
  explicit Places(const Network& network);

  size_t size() const { return nodes_ + extra_nodes_.size(); }

  static VertexId Start(NodeId node) { return IdAt<VertexId>(Index(node)); }
  // Where a link ends.
  VertexId Head(const Link& link) const;
  // The place of a vehicle that stands at `node`, and so is never a gate.
  // `came_by` may be kNo.
  VertexId Standing(NodeId node, ArcId came_by) const;

  NodeId node(VertexId place) const {
    return Index(place) < nodes_ ? IdAt<NodeId>(Index(place))
                                 : extra_nodes_[Index(place) - nodes_];
  }
  // The arc whose forbidden turns hold at this place, or kNo.
  ArcId came_by(VertexId place) const {
    return Index(place) < nodes_ ? kNo<ArcId>
                                 : entries_.items()[Index(place) - nodes_];
  }
  bool IsGate(VertexId vertex) const {
    return Index(vertex) >= nodes_ && Index(vertex) < size() &&
           came_by(vertex) == kNo<ArcId>;
  }

  std::vector<VertexId> AllAt(NodeId node) const;

 private:
  VertexId PlaceOf(const ArcId& entry) const {
    return IdAt<VertexId>(nodes_ + (&entry - entries_.items().data()));
  }

  size_t nodes_;
  // For each node, the sorted arcs that have a place; for a zone, one kNo.
  IdLists<NodeId, ArcId> entries_;
  std::vector<NodeId> extra_nodes_;
};

}  // namespace recourse
