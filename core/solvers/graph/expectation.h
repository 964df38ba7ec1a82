// The right-hand side of the equation at one vertex of an OptionGraph:
//
//   v(i) = E[ min(give-up cost, min over available options of cost + v(head)) ]
//
// It takes O(k log k) for k options.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/solvers/graph/merge.h"
#include "core/solvers/graph/ranking.h"

namespace recourse {

using Values = IdVector<VertexId, double>;

struct Backup {
  double value;
  // The most that the vertex can come to, whatever is drawn. An option at or
  // above it has no part in the value.
  double ceiling;
};

// A way on from a vertex, and the probability that the best choice takes it.
struct Branch {
  VertexId head;  // kNo for giving up.
  double cost;
  double probability;
};

// Holds scratch space, so each thread needs its own.
class Expectation {
 public:
  Expectation(const OptionGraph& graph, double give_up_cost)
      : graph_(graph), give_up_cost_(give_up_cost), ranking_(graph) {}

  Backup Evaluate(VertexId vertex, const Values& values) {
    return Evaluate(vertex, values.data());
  }
  // It reads only the values of the vertex's heads.
  Backup Evaluate(VertexId vertex, const double* values) {
    const std::span<const Run> runs = graph_.runs(vertex);
    if (runs.size() > 8 || graph_.is_chance(vertex) ||
        !graph_.shares(vertex).empty())
      return EvaluateAny(vertex, values);
    return runs.size() <= 4 ? EvaluateRuns<4>(runs, values)
                            : EvaluateRuns<8>(runs, values);
  }

  // The choices that Evaluate prices.
  std::vector<Branch> Branches(VertexId vertex, const Values& values);

 private:
  void RankAny(VertexId vertex, const double* values);
  Backup EvaluateAny(VertexId vertex, const double* values);

  template <size_t kLanes>
  Backup EvaluateRuns(std::span<const Run> runs, const double* values) const {
    Merge<kLanes> merge;
    for (size_t lane = 0; lane < runs.size(); ++lane)
      merge.Set(lane, graph_, runs[lane], values[Index(runs[lane].head)]);
    Backup backup = {0, 0};
    const double undecided = merge.TakeAll(
        graph_, give_up_cost_,
        [&](size_t, const Option&, double total, double probability) {
          backup = {backup.value + probability * total, total};
        });
    return undecided > 0
               ? Backup{backup.value + undecided * give_up_cost_, give_up_cost_}
               : backup;
  }

  const OptionGraph& graph_;
  double give_up_cost_;
  Ranking ranking_;
};

}  // namespace recourse
