// The parts of the benchmark. Each prints its tables, and gives whether its
// targets were met. docs/performance.md gives the methods.
#pragma once

#include <chrono>
#include <cstdio>
#include <filesystem>

#include "core/base/status.h"

namespace recourse::bench {

// The folder of public data. A part skips what is not there.
using Data = std::filesystem::path;

absl::StatusOr<bool> Tables(const Data& data);
absl::StatusOr<bool> CanadianTraveller(const Data& data);
absl::StatusOr<bool> CanadianTravellerExact(const Data& data);
absl::StatusOr<bool> LinkFailures(const Data& data);
absl::StatusOr<bool> Incidents(const Data& data);

// Says so if the file is absent.
bool Present(const std::filesystem::path& file);

double PeakMebibytes();

template <typename Work>
double Seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

}  // namespace recourse::bench
