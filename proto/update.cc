#include "proto/update.h"

#include "core/base/status.h"

namespace recourse {

using Kind = ArcUpdate::Kind;

v1::ArcUpdate ToProto(const ArcUpdate& update) {
  v1::ArcUpdate message;
  message.set_arc(update.arc);
  if (update.kind == Kind::kOutcomes) {
    const auto& [costs, probabilities] = update.outcomes;
    message.mutable_outcomes()->mutable_costs()->Add(costs.begin(),
                                                     costs.end());
    message.mutable_outcomes()->mutable_probabilities()->Add(
        probabilities.begin(), probabilities.end());
  }
  if (update.kind == Kind::kReading) message.set_reading(update.reading);
  if (update.kind == Kind::kClose || update.kind == Kind::kOpen)
    message.set_closed(update.kind == Kind::kClose);
  if (update.kind == Kind::kReset) message.set_reset(true);
  if (update.time) SetSeconds(*update.time, *message.mutable_start_time());
  if (update.lifetime) SetSeconds(*update.lifetime, *message.mutable_ttl());
  if (update.expiry) SetSeconds(*update.expiry, *message.mutable_expire_time());
  return message;
}

absl::StatusOr<ArcUpdate> FromProto(const v1::ArcUpdate& update) {
  ArcUpdate result = {.arc = update.arc(), .reading = update.reading()};
  if (update.has_outcomes()) {
    const auto& outcomes = update.outcomes();
    result.kind = Kind::kOutcomes;
    result.outcomes = {
        {outcomes.costs().begin(), outcomes.costs().end()},
        {outcomes.probabilities().begin(), outcomes.probabilities().end()}};
  } else if (update.has_reading()) {
    result.kind = Kind::kReading;
  } else if (update.has_closed()) {
    result.kind = update.closed() ? Kind::kClose : Kind::kOpen;
  } else if (!update.reset()) {
    return Invalid("expected outcomes, a reading, closed or reset");
  }
  if (update.has_start_time()) result.time = SecondsOf(update.start_time());
  if (update.has_expire_time()) result.expiry = SecondsOf(update.expire_time());
  if (update.has_ttl()) result.lifetime = SecondsOf(update.ttl());
  return result;
}

}  // namespace recourse
