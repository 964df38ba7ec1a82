#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/policy/policy.h"
#include "core/solvers/table/planner.h"
#include "core/solvers/table/sight.h"
#include "core/solvers/table/table.h"
#include "core/solvers/table/unfold.h"

namespace recourse {

// The default is to have no answer.
struct Choice {
  Action action = Action::kNoRoute;
  Move move;  // For kGo.
  double expected_cost = kInfinity;

  static Choice Go(const Move& move, double value_at_head) {
    return {Action::kGo, move, move.cost + value_at_head};
  }
};

// Chooses in a table's place, from more than the table knows.
class Pilot {
 public:
  virtual ~Pilot() = default;

  // `ahead` is the cost of getting to the sight from where the vehicle is.
  // Nothing leaves the choice to the table.
  virtual std::optional<Choice> Choose(const Sight& sight,
                                       double ahead) const = 0;
  // Has the last word on what a decision is worth. `detour` is the route that
  // it starts, where the Planner made it.
  virtual void Appraise(const Sight& sight, std::span<const Move> detour,
                        Decision& decision) const = 0;
};

// What the policies that are a table share: carrying on when the world does
// not match the model.
//
// Each place has a level, which falls towards the destination. A table knows
// nothing of the trouble that a trip has met, so it is trusted only to lead to
// places below every trouble spot. Until the trip gets there, the Planner leads
// it. New trouble is always lower than the last, so this cannot go on for ever.
// Where costs are negative, levels need not fall, and the Planner leads to the
// end.
class TablePolicy : public Policy {
 public:
  const Network& network() const final { return target_.layout->network(); }
  const PolicySpec& spec() const final { return spec_; }
  std::span<const double> values() const final {
    return {table_.values.data(), network().node_count()};
  }
  // The planner's distances, once needed, are as large as the table.
  size_t ByteSize() const override {
    return sizeof(*this) + 2 * table_.ByteSize();
  }

  DecisionOr Decide(Trip& trip, const Observation& observation,
                    const DecideOptions& options) const final {
    return DecideWith(nullptr, trip, observation, options);
  }
  // The pilot's choices are trusted as far as the table's would be.
  DecisionOr DecideWith(const Pilot* pilot, Trip& trip,
                        const Observation& observation,
                        const DecideOptions& options) const;
  absl::StatusOr<PolicyChain> Unfold(std::span<const NodeId> origins,
                                     const Progress& progress) const final;

  const Target& target() const { return target_; }
  const Table& table() const { return table_; }
  // This policy on a layout in which the options of some vertices differ. Null
  // where it takes a fresh solve.
  virtual std::shared_ptr<const Policy> Repaired(
      const Target& /*target*/, std::span<const VertexId> /*changed*/) const {
    return nullptr;
  }

 protected:
  TablePolicy(PolicySpec spec, Target target, Table table)
      : spec_(std::move(spec)),
        target_(std::move(target)),
        table_(std::move(table)),
        planner_(target_) {}

  Survey SurveyOf(bool exact) const {
    return {{values().begin(), values().end()}, exact};
  }

 private:
  // The table's answer, or none where what is seen calls for a detour.
  virtual Choice Choose(const Sight& sight) const = 0;
  virtual double Level(VertexId place) const = 0;
  // The rule of Choose, for what the model foresees.
  virtual Preference preference() const = 0;
  // The expected cost of waiting once.
  virtual double WaitTotal(const Sight& /*sight*/) const { return kInfinity; }

  double LowestLevel(NodeId node) const;
  std::vector<NodeId> SpotsOf(const std::vector<ArcId>& arcs, NodeId at) const;
  void AddTroubleSpots(const std::vector<NodeId>& nodes, Trip& trip) const;
  void CountVisit(NodeId at, Trip& trip) const;
  std::optional<Choice> ChooseIfTrusted(const Pilot* pilot, const Sight& sight,
                                        double ahead, const Trip& trip) const;
  Choice Detour(const Sight& sight, const Memory& memory,
                BelievedRoute& route) const;
  std::vector<Alternative> Alternatives(const Sight& sight,
                                        const Memory& memory,
                                        bool by_table) const;
  void NoteOutcomes(const Observation& observation, Trip& trip) const;
  std::vector<Move> MovesAfterWaiting(const Sight& sight,
                                      const Memory& memory) const;
  std::optional<Choice> WaitInstead(const Sight& sight, const Memory& memory,
                                    const BelievedRoute& route) const;
  std::optional<std::vector<Move>> LikelyRoute(
      const Pilot* pilot, const Move& first, const Memory& memory,
      const DecideOptions& options) const;

  PolicySpec spec_;
  Target target_;
  Table table_;
  Planner planner_;
};

}  // namespace recourse
