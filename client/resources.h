// What a server says of its networks and policies. The fields are described in
// proto/recourse/v1.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/time/time.h"
#include "core/evaluation/report.h"

namespace recourse {

struct NetworkInfo {
  std::string id;
  int64_t version = 0;
  std::string etag;
  absl::Time create_time;
  absl::Time update_time;
  int64_t node_count = 0;
  int64_t arc_count = 0;
  int64_t scenario_count = 0;
  std::string cost_unit;
  Model default_model = Model::kDefault;
  absl::Status damage;
  std::optional<absl::Time> clock;
  std::string time_zone;
};

struct VersionInfo {
  int64_t version = 0;
  absl::Time create_time;
  std::string cause;
};

struct UpdateResult {
  NetworkInfo network;
  int64_t skipped = 0;
};

struct Uploaded {
  NetworkInfo network;
  Warnings warnings;
  std::vector<std::string> summary;
};

struct PolicyInfo {
  // The numbers are those of the API's enum.
  enum class State : uint8_t { kQueued = 1, kSolving, kReady, kFailed };

  std::string id;
  PolicySpec spec;  // As solved once it is ready, and until then as asked for.
  bool pinned = false;
  State state = State::kQueued;
  double progress = 0;
  int64_t network_version = 0;
  double solve_seconds = 0;
  int64_t size_bytes = 0;
  absl::Status error;
  bool stale = false;
  bool repaired = false;
};

// Each node's id and value, in the network's order.
using ValueTable = std::vector<std::pair<std::string, double>>;

struct SolveQuery {
  PolicySpec spec;
  std::string origin;  // Where empty, the report is about all nodes.
  bool include_table = false;
  double confidence = kUsualConfidence;  // For the report's `leave_by`.
};

struct Solved {
  Report report;
  ValueTable table;  // Empty unless it was asked for and the policy is one.
};

}  // namespace recourse
