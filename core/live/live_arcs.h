#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "core/live/update.h"

namespace recourse {

// A network as uploaded, and the updates that its arcs hold. Immutable.
class LiveArcs {
 public:
  // What a batch did to one kind of update on one arc.
  struct Edit {
    ArcId arc;
    ArcUpdate::Kind kind;
    std::shared_ptr<const ArcUpdate> held;  // Null where it was removed.
  };

  explicit LiveArcs(std::shared_ptr<const Network> base);

  const Network& base() const { return *base_; }
  const std::shared_ptr<const Network>& shared_base() const { return base_; }

  // The updates must be settled, and apply in order; a reading older than the
  // one held is ignored. It copies only the pages that they touch.
  LiveArcs With(std::vector<ArcUpdate> updates,
                std::vector<Edit>* edits = nullptr) const;

  // Whether an update closes it.
  bool IsClosed(ArcId arc, double now) const;
  // The network as it stands. It takes time in proportion to the whole.
  std::shared_ptr<const Network> At(double now) const;
  // The first time after `now` at which that may differ, or Infinity. Readings
  // fade in steps of an eighth of a half-life, and are gone after six.
  double NextChange(double now) const;

 private:
  static constexpr size_t kPageSize = 128;
  using Held =
      std::array<std::shared_ptr<const ArcUpdate>, ArcUpdate::kHeldKinds>;
  using Page = std::array<Held, kPageSize>;

  double Step() const;
  // Null unless it is in force.
  const ArcUpdate* Find(ArcId arc, ArcUpdate::Kind kind, double now) const;
  double HalfLives(const ArcUpdate& reading, double now) const;
  ArcOutcomes OutcomesAt(ArcId arc, double now) const;
  // Moves the outcomes towards the arc's reading, if it has one.
  void Blend(ArcId arc, double now, ArcOutcomes& outcomes) const;

  std::shared_ptr<const Network> base_;
  std::vector<std::shared_ptr<const Page>> pages_;  // Null where there is none.
};

}  // namespace recourse
