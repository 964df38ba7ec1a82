#include "core/live/update.h"

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/network/network_builder.h"
#include "core/network/probability.h"

namespace recourse {
namespace {

absl::Status CheckLiveCost(const Network& network, double cost) {
  RECOURSE_RETURN_IF_ERROR(CheckCost(cost));
  if (cost >= 0 || network.features().negative_arc != kNo<ArcId>)
    return absl::OkStatus();
  return Invalid("{} is negative, and no cost of the network is",
                 FormatNumber(cost));
}

absl::Status CheckOutcomes(const Network& network, ArcId arc,
                           ArcOutcomes& outcomes) {
  const size_t count = outcomes.costs.size();
  if (count == 0) return Invalid("there are no costs");
  for (const double cost : outcomes.costs)
    RECOURSE_RETURN_IF_ERROR(CheckLiveCost(network, cost));
  const size_t joint = network.joint_probabilities(network.from(arc)).size();
  if (count > 1 && joint > 0 &&
      (count != joint || !outcomes.probabilities.empty())) {
    return Invalid(
        "expected one cost, or one for each of its {} states or scenarios with "
        "no probabilities",
        joint);
  }
  if (count > 1 && network.undirected(arc) &&
      (network.states(network.from(arc)) != nullptr ||
       network.states(network.to(arc)) != nullptr)) {
    return Invalid(
        "expected one cost, as it is undirected and touches a node with "
        "states");
  }
  if (outcomes.probabilities.empty()) return absl::OkStatus();
  if (outcomes.probabilities.size() != count) {
    return Invalid("found {} but {} probabilities", Count(count, "cost"),
                   outcomes.probabilities.size());
  }
  return Normalize(outcomes.probabilities);
}

absl::Status Check(ArcUpdate& update, const Network& network, ArcId arc) {
  for (const auto& time : {update.time, update.expiry, update.lifetime}) {
    if (time && !(*time >= 0 && *time <= kLatestTime))
      return Invalid("a time or lifetime is negative, or too large");
  }
  if (update.expiry && update.lifetime)
    return Invalid("it has both an expiry and a lifetime");
  if (static_cast<size_t>(update.kind) >= ArcUpdate::kHeldKinds &&
      (update.expiry || update.lifetime)) {
    return Invalid("opening or resetting an arc cannot expire");
  }
  if (update.kind == ArcUpdate::Kind::kOutcomes)
    return CheckOutcomes(network, arc, update.outcomes);
  return CheckLiveCost(network, update.reading);
}

}  // namespace

absl::StatusOr<ArcUpdate> Settle(ArcUpdate update, const Network& network,
                                 double now) {
  RECOURSE_ASSIGN_OR_RETURN(const ArcId arc, network.GetArc(update.arc));
  if (const absl::Status status = Check(update, network, arc); !status.ok()) {
    return At("arc " + Quote(update.arc), status);
  }
  // A reading from a clock that runs ahead would outlast all true ones.
  update.time = std::min(update.time.value_or(now), now);
  if (update.lifetime)
    update.expiry = std::min(*update.time + *update.lifetime, kLatestTime);
  update.lifetime.reset();
  return update;
}

}  // namespace recourse
