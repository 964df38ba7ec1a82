#pragma once

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <vector>

#include "core/network/probability.h"

namespace recourse::bench {

// The peer: mean costs on the reversed arcs, in compressed rows. Like the
// solvers, it does not pass through zones.
class Dijkstra {
 public:
  explicit Dijkstra(const Network& network) {
    std::vector<std::pair<uint32_t, uint32_t>> ends;
    std::vector<Edge> edges;
    ends.reserve(network.arc_count());
    edges.reserve(network.arc_count());
    for (const ArcId arc : network.arcs()) {
      if (!network.through(network.to(arc))) continue;
      ends.emplace_back(Index(network.to(arc)), Index(network.from(arc)));
      edges.push_back(
          {OpenMean(network.costs(arc), network.probabilities(arc))});
    }
    graph_ = Graph(boost::edges_are_unsorted_multi_pass, ends.begin(),
                   ends.end(), edges.begin(), network.node_count());
  }

  void Run(NodeId destination) {
    distances_.resize(num_vertices(graph_));
    boost::dijkstra_shortest_paths(
        graph_, Index(destination),
        boost::weight_map(get(&Edge::cost, graph_))
            .distance_map(boost::make_iterator_property_map(
                distances_.begin(), get(boost::vertex_index, graph_))));
  }

 private:
  struct Edge {
    double cost;
  };
  using Graph =
      boost::compressed_sparse_row_graph<boost::directedS, boost::no_property,
                                         Edge, boost::no_property, uint32_t,
                                         uint32_t>;
  Graph graph_;
  std::vector<double> distances_;
};

}  // namespace recourse::bench
