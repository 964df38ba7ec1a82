#include <algorithm>
#include <numeric>

#include "core/base/status.h"
#include "core/base/text.h"
#include "core/history/joint.h"

namespace recourse {
namespace {

// A row counts this many pairs as drawn alone, so that a rare one says little.
constexpr double kPriorPairs = 20;

struct TurnCounts {
  ArcId before;
  Matrix counts;  // Empty until a pair is seen.
};

IdVector<ArcId, std::vector<TurnCounts>> ListTurns(const Parts& parts) {
  const Network& network = parts.network;
  IdVector<ArcId, std::vector<TurnCounts>> turns(network.arc_count());
  const auto random = [&](ArcId arc) {
    return parts.alone[arc].costs.size() > 1;
  };
  for (const NodeId node : network.nodes()) {
    for (const Link& first : network.links(node)) {
      for (const Link& second : network.links(first.head)) {
        std::vector<TurnCounts>& known = turns[second.arc];
        if (random(first.arc) && random(second.arc) &&
            std::ranges::count(known, first.arc, &TurnCounts::before) == 0) {
          known.push_back({first.arc});
        }
      }
    }
  }
  return turns;
}

Matrix RowsOf(Matrix counts, const std::vector<double>& alone) {
  for (std::vector<double>& row : counts) {
    const double pairs = std::accumulate(row.begin(), row.end(), kPriorPairs);
    for (size_t k = 0; k < row.size(); ++k) {
      row[k] = RoundDigits((row[k] + kPriorPairs * alone[k]) / pairs, 6);
    }
  }
  return counts;
}

}  // namespace

absl::Status FitGivenTables(Spool& spool, Parts& parts) {
  IdVector<ArcId, std::vector<TurnCounts>> turns = ListTurns(parts);
  struct Latest {
    int64_t time = INT64_MIN / 2;
    size_t outcome = 0;
  };
  IdVector<ArcId, Latest> latest(turns.size());
  RECOURSE_RETURN_IF_ERROR(
      spool.ForEachTime([&](std::span<const Reading> readings) {
        for (const auto& [time, arc, cost] : readings) {
          latest[arc] = {time, parts.alone[arc].OutcomeOf(cost)};
        }
        for (const auto& [time, arc, cost] : readings) {
          for (auto& [before, counts] : turns[arc]) {
            if (time - latest[before].time > kSameTrafficSeconds) continue;
            if (counts.empty()) {
              counts.assign(parts.alone[before].costs.size(),
                            std::vector<double>(parts.alone[arc].costs.size()));
            }
            ++counts[latest[before].outcome][latest[arc].outcome];
          }
        }
      }));
  size_t tables = 0;
  for (const ArcId arc : turns.ids()) {
    for (auto& [before, counts] : turns[arc]) {
      if (counts.empty()) continue;
      parts.arcs[arc].given.push_back(
          {parts.arcs[before].id,
           RowsOf(std::move(counts), parts.alone[arc].probabilities)});
      ++tables;
    }
  }
  if (tables == 0) {
    return Invalid(
        "no two arcs in a row were read within {} minutes of each other",
        kSameTrafficSeconds / 60);
  }
  parts.builder.Note("learned " + Count(tables, "given table"));
  return absl::OkStatus();
}

}  // namespace recourse
