// Builds a network, solves it and asks for a hop, with no server.
#include <iostream>

#include "core/base/status.h"
#include "core/policy/hop.h"
#include "core/solvers/solver.h"

namespace {

absl::Status Commute() {
  recourse::NetworkBuilder builder;
  for (const recourse::ArcSpec& arc : {
           recourse::ArcSpec{"bridge", "fork", "work", {40, 120}, {0.75, 0.25}},
           recourse::ArcSpec{"lane", "fork", "mill", {34}},
           recourse::ArcSpec{"track", "mill", "work", {40}},
       }) {
    RECOURSE_RETURN_IF_ERROR(builder.AddArc(arc));
  }
  RECOURSE_ASSIGN_OR_RETURN(const auto built, std::move(builder).Build());
  RECOURSE_ASSIGN_OR_RETURN(
      const auto solution,
      recourse::Solver(built.network).Solve({.destination = "work"}));
  RECOURSE_ASSIGN_OR_RETURN(
      const auto answer,
      AnswerHop(*solution.policy, {.at = "fork", .costs = {{"bridge", 120}}}));
  std::cout << "take " << answer.step.arc << ", with " << answer.expected_cost
            << " to go\n";
  return absl::OkStatus();
}

}  // namespace

int main() {
  const absl::Status status = Commute();
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
