#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/solvers/scenarios/scenario_worlds.h"

namespace recourse {

// The scenarios that are still possible, and the reported costs that depart
// from them.
//
// If some scenarios have every cost just as reported, those are possible. If
// not, those within the tolerance are, and failing that the nearest.
class ScenarioBelief final : public Belief {
 public:
  ScenarioBelief(const ScenarioWorlds& worlds, const Knowledge& knowledge,
                 Work& work);

  const ScenarioTable& table() const { return table_; }
  // In order. The view ends with the next change.
  std::span<const uint32_t> possible() const {
    return std::span(members_).subspan(levels_.back().first);
  }
  // Leaves only these, which must be possible, until the next Undo.
  void Suppose(std::span<const uint32_t> scenarios);

  Fit fit() const override { return fit_; }
  double Known(ArcId arc) const override;
  Outcomes OutcomesOf(ArcId arc) const override;
  void Learn(ArcId arc, double cost) override;
  void Undo() override;
  StateKey key() const override { return levels_.back().key; }
  double Bound(VertexId place, double price) override;
  bool MayBeCutOff(VertexId place) override {
    return Bound(place, kInfinity) == kInfinity;
  }
  using Belief::Shortest;
  Route Shortest(VertexId from, NodeId to, const Guess& guess) override;

  // As reported, or else as in the scenario.
  double CostIn(ArcId arc, uint32_t scenario) const {
    return AsReported(arc, table_.Cost(arc, scenario));
  }

 private:
  struct Level {
    size_t first;  // In `members_`.
    double probability;
    StateKey key;
  };

  void Infer(const Knowledge& knowledge);
  void Push(size_t first);
  bool IsPossible(uint32_t scenario) const {
    return depths_[scenario] == levels_.size();
  }
  double AsReported(ArcId arc, double modelled) const;
  double Mean(ArcId arc, const Guess& guess) const;
  double Potential(VertexId place, const Guess& guess, uint32_t best) const;
  template <typename Length>
  Route Find(VertexId from, NodeId to, const Guess& guess, uint32_t best,
             const Length& length);

  const ScenarioWorlds& worlds_;
  const ScenarioTable& table_;
  Fit fit_ = Fit::kExact;
  std::vector<Level> levels_;
  std::vector<uint32_t> members_;  // Of each level in turn.
  std::vector<uint32_t> depths_;   // How many levels each scenario is in.
  absl::flat_hash_map<ArcId, double> departures_;
  absl::flat_hash_map<ArcId, double> prices_;  // Of arcs that may yet fail.
};

}  // namespace recourse
