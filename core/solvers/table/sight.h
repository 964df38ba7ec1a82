// What a vehicle at a node knows of its ways on.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/policy/policy.h"
#include "core/solvers/graph/layout.h"
#include "core/solvers/table/memory.h"
#include "core/solvers/table/table.h"

namespace recourse {

struct Move {
  Link link = {kNo<ArcId>, kNo<NodeId>};
  VertexId head = kNo<VertexId>;
  // As reported; else as remembered; else its mean when open, given the state.
  double cost = kInfinity;
  // The cost is that of the nearest state, as what was reported fits none.
  bool guessed = false;
  // Under the spatial models, those of an arc that was not seen. `head` is then
  // that of its likeliest outcome.
  std::span<const double> odds;
  // The cost is as reported or remembered, and not a mean.
  bool known = false;
};

using StateOdds = absl::InlinedVector<double, 16>;

struct Sight {
  VertexId place = kNo<VertexId>;
  absl::InlinedVector<Move, 8> moves;  // Without the forbidden turns.
  double wait_cost = kInfinity;
  // The probability of each state, where the node's arcs are drawn jointly.
  StateOdds belief;
  bool off_model = false;
};

// The table's value where a move ends, and the lowest rank that it may reach.
struct Landing {
  double value;
  uint32_t rank;
};
Landing LandingOf(const Layout& layout, const Table& table, const Move& move);

// What the way in cost, as reported now or as seen before.
std::optional<double> PaidFor(const Network& network, const Trip& trip,
                              const Observation& observation);

// Reads an observation against the model and the trip's memory. Where it fits
// no state of the node, the nearest ones are taken.
Sight Look(const Layout& layout, const Memory& memory,
           const Observation& observation);

}  // namespace recourse
