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
                    const DecideOptions& options) const final;
  absl::StatusOr<PolicyChain> Unfold(std::span<const NodeId> origins,
                                     const Progress& progress) const final;

  const Target& target() const { return target_; }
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

  const Table& table() const { return table_; }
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
  std::optional<Choice> ChooseIfTrusted(const Sight& sight,
                                        const Trip& trip) const;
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
      const Move& first, const Memory& memory,
      const DecideOptions& options) const;

  PolicySpec spec_;
  Target target_;
  Table table_;
  Planner planner_;
};

}  // namespace recourse
