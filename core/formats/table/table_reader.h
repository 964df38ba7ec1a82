// The one way in which users' tables are read: CSV with commas, semicolons,
// tabs or bars, with quotes, and with titles, comments and empty rows.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/table/header.h"
#include "core/formats/text_reader.h"

namespace recourse {

class TableReader {
 public:
  // Says why a row cannot be the header.
  using HeaderCheck = std::function<absl::Status(const Header&)>;

  // `text` must outlive it.
  TableReader(TextReader& text, TableOptions options)
      : text_(text), options_(std::move(options)), decimal_(options_.decimal) {}

  // Finds the separator, and the first row that passes `check`.
  absl::Status Open(const HeaderCheck& check);
  const Header& header() const { return header_; }

  // Calls `visit` at each row. Its error gets the line, and ends the reading
  // unless bad rows are skipped. Only InvalidArgument and NotFound can be.
  absl::Status ForEachRow(const std::function<absl::Status()>& visit);

  // These read the present row. A cell is empty where there is no column.
  int64_t line() const { return line_; }
  size_t width() const { return cells_.size(); }
  std::string_view Cell(size_t index) const {
    return index < cells_.size() ? cells_[index] : std::string_view();
  }
  std::string_view Cell(const MaybeColumn& column) const {
    return column ? Cell(column->index) : std::string_view();
  }
  absl::StatusOr<double> Number(size_t index);
  // Nothing where it is blank.
  absl::StatusOr<std::optional<double>> NumberIfAny(const MaybeColumn& column);
  absl::StatusOr<std::string> Id(const Column& column) const;
  absl::Status InColumn(size_t index, const absl::Status& status) const;

  // Counts a fault as a bad row does, or returns it with its line.
  absl::Status Tolerate(int64_t line, const absl::Status& fault);
  // How many were skipped, and the first. Empty if none was.
  std::string Skipped() const;

 private:
  void SniffDecimal();
  // Gives false at the end.
  absl::StatusOr<bool> NextRow();
  absl::Status CheckWidth() const;

  TextReader& text_;
  TableOptions options_;
  Decimal decimal_;
  char separator_ = ',';
  Header header_;
  std::string row_;
  std::vector<std::string_view> cells_;
  int64_t line_ = 0;
  int64_t skipped_ = 0;
  absl::Status first_skipped_;
};

// The separator in a line of several fields, or 0.
char SeparatorIn(std::string_view line);

}  // namespace recourse
