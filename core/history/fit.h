// Learns a network's costs from readings. docs/fitting.md gives the methods.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/history/sketch.h"
#include "core/history/spool.h"
#include "core/network/schedule.h"
#include "core/policy/spec.h"

namespace recourse {

struct FitOptions {
  Model model = Model::kPersistent;  // The one whose data is learned.
  int outcomes = 16;
  // An arc with fewer readings makes up the rest from similar arcs.
  int enough_readings = 30;
  int states = 3;     // Of a node, under `redraw`.
  int scenarios = 8;  // Under `scenarios` and `failures`.
  // A reading counts half for every so many days before the last. Zero for
  // none.
  double half_life = 0;
  // The periods to learn, under `persistent`. By default the network's own.
  std::optional<Schedule> schedule;
};

struct Fitted {
  BuiltNetwork built;  // Its notes say what it was fitted on.
  IdVector<ArcId, int64_t> readings;
};

class PeriodFitter;

// Its memory depends on the network, and not on the number of readings.
class Fitter {
 public:
  Fitter(std::shared_ptr<const Network> network, const FitOptions& options);
  ~Fitter();

  absl::Status Add(const Reading& reading);
  absl::StatusOr<Fitted> Finish() &&;

 private:
  void Learn(const Reading& reading, double weight);
  absl::Status Weigh();
  IdVector<ArcId, Distribution> Distributions(NetworkBuilder& builder) const;
  double Nominal(ArcId arc) const;

  std::shared_ptr<const Network> network_;
  FitOptions options_;
  IdVector<ArcId, Sketch> sketches_;
  IdVector<ArcId, int64_t> readings_;
  int64_t latest_ = INT64_MIN;
  Spool spool_;
  std::unique_ptr<PeriodFitter> periods_;  // Null where there are none.
};

}  // namespace recourse
