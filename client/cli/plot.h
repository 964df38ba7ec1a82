// The pages and the map files that commands write.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/cli/backend.h"
#include "client/cli/command.h"
#include "client/cli/standings.h"

namespace recourse::cli {

// The path is empty where no plot is wanted.
const std::string& DeclarePlot(const Command& command);

// Writes a page from its data, and says where it is.
absl::Status SavePage(const std::string& path, std::string_view data);

// The first is the baseline. `note` stands under the title.
absl::Status PlotStandings(const std::string& path, std::string_view title,
                           std::string_view note, const std::string& unit,
                           const std::vector<Standing>& standings);

// --json, --csv and --geojson.
struct FormatFlags {
  static const FormatFlags& Declare(const Command& command);
  // Fails where more than one is given.
  absl::Status Check() const;

  bool json = false;
  bool csv = false;
  bool geojson = false;
};

// The network, after a warning if a map could not place it.
absl::StatusOr<std::shared_ptr<const Network>> NetworkForGeoJson(
    Backend& backend);

}  // namespace recourse::cli
