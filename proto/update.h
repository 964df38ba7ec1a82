// Updates as the API's messages, and back.
#pragma once

#include "core/live/update.h"
#include "recourse/v1/update.pb.h"

namespace recourse {

v1::ArcUpdate ToProto(const ArcUpdate& update);
absl::StatusOr<ArcUpdate> FromProto(const v1::ArcUpdate& update);

// Of a Timestamp or a Duration.
template <typename Message>
double SecondsOf(const Message& message) {
  return static_cast<double>(message.seconds()) + 1e-9 * message.nanos();
}

// What is no time at all becomes one that a server refuses.
template <typename Message>
void SetSeconds(double seconds, Message& message) {
  if (!(seconds >= 0 && seconds <= kLatestTime)) seconds = -1;
  message.set_seconds(static_cast<int64_t>(seconds));
  message.set_nanos(static_cast<int32_t>(
      1e9 * (seconds - static_cast<double>(message.seconds()))));
}

}  // namespace recourse
