// The tables, as multiples of one Boost.Graph Dijkstra in the same run.
#include <algorithm>
#include <string>
#include <vector>

#include "core/solvers/solver.h"
#include "tests/bench/dijkstra.h"
#include "tests/bench/networks.h"

namespace recourse::bench {
namespace {

// In seconds for one destination.
struct Times {
  double dijkstra = 0;
  double forward = 0;
  double redraw = 0;
  double label_correcting = 0;
};

absl::StatusOr<Times> Measure(const Source& source, const Spread& spread,
                              bool label_correcting) {
  RECOURSE_ASSIGN_OR_RETURN(const auto network, source.Load(spread));
  const bool large = network->node_count() > 200'000;
  const int count = large ? 3 : 10;
  const int repeats = large ? 2 : 5;
  Dijkstra dijkstra(*network);
  const Solver solver(network);
  RECOURSE_RETURN_IF_ERROR(solver.LayoutFor(Model::kRedraw).status());
  absl::Status status;
  Times times;
  for (const std::string& destination : Destinations(*network, count)) {
    const auto solve = [&](Model model, Method method) {
      return BestSeconds(
                 repeats,
                 [&] {
                   const auto solution =
                       solver.Solve({destination, model, method});
                   status.Update(solution.status());
                   if (status.ok() && method == Method::kExact &&
                       !solution->policy->Evaluate(IdAt<NodeId>(0), {})
                            ->exact()) {
                     status = absl::InternalError("the bound was not proved");
                   }
                 }) /
             count;
    };
    times.dijkstra +=
        BestSeconds(repeats,
                    [&] { dijkstra.Run(network->FindNode(destination)); }) /
        count;
    times.forward += solve(Model::kPersistent, Method::kForward);
    times.redraw += solve(Model::kRedraw, Method::kExact);
    if (label_correcting)
      times.label_correcting += solve(Model::kRedraw, Method::kLabelCorrecting);
  }
  RECOURSE_RETURN_IF_ERROR(status);
  return times;
}

}  // namespace

absl::StatusOr<bool> Tables(const Data& data) {
  Targets targets;
  Say("| network | Dijkstra, ms | `forward`, mild (≤ 1.5) | heavy (≤ 1.5) | "
      "`redraw`, mild (≤ 5) | heavy (≤ 10) | "
      "label correcting over `redraw`, mild (≥ 6) | heavy (≥ 6) "
      "|\n|---|--:|--:|--:|--:|--:|--:|--:|\n");
  std::string outcomes =
      "\n| 16 outcomes over 3 (≤ 3) | `forward` | `redraw` |\n|---|--:|--:|\n";
  std::string growth =
      "\n| growth over Dijkstra's (≤ 1.25) | `forward` | `redraw`, mild | "
      "heavy |\n|---|--:|--:|--:|\n";
  std::optional<std::pair<Times, Times>> smaller;
  for (const Source& source : Sources(data, {100, 316, 1000})) {
    const bool roads = source.side == 0;
    RECOURSE_ASSIGN_OR_RETURN(const Times mild, Measure(source, Mild(), roads));
    RECOURSE_ASSIGN_OR_RETURN(const Times heavy,
                              Measure(source, Heavy(), roads));
    const auto lead = [&](const Times& times) {
      return roads ? targets.AtLeast(times.label_correcting / times.redraw, 6)
                   : "";
    };
    Say("| {} | {:.2f} | {} | {} | {} | {} | {} | {} |\n", source.name,
        1000 * mild.dijkstra, targets.AtMost(mild.forward / mild.dijkstra, 1.5),
        targets.AtMost(heavy.forward / heavy.dijkstra, 1.5),
        targets.AtMost(mild.redraw / mild.dijkstra, 5),
        targets.AtMost(heavy.redraw / heavy.dijkstra, 10), lead(mild),
        lead(heavy));
    RECOURSE_ASSIGN_OR_RETURN(const Times many,
                              Measure(source, Sixteen(), false));
    outcomes += fmt::format("| {} | {} | {} |\n", source.name,
                            targets.AtMost(many.forward / mild.forward, 3),
                            targets.AtMost(many.redraw / mild.redraw, 3));
    const auto grown = [&](const Times& from, const Times& to,
                           double Times::* method) {
      return targets.AtMost(
          to.*method / from.*method / (to.dijkstra / from.dijkstra), 1.25);
    };
    if (smaller) {
      growth += fmt::format("| to the {} | {} | {} | {} |\n", source.name,
                            grown(smaller->first, mild, &Times::forward),
                            grown(smaller->first, mild, &Times::redraw),
                            grown(smaller->second, heavy, &Times::redraw));
    }
    if (!roads) smaller = {mild, heavy};
  }
  SayText(outcomes + growth);
  return targets.met();
}

}  // namespace recourse::bench
