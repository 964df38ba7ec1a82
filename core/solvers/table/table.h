#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "core/solvers/graph/labels.h"

namespace recourse {

inline constexpr uint32_t kUnranked = UINT32_MAX;

// A cost-to-go table: at most 12 bytes a vertex.
struct Table {
  Values values;
  // Lowest at the destination. Progress is a step to a lower rank. Empty where
  // no policy needs them.
  IdVector<VertexId, uint32_t> ranks;
  double give_up_cost = kInfinity;
  // Totals within this share of each other count as equal.
  double tie = 0;
  // Where costs are negative: the largest term that a total may have lost.
  double cancelled = 0;

  // Ranked in the order of settling.
  static Table Of(Labels labels, double give_up_cost) {
    Table table = {.values = std::move(labels.values),
                   .give_up_cost = give_up_cost};
    table.ranks.assign(table.values.size(), kUnranked);
    for (uint32_t rank = 0; rank < labels.order.size(); ++rank) {
      table.ranks[labels.order[rank]] = rank;
    }
    return table;
  }

  uint32_t rank(VertexId vertex) const {
    return ranks.empty() ? 0 : ranks[vertex];
  }

  // On a tie, giving up yields only to a head of a lower rank than this.
  uint32_t give_up_rank(VertexId vertex) const {
    return std::max(1U, rank(vertex));
  }

  bool Ties(double total, double least) const {
    return total <= least ||
           total <= least + tie * (std::abs(least) + cancelled);
  }

  size_t ByteSize() const { return values.ByteSize() + ranks.ByteSize(); }
};

}  // namespace recourse
