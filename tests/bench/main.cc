// recourse-bench [DATA [PART...]]. Exits with 1 if a target is missed. Where
// $RECOURSE_DOCS names the docs' folder, it puts its figures there.
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <string_view>
#include <vector>

#include "core/base/heap.h"
#include "core/base/text.h"
#include "tests/bench/bench.h"

namespace recourse::bench {
namespace {

struct Part {
  std::string_view name;
  absl::StatusOr<bool> (*run)(const Data&);
};

// Peak memory only grows, so the part that has a target for it comes first.
constexpr auto kParts =
    std::to_array<Part>({{"incidents", Incidents},
                         {"tables", Tables},
                         {"memory", Memory},
                         {"general", GeneralTools},
                         {"repairs", Repairs},
                         {"service", Service},
                         {"aarhus", Aarhus},
                         {"deadlines", Deadlines},
                         {"on-time", OnTime},
                         {"spatial", Spatial},
                         {"waller", Waller},
                         {"failures", LinkFailures},
                         {"ctp", CanadianTraveller},
                         {"ctp-exact", CanadianTravellerExact}});

std::string& Said() {
  static std::string said;
  return said;
}

// Replaces the part's section of the page, unless the part had no data.
absl::Status Publish(std::string_view part, const std::string& figures) {
  const char* docs = std::getenv("RECOURSE_DOCS");
  if (docs == nullptr || figures.empty()) return absl::OkStatus();
  std::string page;
  std::getline(std::ifstream(Data(docs) / "performance.md"), page, '\0');
  const std::string mark = fmt::format("<!-- measured: {} -->\n", part);
  const size_t begin = page.find(mark);
  const size_t end = page.find("<!-- end -->", begin);
  if (end == std::string::npos)
    return NotFound("performance.md has no section for {}", Quote(part));
  return WriteDoc("performance.md",
                  page.replace(begin, end - begin, mark + figures));
}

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
    RECOURSE_RETURN_IF_ERROR(Publish(part.name, std::exchange(Said(), {})));
    all = all && met;
  }
  return all;
}

}  // namespace

void SayText(std::string_view text) {
  fmt::print("{}", text);
  Said() += text;
}

absl::Status WriteDoc(const std::string& name, std::string_view text) {
  const char* docs = std::getenv("RECOURSE_DOCS");
  if (docs == nullptr || std::ofstream(Data(docs) / name) << text << std::flush)
    return absl::OkStatus();
  return NotFound("cannot write {} in {}", name, docs);
}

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
  recourse::KeepFreedMemory();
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
