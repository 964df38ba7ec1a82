#pragma once

#include <memory>
#include <optional>

#include "core/solvers/timed/time_table.h"

namespace recourse {

// The tables that hold for one trip, and where it is in them.
struct Outlook {
  const TimedModel* model = nullptr;
  // Each is null where the trip has no need of it.
  std::shared_ptr<const TimeTable> appointed;
  std::shared_ptr<const TimeTable> plain;
  const Steady* steady = nullptr;  // Now.

  double elapsed = 0;
  double time_left = 0;  // Until the appointed table's end.
  double instant = 0;    // Where there is a plain table.

  // The steps left in each table, after `ahead` more. Negative without the
  // table.
  int32_t AppointedSteps(double ahead) const {
    return appointed ? model->StepsIn(time_left - ahead) : -1;
  }
  int32_t PlainSteps(double ahead) const {
    if (!plain) return -1;
    const int64_t tick = model->TickUpTo(
        std::min(instant + model->Seconds(ahead), 2 * kLatestTime));
    return static_cast<int32_t>(
        std::clamp<int64_t>(*plain->frame().tick - tick, -1, kNever));
  }

  uint32_t RankAt(bool in_appointed, VertexId vertex, double ahead) const {
    if (in_appointed)
      return appointed ? appointed->RankAt(vertex, AppointedSteps(ahead)) : 0;
    return plain ? plain->RankAt(vertex, PlainSteps(ahead)) : 0;
  }

  // For a trip with no time to keep.
  TimeLabel PlainAt(VertexId vertex, double ahead) const {
    return plain ? plain->At(vertex, PlainSteps(ahead))
                 : steady->labels[vertex];
  }
  TimeLabel At(VertexId vertex, double ahead) const {
    if (const int32_t left = AppointedSteps(ahead); left >= 0)
      return appointed->At(vertex, left);
    TimeLabel label = PlainAt(vertex, ahead);
    if (const double rate = LateRate(model->spec()); rate > 0)
      label.cost +=
          rate * (label.cost + elapsed + ahead - model->spec().appointment());
    return label;
  }
};

}  // namespace recourse
