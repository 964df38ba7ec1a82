// Tables and flows for maps and spreadsheets. In GeoJSON, coordinates are the
// network's own, and what has no position has a null geometry.
#pragma once

#include <span>
#include <string>
#include <utility>

#include "core/evaluation/flows.h"

namespace recourse::view {

using NodeValues = std::span<const std::pair<std::string, double>>;

std::string TableAsCsv(NodeValues table);
std::string FlowsAsCsv(const Flows& flows);

// These fail where the network lacks an id.
absl::StatusOr<std::string> TableAsGeoJson(const Network& network,
                                           NodeValues table);
absl::StatusOr<std::string> FlowsAsGeoJson(const Network& network,
                                           const Flows& flows);

// What would keep a map from placing the network's GeoJSON, if anything.
std::vector<std::string> GeoJsonWarnings(const Network& network);

}  // namespace recourse::view
