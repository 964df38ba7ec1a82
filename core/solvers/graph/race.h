// The chance that each option of a choice vertex is the one taken. This is the
// inner loop of every table.
//
// An option is taken if it is the first of its run that is available, and no
// other run has one available ahead of it. A sort would tell which are ahead,
// but at a mispredicted branch for every few options. So this compares all
// pairs below the ceiling, a block against a block in vector registers. That is
// quadratic, and large vertices are left to a Ranking.
#pragma once

#include <cstdint>

#include "core/solvers/graph/option_graph.h"

namespace recourse {

struct Backup {
  double value;
  // The most that the vertex can come to, whatever is drawn. An option at or
  // above it has no part in the value.
  double ceiling;
};

// The *margin* of a total behind another is this share of it, less the other.
// The cut is more than rounding can add or take, so a tie has no margin.
inline constexpr double kMarginShare = 1 - 1e-15;

// It takes only the vertices that have odds.
class Race {
 public:
  // How many doubles to a register. Both give the same bits, so replicas agree
  // on any processors.
  enum class Width : uint8_t { kTwo, kFour };
  static Width Widest();

  // `graph` must outlive it.
  Race(const OptionGraph& graph, double give_up_cost, Width width = Widest())
      : graph_(graph), give_up_cost_(give_up_cost), width_(width) {}

  // `values` has one for each vertex.
  Backup Evaluate(VertexId vertex, const double* values) const;

  // Each has an item for each run of the vertex.
  struct Terms {
    const double* values;  // At its head.
    double* weights;       // Gets the chance that it is taken.
    // Gets the least margin of its options behind those of other runs that may
    // be taken, or behind giving up.
    double* margins;
  };
  struct Step {
    double cost;       // Expected, without that of giving up.
    double giving_up;  // Its chance.
  };
  Step Weigh(VertexId vertex, const Terms& terms) const;

 private:
  const OptionGraph& graph_;
  double give_up_cost_;
  Width width_;
};

}  // namespace recourse
