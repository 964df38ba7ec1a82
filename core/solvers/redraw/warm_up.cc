#include "core/solvers/redraw/warm_up.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "core/base/status.h"

namespace recourse {
namespace {

constexpr int kSweepsBetweenRankings = 6;

void SweepAll(Rows& rows, uint32_t begin, uint32_t end) {
  for (uint32_t row = begin; row < end; ++row)
    rows.set_value(row, std::min(rows.value(row), rows.Apply(row)));
}

// Which rows are stale cannot be predicted, so this does not branch on it.
void ListStale(const Rows& rows, uint32_t begin, uint32_t end,
               std::vector<uint32_t>& stale) {
  stale.clear();
  for (uint32_t first = begin; first < end; first += 64) {
    uint64_t word = 0;
    for (uint32_t row = std::min(end, first + 64); row-- > first;)
      word = 2 * word + static_cast<uint64_t>(!rows.IsBest(row));
    for (; word != 0; word &= word - 1)
      stale.push_back(first + std::countr_zero(word));
  }
}

double TypicalCost(const Rows& rows) {
  constexpr uint32_t kStride = 16;
  double sum = 0;
  for (uint32_t row = 0; row < rows.size(); row += kStride)
    sum += rows.cost(row);
  return sum * kStride / rows.size();
}

}  // namespace

absl::Status WarmUp(Rows& rows, uint32_t window, double tolerance,
                    const Progress& progress) {
  const double typical = TypicalCost(rows);
  // Stricter than the proof, since later rows still move it a little.
  const auto rests = [&](uint32_t row) {
    const double cost = rows.cheapest(row) > 0 ? rows.cheapest(row) : typical;
    return rows.value(row) - rows.Apply(row) <=
           std::max(tolerance / 2 * cost, 1e-13 * rows.value(row));
  };
  const uint32_t behind = window / 10;
  const uint32_t least_advance = window / 48 + 1;
  std::vector<uint32_t> stale;
  for (uint32_t front = 0; front < rows.size();) {
    const uint32_t begin = front - std::min(front, behind);
    const uint32_t end = std::min(rows.size(), front + window);
    for (int sweep = 0; sweep < kSweepsBetweenRankings; ++sweep)
      SweepAll(rows, begin, end);
    ListStale(rows, begin, end, stale);
    rows.RankEach(stale, [](uint32_t, int64_t) {});
    front += least_advance;
    while (front < end && rests(front)) ++front;
    RECOURSE_RETURN_IF_ERROR(
        progress.Report(static_cast<double>(begin) / rows.size()));
  }
  return absl::OkStatus();
}

}  // namespace recourse
