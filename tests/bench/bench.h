// The parts of the benchmark. Each prints its tables, and gives whether its
// targets were met. docs/performance.md gives the methods.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <string>

#include "core/base/status.h"

namespace recourse::bench {

// The folder of public data. A part skips what is not there.
using Data = std::filesystem::path;

absl::StatusOr<bool> Tables(const Data& data);
absl::StatusOr<bool> CanadianTraveller(const Data& data);
absl::StatusOr<bool> CanadianTravellerExact(const Data& data);
absl::StatusOr<bool> LinkFailures(const Data& data);
absl::StatusOr<bool> Incidents(const Data& data);
absl::StatusOr<bool> Memory(const Data& data);
absl::StatusOr<bool> GeneralTools(const Data& data);
absl::StatusOr<bool> Repairs(const Data& data);
absl::StatusOr<bool> Service(const Data& data);
absl::StatusOr<bool> Aarhus(const Data& data);
absl::StatusOr<bool> Deadlines(const Data& data);
absl::StatusOr<bool> OnTime(const Data& data);
absl::StatusOr<bool> Spatial(const Data& data);
absl::StatusOr<bool> Waller(const Data& data);

// Prints Markdown, which also becomes the part's section of the docs.
void SayText(std::string_view text);
template <typename... Args>
void Say(fmt::format_string<Args...> format, Args&&... args) {
  SayText(fmt::format(format, std::forward<Args>(args)...));
}

// Shows figures beside their targets, and remembers a miss.
class Targets {
 public:
  std::string AtMost(double figure, double most) {
    return Show(figure, figure <= most);
  }
  std::string AtLeast(double figure, double least) {
    return Show(figure, figure >= least);
  }
  bool met() const { return met_; }

 private:
  std::string Show(double figure, bool met) {
    met_ = met_ && met;
    return fmt::format("{:.{}f}{}", figure,
                       figure >= 100 ? 0
                       : figure >= 3 ? 1
                                     : 2,
                       met ? "" : " ✗");
  }

  bool met_ = true;
};

// Writes a file of the docs, if the docs are being written.
absl::Status WriteDoc(const std::string& name, std::string_view text);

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

template <typename Work>
double BestSeconds(int repeats, const Work& work) {
  double best = Seconds(work);
  for (int i = 1; i < repeats; ++i) best = std::min(best, Seconds(work));
  return best;
}

}  // namespace recourse::bench
