// Changes to the arcs of a served network. docs/updates.md gives their meaning.
// Times are in seconds since 1970.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/network/network.h"

namespace recourse {

// As a user states it: by name, and not yet checked.
struct ArcUpdate {
  enum class Kind : uint8_t {
    // An arc holds the latest of each of these. Stores keep their numbers.
    kOutcomes = 0,
    kReading = 1,
    kClose = 2,
    // These end its closure, or all three.
    kOpen,
    kReset,
  };
  static constexpr size_t kHeldKinds = 3;

  std::string arc;
  Kind kind = Kind::kReset;
  ArcOutcomes outcomes;        // For kOutcomes.
  double reading = 0;          // For kReading.
  std::optional<double> time;  // Of a reading. By default, now.
  // It ends at this time, or else this long after `time`, or never.
  std::optional<double> expiry;
  std::optional<double> lifetime;
};

// Checks it against the network, and settles its time and expiry.
absl::StatusOr<ArcUpdate> Settle(ArcUpdate update, const Network& network,
                                 double now);

}  // namespace recourse
