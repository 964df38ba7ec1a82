#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/network/network.h"

namespace recourse {

// A vertex of an OptionGraph. The first ones are the places.
enum class VertexId : uint32_t {};

// A place is a node together with what matters of the way in, so that solvers
// need not know of turns, zones or `given` tables. Place i is node i at the
// start of a trip. After those come a place for each arc that forbids a turn at
// a node, and a gate for each zone: arcs into the zone end there, and none
// leaves it.
class Places {
 public:
  // With `by_outcome`, an arc that a `given` table names is *split*: it ends at
  // a place for each of its outcomes, and these are numbered in a row.
  explicit Places(const Network& network, bool by_outcome = false);

  size_t size() const { return nodes_ + extra_nodes_.size(); }

  static VertexId Start(NodeId node) { return IdAt<VertexId>(Index(node)); }
  // Where a link ends, if its arc has this outcome.
  VertexId Head(const Link& link, uint32_t outcome = 0) const;
  // The place of a vehicle that stands at `node`, and so is never a gate.
  // `came_by` may be kNo.
  VertexId Standing(NodeId node, ArcId came_by, uint32_t outcome = 0) const;

  NodeId node(VertexId place) const {
    return Index(place) < nodes_ ? IdAt<NodeId>(Index(place))
                                 : extra_nodes_[Index(place) - nodes_];
  }
  // The arc whose forbidden turns and `given` tables hold at this place, or
  // kNo.
  ArcId came_by(VertexId place) const {
    return Index(place) < nodes_ ? kNo<ArcId>
                                 : entries_.items()[Index(place) - nodes_];
  }
  // That of `came_by`, where it is split.
  std::optional<uint32_t> outcome(VertexId place) const {
    if (Index(place) < nodes_ || outcomes_[Index(place) - nodes_] == kAny)
      return std::nullopt;
    return outcomes_[Index(place) - nodes_];
  }
  bool IsSplit(const Link& link) const {
    return outcome(Head(link)).has_value();
  }
  bool IsGate(VertexId vertex) const {
    return Index(vertex) >= nodes_ && Index(vertex) < size() &&
           came_by(vertex) == kNo<ArcId>;
  }

  std::vector<VertexId> AllAt(NodeId node) const;

  bool operator==(const Places& other) const {
    return extra_nodes_ == other.extra_nodes_ && outcomes_ == other.outcomes_ &&
           std::ranges::equal(entries_.items(), other.entries_.items());
  }

 private:
  static constexpr uint32_t kAny = UINT32_MAX;

  VertexId PlaceOf(const ArcId& entry) const {
    return IdAt<VertexId>(nodes_ + (&entry - entries_.items().data()));
  }

  size_t nodes_;
  // For each node, the sorted arc of each place; for a zone, one kNo.
  IdLists<NodeId, ArcId> entries_;
  std::vector<NodeId> extra_nodes_;
  std::vector<uint32_t> outcomes_;
};

// The probability of each outcome of an arc that leaves this place.
inline std::span<const double> OddsAt(const Network& network,
                                      const Places& places, VertexId place,
                                      ArcId arc) {
  const std::optional<uint32_t> outcome = places.outcome(place);
  return outcome
             ? network.ProbabilitiesAfter(arc, places.came_by(place), *outcome)
             : network.probabilities(arc);
}

}  // namespace recourse
