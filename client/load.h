// Drives real trips against a server, and times its answers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "client/client.h"

namespace recourse {

struct LoadOptions {
  PolicySpec
      spec;  // Without a destination, there are `destinations` at random.
  int destinations = 8;
  // Calls a second, over all callers. Zero calls as fast as answers come.
  double rate = 1000;
  double seconds = 10;
  int callers = 4;  // Each has one call under way at most.
  int batch = 1;    // Vehicles in a call.
};

struct LoadResult {
  double seconds = 0;
  int64_t calls = 0;
  int64_t decisions = 0;
  int64_t arrivals = 0;
  int64_t stale = 0;
  int64_t unsent = 0;  // Calls that were due, but whose turn never came.
  // With a rate, a call's latency runs from when it was due, not from when it
  // was sent, so a stall counts against every call that it held up. An unsent
  // call counts as far as the end. In buckets 1% wide, from a microsecond.
  std::vector<int64_t> latencies;

  // In seconds.
  double Percentile(double percent) const;
};

// `network` is what the server has under `name`. The destinations are solved
// before the clock starts. Any failed call fails the run.
absl::StatusOr<LoadResult> RunLoad(const Client& client,
                                   const std::string& name,
                                   const Network& network,
                                   const LoadOptions& options);

}  // namespace recourse
