// Does most of a descent's work, and proves nothing.
//
// Early on nearly every row falls in every sweep, and keeping track of which
// ones do costs twice as much as applying them. So this sweeps all rows of a
// window, which moves outwards as its near end comes to rest. It moves on past
// a row that creeps, and never goes back.
#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "core/base/progress.h"
#include "core/solvers/redraw/rows.h"

namespace recourse {

// Only ever lowers a value to that of its row. Linear in the size of the rows.
absl::Status WarmUp(Rows& rows, uint32_t window, double tolerance,
                    const Progress& progress);

}  // namespace recourse
