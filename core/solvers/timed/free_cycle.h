#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/solvers/timed/backup.h"

namespace recourse {

// Labels a group whose vertices reach each other in no time, and so depend on
// each other's labels at the same time.
//
// It is policy iteration. The first policy leaves the group at once, and a
// vertex changes its choices only for a strict gain, so every later one leaves
// it too. Iterating on values would take for ever where the way out is rare.
class FreeCycleSolver {
 public:
  // Both must outlive it.
  FreeCycleSolver(TimeTable& table, TimedBackup& backup)
      : table_(table),
        backup_(backup),
        slots_(table.model().own().graph.size()) {}

  // At the backup's time. It fails once all calls together have taken too long.
  absl::Status Solve(GroupId group);

 private:
  // What a vertex does under the policy.
  struct Row {
    struct Stay {
      uint32_t slot;
      double probability;
    };

    TimeLabel paid;  // The fares, and all that follows leaving the group.
    double leaves = 0;
    std::vector<Stay> stays;
  };

  bool Improve(bool first);
  bool Evaluate();
  void EvaluateFew();
  bool EvaluateMany();
  void Rank();
  void Store();

  TimeTable& table_;
  TimedBackup& backup_;
  int64_t budget_ = 2'000'000'000;
  IdVector<VertexId, uint32_t> slots_;
  GroupId group_ = {};
  std::span<const VertexId> members_;
  std::vector<Row> rows_;
  Row candidate_;
  std::vector<TimeLabel> labels_;
  std::vector<uint32_t> ranks_;
  std::vector<double> matrix_;
};

}  // namespace recourse
