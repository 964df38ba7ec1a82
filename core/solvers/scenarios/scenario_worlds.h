// The worlds of `scenarios` and `failures`: one of a list.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/solvers/belief/belief.h"
#include "core/solvers/scenarios/scenario_table.h"

namespace recourse {

class ScenarioWorlds final : public Worlds {
 public:
  // One Dijkstra for each scenario. Reported costs within the share `tolerance`
  // of a scenario's fit it.
  static absl::StatusOr<std::shared_ptr<const ScenarioWorlds>> Build(
      Course course, std::shared_ptr<const ScenarioTable> table,
      double tolerance, const Progress& progress);

  const Course& course() const override { return course_; }
  // It is a ScenarioBelief.
  std::unique_ptr<Belief> Believe(const Knowledge& knowledge,
                                  Work& work) const override;
  double OpenMean(ArcId arc) const override { return table_->open_means[arc]; }
  double stranding_price() const override { return stranding_price_; }
  size_t ByteSize() const override {
    return sizeof(double) * distances_.size() + 9 * floors_.size();
  }

  const ScenarioTable& table() const { return *table_; }
  double tolerance() const { return tolerance_; }
  // What the rest of the trip costs in each scenario, to one who knows which.
  std::span<const double> distances(VertexId place) const {
    return {&distances_[Index(place) * table_->size()], table_->size()};
  }
  // Below its distance on any mixture of costs, if none is negative.
  double floor(VertexId place) const { return floors_[place]; }
  const StateKey& key(uint32_t scenario) const { return keys_[scenario]; }

 private:
  ScenarioWorlds(Course course, std::shared_ptr<const ScenarioTable> table,
                 double tolerance)
      : course_(std::move(course)),
        table_(std::move(table)),
        tolerance_(tolerance),
        stranding_price_(StrandingPrice(course_)) {}

  Course course_;
  std::shared_ptr<const ScenarioTable> table_;
  double tolerance_;
  double stranding_price_;
  std::vector<double> distances_;
  PlaceValues floors_;
  std::vector<StateKey> keys_;
};

}  // namespace recourse
