// What many tables cost: in memory, on two threads, and to repair.
#include <malloc.h>

#include <cmath>
#include <map>

#include "core/base/random.h"
#include "core/evaluation/matrix.h"
#include "core/live/live_arcs.h"
#include "core/network/id_table.h"
#include "core/solvers/graph/layout.h"
#include "tests/bench/networks.h"

namespace recourse::bench {
namespace {

constexpr int kChanges = 201;

double BytesInUse() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

template <typename Range>
double BytesOfIds(const Network& network, const Range& ids) {
  const double before = BytesInUse();
  IdTable<ArcId> table;
  for (const auto id : ids) table.Add(network.id(id));
  return BytesInUse() - before;
}

double Median(std::vector<double> figures) {
  std::ranges::sort(figures);
  return figures[figures.size() / 2];
}

// Each change doubles or halves the costs of one arc.
absl::Status MeasureRepairs(const Source& source, Targets& targets) {
  RECOURSE_ASSIGN_OR_RETURN(const auto network, source.Load(Mild()));
  const Solver before(network);
  RECOURSE_ASSIGN_OR_RETURN(const auto old_layout,
                            before.LayoutFor(Model::kRedraw));
  const std::vector<std::string> destinations =
      Destinations(*network, kChanges);
  Random random(2);
  std::vector<double> shared;
  std::map<Model, std::vector<double>> gains;
  for (const std::string& destination : destinations) {
    const auto arc = IdAt<ArcId>(random.Below(network->arc_count()));
    ArcUpdate update = {std::string(network->id(arc)),
                        ArcUpdate::Kind::kOutcomes,
                        {{}, Mild().probabilities}};
    const double factor = random.Chance(0.5) ? 2 : 0.5;
    for (const double cost : network->costs(arc))
      update.outcomes.costs.push_back(factor * cost);
    std::optional<Solver> after;
    absl::Status status;
    shared.push_back(Seconds([&] {
      const auto layout = after.emplace(LiveArcs(network).With({update}).At(0))
                              .LayoutFor(Model::kRedraw);
      if (layout.ok()) (*layout)->ChangedSince(old_layout);
    }));
    for (const Model model : {Model::kPersistent, Model::kRedraw}) {
      const PolicySpec spec = {destination, model};
      RECOURSE_ASSIGN_OR_RETURN(const Solution old, before.Solve(spec));
      const double fresh =
          BestSeconds(2, [&] { status.Update(after->Solve(spec).status()); });
      gains[model].push_back(fresh / BestSeconds(2, [&] {
                               status.Update(
                                   after->Repair(spec, *old.policy).status());
                             }));
    }
    RECOURSE_RETURN_IF_ERROR(status);
  }
  Say("| {} | {} | {} | {:.1f} ", source.name,
      targets.AtLeast(Median(gains[Model::kPersistent]), 20),
      targets.AtLeast(Median(gains[Model::kRedraw]), 20),
      1000 * Median(shared));
  for (const Model model : {Model::kPersistent, Model::kRedraw}) {
    const MatrixQuery query = {{.model = model},
                               Destinations(*network, 16),
                               Destinations(*network, 256)};
    absl::Status status;
    // In turns, so that a slow spell of the machine falls on both.
    std::array best = {kInfinity, kInfinity};
    for (int run = 0; run < 10; ++run) {
      const int threads = 1 + run % 2;
      best[run % 2] = std::min(
          best[run % 2], Seconds([&] {
            status.Update(ComputeMatrix(before, query, {threads}).status());
          }));
    }
    Say("| {} ", targets.AtLeast(best[0] / best[1], 1.8));
    RECOURSE_RETURN_IF_ERROR(status);
  }
  Say("|\n");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<bool> Repairs(const Data& data) {
  Targets targets;
  Say("| network | solve over repair, `forward` (≥ 20) | `redraw` (≥ 20) | "
      "shared, ms | one thread over two, `forward` (≥ 1.8) | "
      "`redraw` (≥ 1.8) |\n|---|--:|--:|--:|--:|--:|\n");
  for (const Source& source : Sources(data, {100}))
    RECOURSE_RETURN_IF_ERROR(MeasureRepairs(source, targets));
  return targets.met();
}

absl::StatusOr<bool> Memory(const Data& data) {
  Targets targets;
  Say("| network | network, bytes an arc (≤ 100) | solvers' graph, bytes an "
      "arc | `forward`, bytes a node (≤ 12) | `redraw` (≤ 12) |\n"
      "|---|--:|--:|--:|--:|\n");
  for (const Source& source : Sources(data, {1000})) {
    double used = BytesInUse();
    const auto more = [&] {
      const double before = std::exchange(used, BytesInUse());
      return used - before;
    };
    RECOURSE_ASSIGN_OR_RETURN(const auto network, source.Load(Mild()));
    const auto arcs = static_cast<double>(network->arc_count());
    const double own = more() - BytesOfIds(*network, network->nodes()) -
                       BytesOfIds(*network, network->arcs());
    const Solver solver(network);
    RECOURSE_RETURN_IF_ERROR(solver.LayoutFor(Model::kRedraw).status());
    Say("| {} | {} | {:.0f} ", source.name, targets.AtMost(own / arcs, 100),
        more() / arcs);
    std::vector<Solution> kept(2);
    for (const Model model : {Model::kPersistent, Model::kRedraw}) {
      RECOURSE_ASSIGN_OR_RETURN(
          kept.emplace_back(),
          solver.Solve({Destinations(*network, 1)[0], model}));
      Say("| {} ", targets.AtMost(
                       std::round(10 * more() /
                                  static_cast<double>(network->node_count())) /
                           10,
                       12));
    }
    Say("|\n");
  }
  return targets.met();
}

}  // namespace recourse::bench
