// `spatial-lookahead` beside `redraw`, for each label.
#include "core/formats/import.h"
#include "core/solvers/graph/layout.h"
#include "core/solvers/solver.h"
#include "tests/bench/networks.h"

namespace recourse::bench {
namespace {

constexpr double kTarget = 2;

// An arc has the outcome of the one before with probability one half, and is
// otherwise drawn alone.
absl::StatusOr<BuiltNetwork> WithEveryTurn(const Network& network) {
  const auto ways_in =
      IdLists<NodeId, ArcId>::Group(network.node_count(), [&](const auto& add) {
        for (const ArcId arc : network.arcs()) {
          // The outcomes of an arc that is free cannot be told apart.
          if (network.costs(arc)[0] > 0) add(network.to(arc), arc);
        }
      });
  const Matrix rows = {{0.8, 0.15, 0.05}, {0.3, 0.65, 0.05}, {0.3, 0.15, 0.55}};
  NetworkBuilder builder;
  for (const NodeId node : network.nodes())
    RECOURSE_RETURN_IF_ERROR(builder.AddNode(SpecOf(network, node)));
  for (const ArcId arc : network.arcs()) {
    ArcSpec spec = SpecOf(network, arc);
    for (const ArcId before : ways_in[network.from(arc)]) {
      if (spec.costs.size() == 3)
        spec.given.push_back({std::string(network.id(before)), rows});
    }
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(std::move(spec)));
  }
  return std::move(builder).Build();
}

}  // namespace

absl::StatusOr<bool> Spatial(const Data& data) {
  const std::filesystem::path file = data / "tntp" / "ChicagoRegional_net.tntp";
  if (!Present(file)) return true;
  RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork plain,
                            ImportNetworkFile(file, {.spread = Mild()}));
  RECOURSE_ASSIGN_OR_RETURN(const BuiltNetwork built,
                            WithEveryTurn(*plain.network));
  const Solver solver(built.network);
  Say("| model | labels | ms | for each label, against `redraw` "
      "|\n|---|--:|--:|--:|\n");
  double base = 0;
  double ratio = 0;
  for (const Model model :
       {Model::kRedraw, Model::kSpatial, Model::kSpatialLookahead}) {
    RECOURSE_ASSIGN_OR_RETURN(const auto layout, solver.LayoutFor(model));
    absl::Status status;
    double seconds = 0;
    for (const char* destination : {"2000", "4500", "7000", "9500", "12000"}) {
      seconds += BestSeconds(3,
                             [&] {
                               status.Update(
                                   solver.Solve({destination, model}).status());
                             }) /
                 5;
    }
    RECOURSE_RETURN_IF_ERROR(status);
    const double each = seconds / static_cast<double>(layout->places().size());
    if (model == Model::kRedraw) base = each;
    ratio = each / base;
    Say("| `{}` | {} | {:.1f} | {:.2f} |\n", NameOf(model),
        layout->places().size(), 1000 * seconds, ratio);
  }
  return ratio <= kTarget;
}

}  // namespace recourse::bench
