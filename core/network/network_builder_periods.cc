// The checks of periods, and of the outcomes that arcs have in them.
#include <algorithm>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"
#include "core/network/probability.h"
#include "core/network/schedule.h"
#include "core/network/units.h"

namespace recourse {
namespace {

absl::Status CheckDurations(ArcOutcomes& outcomes) {
  auto& [costs, probabilities] = outcomes;
  if (costs.empty()) return Invalid("\"costs\" is missing or empty");
  for (const double cost : costs) {
    RECOURSE_RETURN_IF_ERROR(CheckCost(cost));
    if (cost < 0)
      return Invalid("{} is not a time: it is negative", FormatNumber(cost));
  }
  if (probabilities.empty()) return absl::OkStatus();
  if (probabilities.size() != costs.size()) {
    return Invalid(R"("costs" has {} but "probabilities" has {})",
                   Count(costs.size(), "number"), probabilities.size());
  }
  RECOURSE_RETURN_IF_ERROR(Normalize(probabilities));
  if (costs.size() == 1) probabilities.clear();
  return absl::OkStatus();
}

}  // namespace

absl::Status NetworkBuilder::AddPeriod(Period period) {
  periods_.push_back(std::move(period));
  if (periods_.size() <= kMostPeriods) return absl::OkStatus();
  return Invalid("a network has at most {} periods", kMostPeriods);
}

absl::Status NetworkBuilder::StorePeriods(ArcId arc,
                                          std::vector<ArcPeriodSpec> specs) {
  for (ArcPeriodSpec& spec : specs) {
    if (const absl::Status status = CheckDurations(spec.outcomes); !status.ok())
      return At("period " + Quote(spec.period), status);
    ApplySpread(arc, spec.outcomes.costs, spec.outcomes.probabilities);
    arc_periods_.emplace_back(arc, std::move(spec));
  }
  return absl::OkStatus();
}

absl::Status NetworkBuilder::ResolvePeriod(ArcId arc, ArcPeriodSpec& spec) {
  const Network& network = *network_;
  if (network.schedule() == nullptr)
    return Invalid("the network lists no \"periods\"");
  const PeriodId period = network.schedule()->Find(spec.period);
  if (period == kNo<PeriodId>) {
    std::vector<std::string_view> ids;
    for (const Period& known : network.schedule()->periods())
      ids.push_back(known.id);
    return Invalid("the network has no such period{}",
                   Suggestion(spec.period, ids));
  }
  if (network.OutcomesIn(arc, period) != nullptr)
    return Invalid("it is listed twice");
  const size_t count = spec.outcomes.costs.size();
  const bool indexed =
      !network.joint_probabilities(network.from(arc)).empty() ||
      (network.undirected(arc) && network.states(network.to(arc)) != nullptr);
  if (indexed && count > 1 &&
      (count != network.costs(arc).size() ||
       !spec.outcomes.probabilities.empty())) {
    return Invalid(
        "states or scenarios index the arc's costs, so a period gives one "
        "cost, or "
        "as many as the arc has with no probabilities");
  }
  network_->fixed_->periods[arc].push_back({period, std::move(spec.outcomes)});
  return absl::OkStatus();
}

absl::Status NetworkBuilder::ResolvePeriods() {
  const Network& network = *network_;
  if (!periods_.empty()) {
    if (!SecondsIn(network.cost_unit())) {
      return Invalid(
          "periods need costs that are times, and the cost_unit is {}",
          Quote(network.cost_unit()));
    }
    if (const ArcId arc = network.features().negative_arc; arc != kNo<ArcId>) {
      return Invalid(
          "periods need costs that are times, and arc {} has a negative one",
          Quote(network.id(arc)));
    }
    if (network.cost_unit().empty())
      Warn("the network has periods and no cost_unit, so seconds are assumed");
    RECOURSE_ASSIGN_OR_RETURN(Schedule schedule,
                              Schedule::Make(time_zone_, std::move(periods_)));
    network_->fixed_->schedule =
        std::make_shared<const Schedule>(std::move(schedule));
  } else if (!time_zone_.empty()) {
    Warn("the time_zone has no effect, since the network has no periods");
  }
  for (auto& [arc, spec] : arc_periods_) {
    if (const absl::Status status = ResolvePeriod(arc, spec); !status.ok()) {
      return At(fmt::format("arc {}: period {}", Quote(network.id(arc)),
                            Quote(spec.period)),
                status);
    }
  }
  return absl::OkStatus();
}

}  // namespace recourse
