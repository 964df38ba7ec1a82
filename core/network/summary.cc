#include "core/network/summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>

#include "core/base/text.h"
#include "core/network/schedule.h"

namespace recourse {

std::vector<NodeId> LargestComponent(const Network& network) {
  std::vector<std::pair<uint32_t, uint32_t>> ends;
  for (const NodeId node : network.nodes()) {
    for (const Link& link : network.links(node)) {
      if (std::ranges::min(network.costs(link.arc)) == kInfinity) continue;
      ends.emplace_back(Index(node), Index(link.head));
    }
  }
  const boost::compressed_sparse_row_graph<> graph(
      boost::edges_are_sorted, ends.begin(), ends.end(), network.node_count());
  std::vector<size_t> components(network.node_count());
  std::vector<size_t> sizes(boost::strong_components(
      graph, boost::make_iterator_property_map(
                 components.begin(), get(boost::vertex_index, graph))));
  for (const size_t component : components) ++sizes[component];
  const size_t largest = std::ranges::max_element(sizes) - sizes.begin();
  std::vector<NodeId> nodes;
  for (const NodeId node : network.nodes()) {
    if (components[Index(node)] == largest) nodes.push_back(node);
  }
  return nodes;
}

std::vector<std::string> SummaryOf(const BuiltNetwork& built) {
  const Network& network = *built.network;
  std::vector<std::string> lines = {
      fmt::format("{}, {} and {}", Count(network.node_count(), "node"),
                  Count(network.arc_count(), "arc"),
                  Count(network.forbidden_turns().size(), "forbidden turn")),
      network.cost_unit().empty()
          ? "costs have no stated unit; a clock takes them as seconds"
          : "costs are in " + network.cost_unit()};
  if (const Schedule* schedule = network.schedule()) {
    lines.push_back(fmt::format("{} in {}",
                                Count(schedule->periods().size(), "period"),
                                schedule->zone_name()));
  }
  lines.insert(lines.end(), built.notes.begin(), built.notes.end());
  const size_t connected = LargestComponent(network).size();
  lines.push_back(fmt::format("strongly connected: {} ({:.1f}%)",
                              Count(connected, "node"),
                              100 * static_cast<double>(connected) /
                                  static_cast<double>(network.node_count())));
  return lines;
}

}  // namespace recourse
