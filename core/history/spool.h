#pragma once

#include <cstdio>
#include <memory>
#include <vector>

#include "core/history/history.h"

namespace recourse {

// Puts any number of readings in order of time, in a fixed amount of memory.
// What does not fit goes to a temporary file, in sorted runs.
class Spool {
 public:
  explicit Spool(size_t most_in_memory = size_t{1} << 19)
      : most_(most_in_memory) {}

  absl::Status Add(const Reading& reading);

  // Calls `visit` with the readings of each time in turn. It can be repeated.
  absl::Status ForEachTime(
      const std::function<void(std::span<const Reading>)>& visit);

 private:
  absl::Status Flush();

  size_t most_;
  std::vector<Reading> pending_;
  std::shared_ptr<FILE> file_;
  std::vector<size_t> run_ends_;  // In readings.
};

}  // namespace recourse
