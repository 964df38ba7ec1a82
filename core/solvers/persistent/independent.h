// The worlds of `persistent`: each arc is drawn once, on its own.
#pragma once

#include <memory>
#include <vector>

#include "core/solvers/belief/belief.h"

namespace recourse {

// The arcs' distributions. Immutable, and shared by a network's policies.
struct ArcOdds {
  // Fails if the cheapest outcomes have a negative cycle.
  static absl::StatusOr<std::shared_ptr<const ArcOdds>> Build(
      const Roads& roads, const Progress& progress);

  IdLists<ArcId, Outcome> outcomes;  // Distinct, the cheapest first.
  IdVector<ArcId, double> cheapest;
  IdVector<ArcId, double> open_means;
  IdVector<ArcId, double> closed;  // The chance.
  PlaceValues potentials;          // Empty unless a cost is negative.
  size_t random_arcs = 0;
  bool closures = false;
};

class IndependentWorlds final : public Worlds {
 public:
  IndependentWorlds(Course course, std::shared_ptr<const ArcOdds> odds);

  const Course& course() const override { return course_; }
  std::unique_ptr<Belief> Believe(const Knowledge& knowledge,
                                  Work& work) const override;
  double OpenMean(ArcId arc) const override { return odds_->open_means[arc]; }
  double stranding_price() const override { return stranding_price_; }
  size_t ByteSize() const override { return 9 * floors_.size(); }

  const ArcOdds& odds() const { return *odds_; }
  // Whether nothing that a trip pays can change its best route. Each arc then
  // counts as certain, at its mean.
  bool means_suffice() const { return means_suffice_; }
  // The distance on the cheapest outcomes, made finite.
  double floor(VertexId place) const { return floors_[place]; }

 private:
  Course course_;
  std::shared_ptr<const ArcOdds> odds_;
  bool means_suffice_;
  double stranding_price_;
  PlaceValues floors_;
};

}  // namespace recourse
