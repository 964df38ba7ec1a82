// What all the tables of one timed policy share. docs/deadlines.md describes
// the method.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/solvers/timed/grouping.h"
#include "core/solvers/timed/steady.h"

namespace recourse {

// What each unit of cost past the latest arrival adds. A late trip so pays
// 1 + LateRate for each unit, and is a trip with no window whose give-up cost
// is less by that factor.
inline double LateRate(const PolicySpec& spec) {
  return spec.latest ? spec.late_penalty : 0;
}

// No trip costs less with its penalty, though one in rounded steps may seem to.
inline double LeastPossibleCost(const PolicySpec& spec) {
  return std::min(spec.give_up_cost, std::min(spec.early_penalty, 1.0) *
                                         spec.earliest.value_or(0));
}

// Immutable. Instants are in seconds since 1970, and a *tick* is an instant in
// whole steps.
class TimedModel {
 public:
  // `policies` are those of the network's own costs and then of each period,
  // with no time to keep and with the give-up cost of a late trip.
  static absl::StatusOr<TimedModel> Make(
      const PolicySpec& spec,
      std::span<const std::shared_ptr<const TablePolicy>> policies,
      const Progress& progress);

  // The same with costs rounded down, every arc allowed, and no aim but the
  // chance.
  TimedModel Optimistic() const;

  // With the step that was chosen.
  const PolicySpec& spec() const { return spec_; }
  const Target& target() const { return own().policy->target(); }
  const Network& network() const { return own().layout().network(); }
  const TimeGrid& grid() const { return grid_; }
  // That of a trip with a deadline or a window.
  Aim aim() const { return aim_; }
  // Of the vertices at one time.
  const Grouping& order() const { return order_; }
  // Whether a vehicle may take only some of the arcs.
  bool restricts_arcs() const { return spec_.method != Method::kExact; }

  // The steps that a table counts in so much time before the appointment.
  int32_t StepsIn(double time_left) const;
  // With fewer steps left, a trip from the vertex does as a late one does.
  int32_t least_steps(VertexId vertex) const { return least_steps_[vertex]; }
  // To the destination, with each arc at its cheapest in any period.
  Values CheapestCosts() const;

  // Giving up or being stranded, for a trip with no time to keep.
  const TimeLabel& stop() const { return stop_; }

  std::span<const Steady> periods() const { return periods_; }
  const Steady& own() const { return periods_[0]; }

  // The rest need a network with periods.
  const Steady& PeriodAt(double instant) const;
  double Seconds(double cost) const { return cost * unit_seconds_; }
  double InstantOf(int64_t tick) const {
    return static_cast<double>(tick) * Seconds(grid_.step);
  }
  int64_t TickUpTo(double instant) const;
  // Trips share a plain table for so many seconds.
  double shared_seconds() const { return std::max(3600.0, reach_); }
  // The tick of the last change of period that matters to trips under way
  // between these instants. After it, they take that period to go on.
  std::optional<int64_t> Horizon(double begin, double end) const;

  // The most steps in one table, bar a wait for closed arcs to open.
  double most_steps() const { return Span() / grid_.step; }
  size_t ByteSize() const;

 private:
  template <typename Length>
  Values Distances(const Length& length) const;
  double Span() const;
  void Measure();

  PolicySpec spec_;
  TimeGrid grid_;
  Aim aim_ = Aim::kCost;
  std::vector<Steady> periods_;
  Grouping order_;
  IdVector<VertexId, int32_t> least_steps_;
  TimeLabel stop_;
  double unit_seconds_ = 1;
  double reach_ = 0;  // The seconds that a trip is taken to last at most.
  // Where vehicles can wait: whether a period cuts off more nodes than
  // another.
  std::vector<bool> cuts_off_;
};

}  // namespace recourse
