// An OptionGraph with its options gathered by arc, and timed in whole steps.
#pragma once

#include <cstdint>
#include <span>

#include "core/solvers/graph/layout.h"

namespace recourse {

// More steps than any table has, and few enough that two can be added.
inline constexpr int32_t kNever = 1 << 29;

struct TimeGrid {
  enum class Rounding : uint8_t { kUp, kNearest, kDown };

  double step = 1;
  Rounding rounding = Rounding::kUp;

  // Only kDown makes a positive cost free.
  int32_t Steps(double cost) const;
};

// An open outcome of a way. Its coin is as in OptionGraph.
struct Fare {
  double cost;
  Coin coin;
  int32_t steps;
};

// An arc, waiting, or one draw of a chance vertex.
struct Way {
  VertexId head;
  ArcId arc;  // kNo for waiting and for chance.
  uint32_t first_fare;
  uint32_t fare_count;
};

// A way seen from its head, at its cheapest.
struct WayIn {
  VertexId tail;
  int32_t steps;
  double cost;
};

// Immutable. The layout may have no split arcs.
class WayGraph {
 public:
  WayGraph(const Layout& layout, const TimeGrid& grid);

  size_t size() const { return ways_.size(); }
  std::span<const Way> ways(VertexId vertex) const { return ways_[vertex]; }
  std::span<const WayIn> ways_in(VertexId vertex) const {
    return ways_in_[vertex];
  }
  // The cheapest first.
  std::span<const Fare> fares(const Way& way) const {
    return {fares_.data() + way.first_fare, way.fare_count};
  }

  size_t ByteSize() const {
    return fares_.size() * sizeof(Fare) +
           ways_.items().size() * (sizeof(Way) + sizeof(WayIn));
  }

 private:
  IdLists<VertexId, Way> ways_;
  IdLists<VertexId, WayIn> ways_in_;
  std::vector<Fare> fares_;
};

}  // namespace recourse
