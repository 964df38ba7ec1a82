#include "core/formats/table/table_reader.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

constexpr std::string_view kSeparators = ",;\t|";
constexpr int kMostTitleRows = 50;

// Also of no-break and zero-width spaces, and byte-order marks.
std::string_view TrimCell(std::string_view cell) {
  const auto plain = [](char byte) { return byte > ' ' && byte < 0x7F; };
  while (!cell.empty() && !(plain(cell.front()) && plain(cell.back()))) {
    const size_t before = cell.size();
    cell = Trim(cell.substr(0, cell.find_last_not_of('\0') + 1));
    for (const std::string_view space :
         {"\u00a0", "\u200b", "\u200e", "\u200f", "\u3000", "\ufeff", "\x1a"}) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
    if (cell.size() == before) break;
  }
  return cell;
}

// Splits the row, and takes out its quotes in place. Returns false if it ends
// within quotes.
bool SplitRow(std::string& row, char separator,
              std::vector<std::string_view>& cells) {
  cells.clear();
  char* out = row.data();
  char* start = out;
  bool quoted = false;
  for (size_t i = 0; i < row.size(); ++i) {
    const char byte = row[i];
    if (byte == '"') {
      const std::string_view before = Trim({start, out});
      if (quoted && row[i + 1] == '"') {
        *out++ = row[++i];
      } else if (quoted) {
        quoted = false;
      } else if (before.empty() || before == "=") {  // ="007" keeps its zeros.
        quoted = true;
        out = start;
      } else {
        *out++ = byte;
      }
    } else if (byte == separator && !quoted) {
      cells.push_back(TrimCell({start, out}));
      start = out;
    } else {
      *out++ = byte;
    }
  }
  cells.push_back(TrimCell({start, out}));
  return !quoted;
}

// Whether the text that follows an open quote closes it at the end of a field.
bool ClosesField(std::string_view ahead, char separator) {
  size_t quote = ahead.find('"');
  while (quote != ahead.npos && ahead.substr(quote).starts_with("\"\"")) {
    quote = ahead.find('"', quote + 2);
  }
  if (quote == ahead.npos) return false;
  const std::string_view after = ahead.substr(quote + 1, 1);
  return after.empty() || after[0] == separator || Trim(after).empty();
}

}  // namespace

char SeparatorIn(std::string_view line) {
  char best = 0;
  size_t most = 1;
  std::vector<std::string_view> cells;
  for (const char separator : kSeparators) {
    std::string row(line);
    SplitRow(row, separator, cells);
    if (cells.size() <= most) continue;
    most = cells.size();
    best = separator;
  }
  return best;
}

absl::Status TableReader::Open(const HeaderCheck& check) {
  absl::Status fault = Invalid("the file is empty");
  size_t widest = 0;
  for (int rows = 0; rows < kMostTitleRows; ++rows) {
    const std::optional<std::string> line = text_.ReadLine();
    if (!line) break;
    line_ = text_.last_line();
    const char likeliest = SeparatorIn(*line);
    for (const char separator : likeliest + std::string(kSeparators)) {
      row_ = line->substr(line->starts_with('#') ? 1 : 0);
      SplitRow(row_, separator_ = separator, cells_);
      header_ = Header(cells_, options_);
      absl::Status status = header_.CheckNamedColumns();
      if (status.ok()) status = check(header_);
      if (status.ok()) {
        SniffDecimal();
        return status;
      }
      const size_t width = cells_.size() - std::ranges::count(cells_, "");
      if (width > widest) fault = AtLine(line_, status);
      widest = std::max(widest, width);
    }
  }
  return text_.Finish(fault);
}

// The first rows show the mark, even where the very first numbers do not.
void TableReader::SniffDecimal() {
  if (decimal_ != Decimal::kUnknown) return;
  std::string ahead(text_.Preview());
  std::ranges::replace_if(
      ahead, [](char c) { return c == '\r' || c == '\n'; }, separator_);
  SplitRow(ahead, separator_, cells_);
  cells_.pop_back();  // It may be cut short.
  int commas = 0;
  int points = 0;
  for (const std::string_view cell : cells_) {
    const Decimal shown = DecimalShownBy(cell);
    commas += shown == Decimal::kComma ? 1 : 0;
    points += shown == Decimal::kPoint ? 1 : 0;
  }
  if (commas != points) {
    decimal_ = commas > points ? Decimal::kComma : Decimal::kPoint;
  }
}

absl::StatusOr<bool> TableReader::NextRow() {
  std::optional<std::string> line = text_.ReadLine();
  if (!line) return false;
  line_ = text_.last_line();
  while (!SplitRow(row_ = *line, separator_, cells_)) {
    if (!ClosesField(text_.Preview(), separator_)) {
      return Invalid("a quote is not closed");
    }
    *line += '\n' + text_.ReadLine().value_or("\"");
  }
  return true;
}

absl::Status TableReader::CheckWidth() const {
  const size_t columns = header_.names().size();
  for (size_t i = columns; i < cells_.size(); ++i) {
    if (cells_[i].empty()) continue;
    return Invalid(
        "found {}, and the header has {}; put quotes round a value "
        "that holds a separator",
        Count(cells_.size(), "field"), columns);
  }
  return absl::OkStatus();
}

absl::Status TableReader::ForEachRow(
    const std::function<absl::Status()>& visit) {
  while (true) {
    const absl::StatusOr<bool> more = NextRow();
    if (more.ok() && !*more) return text_.Finish(absl::OkStatus());
    absl::Status status = more.status();
    if (status.ok()) {
      const auto filled = std::ranges::count_if(
          cells_, [](std::string_view cell) { return !cell.empty(); });
      // Files that were joined repeat their header.
      if (filled == 0 ||
          (cells_[0].starts_with('#') &&
           cells_.size() < header_.names().size()) ||
          std::ranges::equal(cells_, header_.names())) {
        continue;
      }
      status = CheckWidth();
    }
    if (status.ok()) status = visit();
    if (!status.ok())
      RECOURSE_RETURN_IF_ERROR(text_.Finish(Tolerate(line_, status)));
  }
}

absl::Status TableReader::Tolerate(int64_t line, const absl::Status& fault) {
  const bool bad_row =
      absl::IsInvalidArgument(fault) || absl::IsNotFound(fault);
  if (!bad_row) return AtLine(line, fault);
  if (!options_.skip_bad_rows) {
    return AtLine(line,
                  Error(fault.code(), "{} (--skip-bad-rows skips such rows)",
                        MessageOf(fault)));
  }
  if (skipped_++ == 0) first_skipped_ = AtLine(line, fault);
  return absl::OkStatus();
}

std::string TableReader::Skipped() const {
  if (skipped_ == 0) return "";
  return fmt::format("skipped {}, the first at {}", Count(skipped_, "bad row"),
                     MessageOf(first_skipped_));
}

absl::Status TableReader::InColumn(size_t index,
                                   const absl::Status& status) const {
  if (status.ok()) return status;
  return At("column " + Quote(header_.names()[index]), status);
}

absl::StatusOr<double> TableReader::Number(size_t index) {
  absl::StatusOr<double> number = ReadNumber(Cell(index), decimal_);
  if (number.ok()) return number;
  // To skip it would be to guess.
  if (ReadNumber(Cell(index), Decimal::kComma).ok()) {
    number = Error(absl::StatusCode::kFailedPrecondition, "{}",
                   MessageOf(number.status()));
  }
  return InColumn(index, number.status());
}

absl::StatusOr<std::optional<double>> TableReader::NumberIfAny(
    const MaybeColumn& column) {
  if (IsBlank(Cell(column))) return std::nullopt;
  return Number(column->index);
}

absl::StatusOr<std::string> TableReader::Id(const Column& column) const {
  const std::string_view id = ReadId(Cell(column.index));
  if (id.empty()) return InColumn(column.index, Invalid("it is empty"));
  return std::string(id);
}

}  // namespace recourse
