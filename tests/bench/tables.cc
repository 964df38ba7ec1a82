// The tables, as multiples of one Boost.Graph Dijkstra in the same run.
#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <string>
#include <vector>

#include "core/base/random.h"
#include "core/base/status.h"
#include "core/formats/import.h"
#include "core/network/generators/generators.h"
#include "core/network/probability.h"
#include "core/solvers/solver.h"
#include "tests/bench/bench.h"

namespace recourse::bench {
namespace {

constexpr double kForwardTarget = 3;
constexpr double kRedrawTarget = 25;
constexpr double kMemoryTargetMib = 1024;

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

// Prints one row, and returns whether it meets the targets.
absl::StatusOr<bool> Measure(const std::string& name,
                             const std::shared_ptr<const Network>& network) {
  const bool large = network->node_count() > 200'000;
  const int destinations = large ? 3 : 10;
  const int repeats = large ? 2 : 5;
  Dijkstra dijkstra(*network);
  const Solver solver(network);
  RECOURSE_RETURN_IF_ERROR(solver.LayoutFor(Model::kRedraw).status());
  Random random(1);
  absl::Status status;
  double peer = 0;
  double forward = 0;
  double redraw = 0;
  for (int done = 0; done < destinations;) {
    const auto node = IdAt<NodeId>(random.Below(network->node_count()));
    if (!network->through(node)) continue;
    const auto solve = [&](Model model, Method method) {
      return BestSeconds(repeats, [&] {
        const auto solution =
            solver.Solve({std::string(network->id(node)), model, method});
        status.Update(solution.status());
        if (status.ok() && method == Method::kExact &&
            !solution->policy->Evaluate(IdAt<NodeId>(0), {})->exact()) {
          status = absl::InternalError("the bound was not proved");
        }
      });
    };
    peer += BestSeconds(repeats, [&] { dijkstra.Run(node); });
    forward += solve(Model::kPersistent, Method::kForward);
    redraw += solve(Model::kRedraw, Method::kExact);
    ++done;
  }
  RECOURSE_RETURN_IF_ERROR(status);
  Say("| {} | {} | {:.2f} | {:.1f} | {:.1f} |\n", name, network->node_count(),
      1000 * peer / destinations, forward / peer, redraw / peer);
  return forward <= kForwardTarget * peer && redraw <= kRedrawTarget * peer;
}

}  // namespace

absl::StatusOr<bool> Tables(const Data& data) {
  const std::vector<std::pair<std::string, Spread>> spreads = {
      {"mild", {{1, 1.5, 3}, {0.6, 0.3, 0.1}}},
      {"heavy", {{1, 2, 10}, {0.6, 0.3, 0.1}}}};
  Say("| network | nodes | Dijkstra, ms | `forward` | `redraw` |\n"
      "|---|--:|--:|--:|--:|\n");
  bool met = true;
  for (const std::string name : {"Sydney", "ChicagoRegional", "Philadelphia"}) {
    const std::filesystem::path file = data / "tntp" / (name + "_net.tntp");
    if (!Present(file)) continue;
    for (const auto& [costs, spread] : spreads) {
      RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built,
                                ImportNetworkFile(file, {.spread = spread}));
      RECOURSE_ASSIGN_OR_RETURN(
          const bool row,
          Measure(fmt::format("{}, {}", name, costs), built.network));
      met = met && row;
    }
  }
  for (const auto& [costs, spread] : spreads) {
    RECOURSE_ASSIGN_OR_RETURN(
        const auto grid,
        GenerateGrid({.width = 1000, .height = 1000, .spread = spread}));
    RECOURSE_ASSIGN_OR_RETURN(const bool row, Measure("grid, " + costs, grid));
    met = met && row;
  }
  const double peak = PeakMebibytes();
  Say("\nPeak memory: {:.0f} MiB, the peer's graph included.\n", peak);
  return met && peak < kMemoryTargetMib;
}

}  // namespace recourse::bench
