#include "core/history/period_fit.h"

#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {

PeriodFitter::PeriodFitter(Schedule schedule, size_t arcs)
    : schedule_(std::move(schedule)), samples_(arcs) {}

void PeriodFitter::Add(const Reading& reading, double weight) {
  const size_t periods = schedule_.periods().size();
  std::vector<Sample>& samples = samples_[reading.arc];
  samples.resize(periods + 1);
  Sample& sample = samples[std::min<size_t>(
      Index(schedule_.AtLocal(reading.time)), periods)];
  sample.sketch.Add(reading.cost, weight);
  ++sample.readings;
}

void PeriodFitter::KeepStated(ArcId arc, Parts& parts) const {
  for (const auto& [period, outcomes] : parts.network.periods(arc)) {
    const std::string& id = parts.network.schedule()->periods()[period].id;
    if (schedule_.Find(id) != kNo<PeriodId>)
      parts.arcs[arc].periods.push_back({id, outcomes});
  }
}

absl::Status PeriodFitter::Finish(const FitOptions& options,
                                  Parts& parts) const {
  const std::vector<Period>& periods = schedule_.periods();
  std::vector<int64_t> totals(periods.size() + 1);
  for (const ArcId arc : samples_.ids()) {
    if (samples_[arc].empty()) KeepStated(arc, parts);
    const Distribution& always = parts.alone[arc];
    for (size_t i = 0; i < samples_[arc].size(); ++i) {
      const Sample& sample = samples_[arc][i];
      totals[i] += sample.readings;
      Sketch sketch;
      sketch.Add(sample.sketch, 1, static_cast<double>(sample.readings));
      const auto lacking =
          static_cast<double>(options.enough_readings - sample.readings);
      for (size_t k = 0; lacking > 0 && k < always.costs.size(); ++k) {
        if (always.probabilities[k] > 0)
          sketch.Add(always.costs[k], lacking * always.probabilities[k]);
      }
      auto [costs, probabilities] = sketch.Reduce(options.outcomes);
      if (costs.size() == 1) probabilities.clear();
      ArcSpec& spec = parts.arcs[arc];
      if (i < periods.size()) {
        spec.periods.push_back(
            {periods[i].id, {std::move(costs), std::move(probabilities)}});
      } else {
        spec.costs = std::move(costs);
        spec.probabilities = std::move(probabilities);
      }
    }
  }
  parts.builder.SetTimeZone(schedule_.zone_name());
  for (size_t i = 0; i < periods.size(); ++i) {
    RECOURSE_RETURN_IF_ERROR(parts.builder.AddPeriod(periods[i]));
    const std::string name = "period " + Quote(periods[i].id);
    parts.builder.Note(
        fmt::format("{}: {}", name, Count(totals[i], "reading")));
    if (totals[i] == 0)
      parts.builder.Warn(name +
                         " has no reading, so it gets the costs of all times");
  }
  parts.builder.Note("other times: " + Count(totals.back(), "reading"));
  return absl::OkStatus();
}

}  // namespace recourse
