// The right-hand side of the equation at one vertex of an OptionGraph:
//
//   v(i) = E[ min(give-up cost, min over available options of cost + v(head)) ]
//
// It takes O(k log k) for many options, and lists no joint outcomes.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/solvers/graph/option_graph.h"
#include "core/solvers/graph/race.h"
#include "core/solvers/graph/ranking.h"

namespace recourse {

using Values = IdVector<VertexId, double>;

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
      : graph_(graph),
        give_up_cost_(give_up_cost),
        race_(graph, give_up_cost),
        ranking_(graph) {}

  Backup Evaluate(VertexId vertex, const Values& values) {
    return Evaluate(vertex, values.data());
  }
  // It reads only the values of the vertex's heads.
  Backup Evaluate(VertexId vertex, const double* values) {
    return graph_.runs().has_odds(vertex) ? race_.Evaluate(vertex, values)
                                          : EvaluateAny(vertex, values);
  }

  // The choices that Evaluate prices.
  std::vector<Branch> Branches(VertexId vertex, const Values& values);

 private:
  void RankAny(VertexId vertex, const double* values);
  Backup EvaluateAny(VertexId vertex, const double* values);

  const OptionGraph& graph_;
  double give_up_cost_;
  Race race_;
  Ranking ranking_;
};

}  // namespace recourse
