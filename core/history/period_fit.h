#pragma once

#include <cstdint>
#include <vector>

#include "core/history/history.h"
#include "core/history/joint.h"
#include "core/history/sketch.h"
#include "core/network/schedule.h"

namespace recourse {

// Learns each arc's costs in each period, and its own from the readings outside
// them. Too few readings are made up from the arc's at all times.
class PeriodFitter {
 public:
  PeriodFitter(Schedule schedule, size_t arcs);

  void Add(const Reading& reading, double weight);
  absl::Status Finish(const FitOptions& options, Parts& parts) const;

 private:
  struct Sample {
    Sketch sketch;
    int64_t readings = 0;
  };

  void KeepStated(ArcId arc, Parts& parts) const;

  Schedule schedule_;
  // For each period, and then for the other times. Empty for an arc never read.
  IdVector<ArcId, std::vector<Sample>> samples_;
};

}  // namespace recourse
