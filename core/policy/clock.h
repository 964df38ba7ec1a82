// How a trip keeps time, and what it means to arrive at a time.
#pragma once

#include <optional>

#include "absl/status/status.h"
#include "core/policy/hop.h"

namespace recourse {

// Whether a policy of this resolved spec looks at the clock.
bool KeepsTime(const PolicySpec& spec, const Network& network);

// Whether `time` is at most `limit`, but for the rounding of a sum.
inline bool IsWithin(double time, double limit) {
  return time <= limit * (1 + 1e-9);
}

// What ending a trip after `elapsed` adds to its cost. Only arrivals are early.
double Penalty(const PolicySpec& spec, double elapsed, bool arrived);

// The answer at the destination.
Decision Arrival(const PolicySpec& spec, const TripClock& clock);

// Brings the trip's clock to the time of the request, which is untrusted. The
// trip must still hold its last answer.
absl::Status AdvanceClock(const Policy& policy, const HopRequest& request,
                          const Observation& observation, Trip& trip);

}  // namespace recourse
