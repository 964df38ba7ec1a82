#include "core/formats/tntp.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <vector>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

using TntpPositions = std::map<int64_t, Point>;
using Fields = std::vector<std::string_view>;

// A spreadsheet puts quotes round a cell that holds a semicolon.
std::string_view Unquoted(std::string_view text) {
  text = Trim(text);
  while (text.starts_with('"')) text.remove_prefix(1);
  while (text.ends_with('"')) text.remove_suffix(1);
  return Trim(text);
}

// The row without its closing semicolon.
std::string_view Body(std::string_view line) {
  line = Trim(line.substr(0, line.find('~')));
  return Trim(line.substr(0, line.find_last_not_of(" \t\";") + 1));
}

// Runs of white space only align the columns, unless the row then comes up
// short: then two tabs enclose an empty field.
Fields FieldsOf(std::string_view row, size_t columns) {
  Fields words = WordsOf(Body(row));
  if (words.size() >= columns) return words;
  row.remove_prefix(row.find_first_not_of(" \t"));
  Fields cells = Split(row.substr(0, row.find_first_of(";~")), '\t');
  const size_t empty = std::ranges::count(cells, std::string_view());
  const bool fit =
      cells.size() >= columns && cells.size() - empty == words.size();
  return fit ? cells : words;
}

absl::StatusOr<double> Number(std::string_view what, std::string_view text) {
  if (const auto number = ParseNumber(Unquoted(text))) return *number;
  return Invalid("{} is {}, which is not a number{}", what, Quote(text),
                 text.find(',') == std::string_view::npos
                     ? ""
                     : "; write decimals with a point, and no separators");
}

absl::StatusOr<int64_t> Whole(std::string_view what, std::string_view text) {
  RECOURSE_ASSIGN_OR_RETURN(const double number, Number(what, text));
  if (number != std::floor(number) || std::abs(number) > 0x1p53) {
    return Invalid("{} is {}, which is not a whole number", what, Quote(text));
  }
  return static_cast<int64_t>(number);
}

// The unit in a heading such as "Free Flow Time (min)", or "".
std::string UnitOf(const std::string& heading) {
  const size_t open = heading.find('(');
  if (open == std::string::npos) return "";
  const std::string_view unit =
      Trim(std::string_view(heading).substr(open + 1));
  if (unit.starts_with("min")) return "min";
  if (unit.starts_with('h')) return "h";
  return unit.starts_with('s') ? "s" : "";
}

bool NamesTheTime(const std::string& heading) {
  return heading.find("time") != std::string::npos ||
         heading.starts_with("fft");
}

class LinkFile {
 public:
  absl::Status ReadLine(std::string_view line, int64_t number) {
    line = Unquoted(line);
    if (line.starts_with('<')) return ReadTag(line);
    if (line.starts_with('~')) {
      if (rows_.empty()) ReadHeadings(line.substr(1));
      return absl::OkStatus();
    }
    if (Body(line).empty()) return absl::OkStatus();
    return ReadRow(FieldsOf(line, columns_), number);
  }

  absl::Status AddTo(const TntpPositions& positions, NetworkBuilder& builder) {
    RECOURSE_RETURN_IF_ERROR(builder.SetCostUnit(unit_));
    size_t unplaced = 0;
    for (const int64_t node : nodes_) {
      NodeSpec spec = {.id = std::to_string(node),
                       .through = node >= first_through_};
      if (const auto found = positions.find(node); found != positions.end()) {
        spec.x = found->second.x;
        spec.y = found->second.y;
      } else {
        ++unplaced;
      }
      RECOURSE_RETURN_IF_ERROR(builder.AddNode(std::move(spec)));
    }
    for (const Row& row : rows_) {
      RECOURSE_RETURN_IF_ERROR(
          AtLine(row.line, builder.AddArc({.from = std::to_string(row.from),
                                           .to = std::to_string(row.to),
                                           .costs = {row.time}})));
    }
    if (unplaced > 0 && !positions.empty()) {
      builder.Warn("the node file has no position for " +
                   Count(unplaced, "node"));
    }
    if (!timeless_.empty()) {
      builder.Warn(fmt::format(
          "{} without a free-flow time taken as closed, the first on line {}",
          Count(timeless_.size(), "link"), timeless_.front()));
    }
    if (declared_links_ && std::cmp_not_equal(*declared_links_, rows_.size())) {
      builder.Warn(fmt::format(
          "NUMBER OF LINKS is {}, but the file has {}; is it complete?",
          *declared_links_, rows_.size()));
    }
    return absl::OkStatus();
  }

 private:
  struct Row {
    int64_t line;
    int64_t from;
    int64_t to;
    double time;
  };

  absl::Status ReadTag(std::string_view line) {
    const size_t close = line.find('>');
    if (close == std::string_view::npos) return Invalid("a tag lacks its >");
    const std::string tag = Lower(Trim(line.substr(1, close - 1)));
    const std::string_view value = line.substr(close + 1);
    if (tag == "first thru node") {
      RECOURSE_ASSIGN_OR_RETURN(first_through_,
                                Whole("FIRST THRU NODE", Body(value)));
    } else if (tag == "number of links") {
      RECOURSE_ASSIGN_OR_RETURN(declared_links_,
                                Whole("NUMBER OF LINKS", Body(value)));
    } else if (tag == "original header") {
      // It describes the file that this one came from: its unit still holds,
      // but not its order of columns.
      for (const std::string_view heading : Split(value, '\t')) {
        if (NamesTheTime(Lower(heading))) unit_ = UnitOf(Lower(heading));
      }
    }
    return absl::OkStatus();
  }

  void ReadHeadings(std::string_view line) {
    const std::string_view body = Body(line);
    const bool tabs = body.find('\t') != std::string_view::npos;
    // Without tabs, only headings such as free_flow_time can be counted.
    if (!tabs && body.find('_') == std::string_view::npos) return;
    Fields headings = tabs ? Split(body, '\t') : WordsOf(body);
    std::erase(headings, std::string_view());
    for (size_t i = 2; i < headings.size(); ++i) {
      const std::string heading = Lower(Unquoted(headings[i]));
      if (!NamesTheTime(heading)) continue;
      time_column_ = i;
      columns_ = headings.size();
      if (unit_.empty()) unit_ = UnitOf(heading);
      return;
    }
  }

  absl::Status ReadRow(const Fields& fields, int64_t number) {
    if (fields.size() <= time_column_) {
      return Invalid("found {}, but the free-flow time is field {}",
                     Count(fields.size(), "field"), time_column_ + 1);
    }
    Row row = {.line = number, .time = kInfinity};
    RECOURSE_ASSIGN_OR_RETURN(row.from, Whole("the first node", fields[0]));
    RECOURSE_ASSIGN_OR_RETURN(row.to, Whole("the second node", fields[1]));
    if (fields[time_column_].empty()) {
      timeless_.push_back(number);
    } else {
      RECOURSE_ASSIGN_OR_RETURN(
          row.time, Number("the free-flow time", fields[time_column_]));
    }
    nodes_.insert({row.from, row.to});
    rows_.push_back(row);
    return absl::OkStatus();
  }

  int64_t first_through_ = INT64_MIN;
  std::optional<int64_t> declared_links_;
  std::string unit_;
  size_t columns_ = 10;
  size_t time_column_ = 4;
  std::set<int64_t> nodes_;
  std::vector<Row> rows_;
  std::vector<int64_t> timeless_;
};

absl::Status ReadNodeRow(std::string_view line, TntpPositions& positions) {
  const Fields fields = WordsOf(Body(line));
  if (fields.empty()) return absl::OkStatus();
  const bool heading = positions.empty() && !ParseNumber(Unquoted(fields[0]));
  if (heading) return absl::OkStatus();
  if (fields.size() < 3) return Invalid("expected a node, its x and its y");
  RECOURSE_ASSIGN_OR_RETURN(const int64_t node, Whole("the node", fields[0]));
  RECOURSE_ASSIGN_OR_RETURN(positions[node].x, Number("x", fields[1]));
  RECOURSE_ASSIGN_OR_RETURN(positions[node].y, Number("y", fields[2]));
  return absl::OkStatus();
}

template <typename Read>
absl::Status ForEachLine(TextReader& reader, const Read& read) {
  while (true) {
    const int64_t number = reader.line();
    const std::optional<std::string> line = reader.ReadLine();
    if (!line) return reader.Finish(absl::OkStatus());
    const absl::Status status = read(*line, number);
    if (!status.ok()) return reader.Finish(AtLine(number, status));
  }
}

absl::StatusOr<TntpPositions> ReadPositions(const Importer& importer) {
  const std::string name = importer.FileName();
  const std::string stem = name.substr(0, name.rfind("net"));
  std::string file = importer.options.nodes;
  if (file.empty() && stem != name) {
    file = importer.Beside(
        {stem + "node.tntp", stem + "nodes.tntp", stem + "node.txt"});
  }
  TntpPositions positions;
  if (file.empty()) return positions;
  const auto read = [&](TextReader& reader) -> absl::Status {
    RECOURSE_RETURN_IF_ERROR(
        ForEachLine(reader, [&](std::string_view line, int64_t /*number*/) {
          return ReadNodeRow(line, positions);
        }));
    return positions.empty() ? Invalid("found no rows of node, x and y")
                             : absl::OkStatus();
  };
  RECOURSE_RETURN_IF_ERROR(At("node file", importer.Read(file, read)));
  return positions;
}

}  // namespace

bool LooksLikeTntp(std::string_view start) {
  const std::string text = Lower(start);
  return std::ranges::any_of(
      Fields{"<number of links>", "<number of nodes>", "<end of metadata>"},
      [&](std::string_view tag) { return text.find(tag) != text.npos; });
}

absl::Status ReadTntp(TextReader& reader, const Importer& importer) {
  RECOURSE_ASSIGN_OR_RETURN(const TntpPositions positions,
                            ReadPositions(importer));
  NetworkBuilder& builder = importer.builder;
  LinkFile file;
  RECOURSE_RETURN_IF_ERROR(
      ForEachLine(reader, [&](std::string_view line, int64_t number) {
        return file.ReadLine(line, number);
      }));
  return file.AddTo(positions, builder);
}

}  // namespace recourse
