#pragma once

#include <optional>

#include "core/history/sketch.h"
#include "core/history/spool.h"

namespace recourse {

// How well a reading foretells the later ones of its arc. The weight is the
// slope of the next one's departure from the mean on its own, and the half-life
// comes from the same slope four readings on. Nothing where too few are within
// two hours of each other.
absl::StatusOr<std::optional<Fading>> FitFading(
    Spool& spool, const IdVector<ArcId, Sketch>& sketches);

}  // namespace recourse
