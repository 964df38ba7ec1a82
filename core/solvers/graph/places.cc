#include "core/solvers/graph/places.h"

#include <algorithm>

namespace recourse {

Places::Places(const Network& network, bool by_outcome)
    : nodes_(network.node_count()) {
  struct Entry {
    NodeId node;
    ArcId arc;
    bool whole;
    auto operator<=>(const Entry&) const = default;
  };
  std::vector<Entry> entries;
  const auto add_turn = [&](ArcId first, ArcId second, bool whole) {
    for (const NodeId node : {network.from(first), network.to(first)}) {
      if (network.through(node) && network.Enters(first, node) &&
          network.Leaves(second, node)) {
        entries.push_back({node, first, whole});
      }
    }
  };
  for (const NodeId node : network.nodes()) {
    if (!network.through(node)) entries.push_back({node, kNo<ArcId>, true});
  }
  for (const auto& [first, second] : network.forbidden_turns())
    add_turn(first, second, true);
  for (const ArcId arc : Ids<ArcId>(0, by_outcome ? network.arc_count() : 0)) {
    for (const Given& given : network.given(arc))
      add_turn(given.arc, arc, false);
  }
  std::ranges::sort(entries);
  const auto repeats = std::ranges::unique(entries, {}, [](const Entry& entry) {
    return std::pair(entry.node, entry.arc);
  });
  entries.erase(repeats.begin(), repeats.end());
  const auto width = [&](const Entry& entry) {
    return entry.whole ? 1 : network.costs(entry.arc).size();
  };
  entries_ = IdLists<NodeId, ArcId>::Group(nodes_, [&](const auto& add) {
    for (const Entry& entry : entries) {
      for (size_t k = 0; k < width(entry); ++k) add(entry.node, entry.arc);
    }
  });
  for (const Entry& entry : entries) {
    for (uint32_t k = 0; k < width(entry); ++k) {
      extra_nodes_.push_back(entry.node);
      outcomes_.push_back(entry.whole ? kAny : k);
    }
  }
}

VertexId Places::Head(const Link& link, uint32_t outcome) const {
  const std::span<const ArcId> entries = entries_[link.head];
  const auto found = std::ranges::lower_bound(entries, link.arc);
  if (found == entries.end() || (*found != link.arc && *found != kNo<ArcId>)) {
    return Start(link.head);
  }
  const VertexId first = PlaceOf(*found);
  return this->outcome(first) ? IdAt<VertexId>(Index(first) + outcome) : first;
}

VertexId Places::Standing(NodeId node, ArcId came_by, uint32_t outcome) const {
  const VertexId place = Head({came_by, node}, outcome);
  return IsGate(place) ? Start(node) : place;
}

std::vector<VertexId> Places::AllAt(NodeId node) const {
  std::vector<VertexId> places = {Start(node)};
  for (const ArcId& entry : entries_[node]) places.push_back(PlaceOf(entry));
  return places;
}

}  // namespace recourse
