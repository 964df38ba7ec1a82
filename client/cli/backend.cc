#include "client/cli/backend.h"

#include "client/cli/output.h"

namespace recourse::cli {

absl::StatusOr<Solved> SolveAloud(Backend& backend, const SolveQuery& query) {
  absl::StatusOr<Solved> solved =
      backend.Solve(query, ProgressLine("solving").progress());
  if (solved.ok()) Warn(solved->report.warnings);
  return solved;
}

}  // namespace recourse::cli
