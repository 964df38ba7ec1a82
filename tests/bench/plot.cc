#include "tests/bench/plot.h"

#include <fmt/core.h>

#include <algorithm>

namespace recourse::bench {
namespace {

constexpr size_t kWidth = 400;
constexpr size_t kHeight = 250;
constexpr double kLeft = 50;
constexpr double kBottom = 195;

std::string Label(double x, double y, std::string_view text) {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}">{}</text>)", x, y, text);
}

std::string Draw(const Panel& panel, int top) {
  const auto y_of = [&](double percent) {
    return kBottom - 170 * percent / top;
  };
  std::string svg = Label(kWidth / 2.0, kBottom + 38, panel.setting);
  for (int percent = 0; percent <= top; percent += 10) {
    svg += fmt::format(R"(<path d="M{} {:.0f}H{}" stroke="#ddd"/>)", kLeft,
                       y_of(percent), kWidth - 10);
    svg += Label(kLeft - 20, y_of(percent) + 4, fmt::format("{}%", percent));
  }
  std::string line;
  const double step =
      (kWidth - 10 - kLeft) / static_cast<double>(panel.points.size());
  double x = kLeft - step / 2;
  for (const auto& [value, percent] : panel.points) {
    x += step;
    line += fmt::format("{:.0f},{:.1f} ", x, y_of(percent));
    svg +=
        fmt::format(R"(<circle cx="{:.0f}" cy="{:.1f}" r="3" fill="#0072b2"/>)",
                    x, y_of(percent));
    svg += Label(x, y_of(percent) - 8, fmt::format("{:.1f}", percent)) +
           Label(x, kBottom + 17, value) + '\n';
  }
  return svg +
         fmt::format(
             R"(<polyline points="{}" fill="none" stroke="#0072b2" stroke-width="2"/>)",
             line);
}

}  // namespace

std::string Plot(std::span<const Panel> panels, const std::string& title) {
  int top = 10;
  for (const Panel& panel : panels) {
    for (const auto& [value, percent] : panel.points)
      top = std::max(top, static_cast<int>(percent / 10 + 1) * 10);
  }
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" font-family="sans-serif" font-size="12" text-anchor="middle">)"
      R"(<rect width="100%" height="100%" fill="white"/>{})",
      2 * kWidth, (panels.size() + 1) / 2 * kHeight + 20,
      Label(kWidth, 18, title));
  for (size_t i = 0; i < panels.size(); ++i) {
    svg +=
        fmt::format("\n<g transform=\"translate({} {})\">{}</g>",
                    i % 2 * kWidth, i / 2 * kHeight + 20, Draw(panels[i], top));
  }
  return svg + "\n</svg>\n";
}

}  // namespace recourse::bench
