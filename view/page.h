// Self-contained HTML pages. The scripts in view/web draw them from JSON.
#pragma once

#include <span>
#include <string_view>

#include "core/evaluation/simulate.h"
#include "core/formats/bytes.h"
#include "core/formats/json_writer.h"

namespace recourse::view {

// Made from view/web when the project is built.
extern const std::string_view kPageTemplate;

// `json` is an object whose `kind` names the page: see view/web/types.d.ts.
absl::Status WritePage(std::string_view json, const ByteSink& sink);

// Writes the members of an open object that describe the trips' costs.
void AddDistribution(std::span<const TripResult> trips, JsonWriter& json);

}  // namespace recourse::view
