#include "core/solvers/graph/places.h"

#include <algorithm>

namespace recourse {

Places::Places(const Network& network) : nodes_(network.node_count()) {
  std::vector<std::pair<NodeId, ArcId>> entries;
  for (const NodeId node : network.nodes()) {
    if (!network.through(node)) entries.emplace_back(node, kNo<ArcId>);
  }
  for (const auto& [first, second] : network.forbidden_turns()) {
    for (const NodeId node : {network.from(first), network.to(first)}) {
      if (network.through(node) && network.Enters(first, node) &&
          network.Leaves(second, node)) {
        entries.emplace_back(node, first);
      }
    }
  }
  std::ranges::sort(entries);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
  entries_ = IdLists<NodeId, ArcId>::Group(nodes_, [&](const auto& add) {
    for (const auto& [node, arc] : entries) add(node, arc);
  });
  for (const auto& [node, arc] : entries) extra_nodes_.push_back(node);
}

VertexId Places::Head(const Link& link) const {
  const std::span<const ArcId> entries = entries_[link.head];
  const auto found = std::ranges::lower_bound(entries, link.arc);
  if (found != entries.end() && (*found == link.arc || *found == kNo<ArcId>)) {
    return PlaceOf(*found);
  }
  return Start(link.head);
}

VertexId Places::Standing(NodeId node, ArcId came_by) const {
  const VertexId place = Head({came_by, node});
  return IsGate(place) ? Start(node) : place;
}

std::vector<VertexId> Places::AllAt(NodeId node) const {
  std::vector<VertexId> places = {Start(node)};
  for (const ArcId& entry : entries_[node]) places.push_back(PlaceOf(entry));
  return places;
}

}  // namespace recourse
