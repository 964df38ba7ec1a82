#include "core/history/fading.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/status.h"
#include "core/base/text.h"

namespace recourse {
namespace {

constexpr size_t kFarLag = 4;

struct Departure {
  int64_t time = INT64_MIN / 2;
  double share = 0;  // Of the arc's mean.
};

struct Regression {
  double products = 0;
  double squares = 0;
  double seconds = 0;
  double count = 0;

  void Add(const Departure& earlier, const Departure& later) {
    const int64_t gap = later.time - earlier.time;
    if (gap <= 0 || gap > 7200) return;
    products += earlier.share * later.share;
    squares += earlier.share * earlier.share;
    seconds += static_cast<double>(gap);
    ++count;
  }
  bool enough() const { return count >= 30 && squares > 1e-12; }
  double slope() const { return std::clamp(products / squares, 1e-3, 1.0); }
  double gap() const { return seconds / count; }
};

}  // namespace

absl::StatusOr<std::optional<Fading>> FitFading(
    Spool& spool, const IdVector<ArcId, Sketch>& sketches) {
  IdVector<ArcId, double> means;
  for (const Sketch& sketch : sketches) means.push_back(sketch.OpenMean());
  IdVector<ArcId, std::array<Departure, kFarLag>> recent(sketches.size());
  Regression near;
  Regression far;
  RECOURSE_RETURN_IF_ERROR(
      spool.ForEachTime([&](std::span<const Reading> readings) {
        for (const auto& [time, arc, cost] : readings) {
          if (cost == kInfinity || means[arc] == 0) continue;
          const Departure now = {time, cost / means[arc] - 1};
          near.Add(recent[arc].back(), now);
          far.Add(recent[arc].front(), now);
          *std::shift_left(recent[arc].begin(), recent[arc].end(), 1) = now;
        }
      }));
  if (!near.enough()) return std::nullopt;
  // Without a far slope, the reading is taken to have faded so from one.
  const double seconds = far.enough() ? far.gap() - near.gap() : near.gap();
  const double halvings =
      std::log2(far.enough() ? near.slope() / far.slope() : 1 / near.slope());
  const double half_life = halvings > 0 ? seconds / halvings : kInfinity;
  return Fading{RoundDigits(near.slope(), 3),
                std::round(std::clamp<double>(half_life, 1, kSecondsInADay))};
}

}  // namespace recourse
