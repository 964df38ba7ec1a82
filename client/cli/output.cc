#include "client/cli/output.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/formats/bytes.h"

namespace recourse::cli {
namespace {

// The columns that text takes on a terminal, as told by fmt's padding.
size_t Width(std::string_view text) {
  return 2 * text.size() - fmt::formatted_size("{:{}}", text, text.size());
}

}  // namespace

absl::Status Print(std::string_view text) {
  return WriteFile("-", [&](const ByteSink& sink) { return sink(text); });
}

absl::Status PrintLine(JsonWriter& json) { return Print(json.Take() + '\n'); }

void Note(std::string_view line) {
  fmt::print(stderr, "{}\n", Printable(line));
}

void Warn(const Warnings& warnings) {
  for (const std::string& warning : warnings) Note("warning: " + warning);
}

std::string Rounded(double cost, std::string_view unit) {
  if (std::isinf(cost)) return FormatNumber(cost);
  const std::string digits = std::abs(cost) >= 1e5 && std::abs(cost) < 1e12
                                 ? fmt::format("{:.0f}", cost)
                                 : fmt::format("{:.6g}", cost + 0.0);
  return unit.empty() ? digits : fmt::format("{} {}", digits, unit);
}

std::string Percent(double share) {
  if (std::abs(share) < 5e-5) return "0.00%";
  return std::isinf(share) ? "Infinity" : fmt::format("{:.2f}%", 100 * share);
}

TextTable& TextTable::Row(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = Printable(cell);
  cells.resize(sides_.size());
  rows_.push_back(std::move(cells));
  return *this;
}

std::string TextTable::Text() const {
  std::vector<size_t> widths(sides_.size());
  for (const std::vector<std::string>& row : rows_) {
    for (size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], Width(row[i]));
    }
  }
  std::string text;
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - Width(row[i]), ' ');
      line += sides_[i] == 'r' ? padding + row[i] : row[i] + padding;
      line += "  ";
    }
    text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

ProgressLine::~ProgressLine() {
  if (shown_) std::fputs("\r\x1b[K", stderr);
}

Progress ProgressLine::progress() {
  if (isatty(STDERR_FILENO) == 0) return {};
  return Progress([this](double share) {
    if (Clock::now() >= next_) {
      next_ = Clock::now() + kInterval;
      shown_ = true;
      fmt::print(stderr, "\r{} {:3.0f}%\x1b[K", doing_, 100 * share);
    }
    return absl::OkStatus();
  });
}

}  // namespace recourse::cli
