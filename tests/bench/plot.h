#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

namespace recourse::bench {

// Percentages against a setting, whose values are spaced evenly.
struct Panel {
  std::string setting;
  std::vector<std::pair<std::string, double>> points;
};

// An SVG file, with two panels in a row and one scale for all.
std::string Plot(std::span<const Panel> panels, const std::string& title);

}  // namespace recourse::bench
