// What commands print: results to standard output, all else to standard error.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "core/base/progress.h"
#include "core/formats/json_writer.h"
#include "core/network/network_builder.h"

namespace recourse::cli {

// Writes and flushes. It fails where the disk is full, say.
absl::Status Print(std::string_view text);
absl::Status PrintLine(JsonWriter& json);

void Note(std::string_view line);
void Warn(const Warnings& warnings);

// Six digits, then the unit if there is one.
std::string Rounded(double cost, std::string_view unit = "");
std::string Percent(double share);

// Columns that line up. Cells may hold users' text.
class TextTable {
 public:
  // A letter for each column: 'l' or 'r' for the side that it keeps to.
  explicit TextTable(std::string sides) : sides_(std::move(sides)) {}

  TextTable& Row(std::vector<std::string> cells);
  std::string Text() const;

 private:
  std::string sides_;
  std::vector<std::vector<std::string>> rows_;
};

// Shows how far slow work has got, if standard error is a terminal, and wipes
// that line when it is destroyed.
class ProgressLine {
 public:
  explicit ProgressLine(std::string doing) : doing_(std::move(doing)) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  Progress progress();

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr auto kInterval = std::chrono::milliseconds(200);

  std::string doing_;
  Clock::time_point next_ = Clock::now() + kInterval;
  bool shown_ = false;
};

}  // namespace recourse::cli
