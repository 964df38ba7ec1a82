// What a server takes at most. docs/limits.md describes each.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/network/limits.h"
#include "proto/names.h"

namespace recourse {

struct Limits {
  uint64_t upload_bytes = uint64_t{4} << 30;
  NetworkLimits network = {
      .nodes = 50'000'000, .arcs = 125'000'000, .scenarios = 100'000};
  size_t batch = kLargestBatch;
  size_t update_batch = 2'000'000;
  size_t token_bytes = size_t{1} << 20;
  size_t streams = 50'000;
  size_t routing_calls = 50'000;
  size_t other_calls = 256;
  size_t backlog_bytes = size_t{512} << 20;
};

}  // namespace recourse
