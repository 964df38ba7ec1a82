// Procedure OPT of Psaraftis and Tsitsiklis (1993): one pass back from the
// destination, which solves each node's waiting on its own.
#pragma once

#include "core/policy/spec.h"
#include "core/solvers/papers/waiting.h"
#include "core/solvers/redraw/redraw.h"

namespace recourse {

// The method says how to solve a node: `acyclic` is the closed form for two
// states, and policy iteration for more. It refuses a network with a cycle.
absl::StatusOr<RedrawTables> SolveAcyclic(const Target& target, Method method,
                                          const Progress& progress);

// Whether SolveAcyclic takes the network.
bool SuitsOnePass(const Target& target);

// That of a place with states and waiting, given the values beyond it.
WaitProblem WaitProblemAt(const Target& target, VertexId place,
                          const Values& values);

}  // namespace recourse
