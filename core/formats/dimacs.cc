#include "core/formats/dimacs.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

using Words = std::vector<std::string_view>;

// Gives each line but the comments to `visit`.
absl::Status ForEachRecord(
    TextReader& reader,
    const std::function<absl::Status(const Words&)>& visit) {
  while (const std::optional<std::string> line = reader.ReadLine()) {
    const Words words = WordsOf(*line);
    if (words.empty() || words[0].find_first_of("cC#\x1a") == 0) continue;
    RECOURSE_RETURN_IF_ERROR(
        reader.Finish(AtLine(reader.last_line(), visit(words))));
  }
  return reader.Finish(absl::OkStatus());
}

// The numbers of a line such as "a 1 2 30".
absl::StatusOr<std::vector<double>> NumbersIn(const Words& words,
                                              std::string_view form) {
  const Words expected = WordsOf(form);
  std::vector<double> numbers;
  for (size_t i = 0; i < words.size() && words.size() == expected.size(); ++i) {
    if (const std::optional<double> number = ParseNumber(words[i]);
        number && Lower(expected[i]) != expected[i]) {
      numbers.push_back(*number);
    } else if (Lower(words[i]) != expected[i]) {
      break;
    }
    if (i + 1 == words.size()) return numbers;
  }
  return Invalid("expected \"{}\"", form);
}

absl::Status ReadPositions(TextReader& reader,
                           absl::flat_hash_map<double, Point>& positions) {
  return ForEachRecord(reader, [&](const Words& words) -> absl::Status {
    if (Lower(words[0]) == "p") return absl::OkStatus();
    RECOURSE_ASSIGN_OR_RETURN(const auto numbers,
                              NumbersIn(words, "v NODE X Y"));
    positions[numbers[0]] = {numbers[1], numbers[2]};
    return absl::OkStatus();
  });
}

absl::Status AddNodes(int64_t count, const Importer& importer) {
  const std::string name = importer.FileName();
  const std::string stem = name.substr(0, name.rfind('.'));
  // The challenge's travel times share the coordinates of its distances.
  std::string distances = stem;
  if (distances.starts_with("usa-road-t")) distances[9] = 'd';
  std::string file = importer.options.nodes;
  if (file.empty()) file = importer.Beside({stem + ".co", distances + ".co"});
  absl::flat_hash_map<double, Point> positions;
  if (!file.empty()) {
    RECOURSE_RETURN_IF_ERROR(importer.Read(file, [&](TextReader& reader) {
      return ReadPositions(reader, positions);
    }));
  }
  Point most;
  for (const auto& [node, point] : positions) {
    most = {std::max(most.x, std::abs(point.x)),
            std::max(most.y, std::abs(point.y))};
  }
  const bool micro =
      std::max(most.x, most.y) > 1e6 && most.x <= 180e6 && most.y <= 90e6;
  if (micro)
    importer.builder.Note("positions were taken as millionths of a degree");
  for (int64_t id = 1; id <= count; ++id) {
    NodeSpec node = {.id = std::to_string(id)};
    if (const auto found = positions.find(static_cast<double>(id));
        found != positions.end()) {
      node.x = found->second.x / (micro ? 1e6 : 1);
      node.y = found->second.y / (micro ? 1e6 : 1);
    }
    RECOURSE_RETURN_IF_ERROR(importer.builder.AddNode(std::move(node)));
  }
  return absl::OkStatus();
}

}  // namespace

bool LooksLikeDimacs(std::string_view start) {
  while (!start.empty()) {
    const std::string_view line = start.substr(0, start.find_first_of("\r\n"));
    const Words words = WordsOf(line);
    if (words.size() > 2 && Lower(words[0]) == "p") return true;
    if (!words.empty() && words[0].find_first_of("cC#") != 0) return false;
    start = Trim(start.substr(line.size()));
  }
  return false;
}

absl::Status ReadDimacs(TextReader& reader, const Importer& importer) {
  std::vector<double> sizes;
  double arcs = 0;
  const auto visit = [&](const Words& words) -> absl::Status {
    if (sizes.empty()) {
      if (words.size() > 1 && Lower(words[1]) == "aux") {
        return Invalid("this file has only coordinates; import the .gr file");
      }
      RECOURSE_ASSIGN_OR_RETURN(sizes, NumbersIn(words, "p sp NODES ARCS"));
      return absl::OkStatus();
    }
    RECOURSE_ASSIGN_OR_RETURN(const auto arc,
                              NumbersIn(words, "a FROM TO COST"));
    for (const double node : {arc[0], arc[1]}) {
      if (node >= 1 && node <= sizes[0] && node == std::floor(node)) continue;
      return Invalid("node {} is not among the {} declared", node, sizes[0]);
    }
    ++arcs;
    return importer.builder.AddArc({.from = fmt::format("{:.0f}", arc[0]),
                                    .to = fmt::format("{:.0f}", arc[1]),
                                    .costs = {arc[2]}});
  };
  RECOURSE_RETURN_IF_ERROR(ForEachRecord(reader, visit));
  if (sizes.empty() || arcs < sizes[1]) {
    return Invalid("it has fewer arcs than it declares, {}; is it cut short?",
                   arcs);
  }
  if (arcs > sizes[1]) {
    importer.builder.Warn(
        fmt::format("it declares {} arcs, and has {}", sizes[1], arcs));
  }
  if (sizes[0] > 4 * arcs + 1e5) {
    importer.builder.Note(
        "most of the declared nodes have no arc, and were left out");
    return absl::OkStatus();
  }
  return AddNodes(static_cast<int64_t>(sizes[0]), importer);
}

}  // namespace recourse
