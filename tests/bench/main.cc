// recourse-bench [DATA [PART...]]. Exits with 1 if a target is missed.
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <vector>

#include "core/base/text.h"
#include "tests/bench/bench.h"

namespace recourse::bench {
namespace {

struct Part {
  std::string_view name;
  absl::StatusOr<bool> (*run)(const Data&);
};

// Peak memory only grows, so the parts that have a target for it come first.
constexpr auto kParts =
    std::to_array<Part>({{"incidents", Incidents},
                         {"tables", Tables},
                         {"failures", LinkFailures},
                         {"ctp", CanadianTraveller},
                         {"ctp-exact", CanadianTravellerExact}});

absl::StatusOr<bool> Run(const Data& data,
                         const std::vector<std::string_view>& chosen) {
  std::vector<std::string_view> names;
  for (const Part& part : kParts) names.push_back(part.name);
  for (const std::string_view name : chosen) {
    if (std::ranges::count(names, name) > 0) continue;
    return Invalid("unknown part {}{}", Quote(name), Suggestion(name, names));
  }
  bool all = true;
  for (const Part& part : kParts) {
    if (!chosen.empty() && std::ranges::count(chosen, part.name) == 0) continue;
    fmt::print("## {}\n\n", part.name);
    RECOURSE_ASSIGN_OR_RETURN(const bool met, part.run(data));
    fmt::print("\n{}\n\n", met ? "No target missed." : "A target was MISSED.");
    all = all && met;
  }
  return all;
}

}  // namespace

bool Present(const std::filesystem::path& file) {
  if (std::filesystem::exists(file)) return true;
  fmt::print(stderr, "skipped: there is no {}\n", file.string());
  return false;
}

double PeakMebibytes() {
  rusage usage = {};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

}  // namespace recourse::bench

int main(int argc, char** argv) try {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  const absl::StatusOr<bool> met = recourse::bench::Run(
      argc > 1 ? argv[1] : "", {argv + std::min(argc, 2), argv + argc});
  if (!met.ok()) {
    fmt::print(stderr, "error: {}\n", recourse::MessageOf(met.status()));
  }
  return met.value_or(false) ? 0 : 1;
} catch (const std::exception& exception) {
  std::fprintf(stderr, "error: %s\n", exception.what());
  return 1;
}
