#include "view/page.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "core/base/status.h"
#include "core/base/text.h"
#include "core/evaluation/statistics.h"

namespace recourse::view {

absl::Status WritePage(std::string_view json, const ByteSink& sink) {
  constexpr std::string_view kSlot = "{{data}}";
  const size_t slot = kPageTemplate.find(kSlot);
  RECOURSE_RETURN_IF_ERROR(sink(kPageTemplate.substr(0, slot)));
  // Only a "<" can end a script element, or change how it is parsed.
  RECOURSE_RETURN_IF_ERROR(sink(
      absl::StrReplaceAll({json.data(), json.size()}, {{"<", "\\u003c"}})));
  return sink(kPageTemplate.substr(slot + kSlot.size()));
}

void AddDistribution(std::span<const TripResult> trips, JsonWriter& json) {
  constexpr size_t kMostQuantiles = 2000;
  std::vector<double> costs;
  for (const TripResult& trip : trips) {
    if (trip.completed()) costs.push_back(trip.cost);
  }
  std::ranges::sort(costs);
  const size_t count = std::min(costs.size(), kMostQuantiles);
  json.Field("trips", trips.size()).Field("ended", costs.size());
  json.Key("quantiles").BeginList();
  for (size_t i = 0; i < count; ++i) {
    json.Value(RoundDigits(costs[(2 * i + 1) * costs.size() / (2 * count)], 6));
  }
  json.EndList();
  const FleetStatistics fleet = Summarize(trips);
  json.Field("arrived", fleet.arrived);
  if (!fleet.completed) return;
  json.Field("mean", fleet.completed->cost.mean)
      .Field("median", fleet.completed->median)
      .Field("percentile_95", fleet.completed->percentile_95);
}

}  // namespace recourse::view
