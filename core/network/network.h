// A network whose arc costs are random. docs/file-format.md gives the meaning
// of each part.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "core/base/typed_id.h"
#include "core/network/id_table.h"

namespace recourse {

enum class NodeId : uint32_t {};
enum class ArcId : uint32_t {};
enum class PeriodId : uint32_t {};

// The cost of a closed arc, and the value of a node that may not arrive.
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// The year 9999, in seconds since 1970.
inline constexpr double kLatestTime = 253402300799;

using Matrix = std::vector<std::vector<double>>;

struct Point {
  double x = 0;
  double y = 0;
};

// An arc in one direction of travel. An undirected arc is two links.
struct Link {
  ArcId arc;
  NodeId head;
};

// What a map says of an arc. It does not affect routing.
struct ArcDetails {
  std::optional<double> length;  // In metres.
  std::string way_id;
  std::vector<Point> geometry;  // From `from` to `to`, both included.

  bool empty() const { return !length && way_id.empty() && geometry.empty(); }
};

class Atlas;
class Schedule;

struct NodeStates {
  // Of each state on arrival: as stated, or else the stationary ones.
  std::vector<double> probabilities;
  bool probabilities_stated = false;
  Matrix transitions;  // Empty where waiting draws the state anew.
};

// rows[s][k] is the probability of outcome k after `arc` had outcome s.
struct Given {
  ArcId arc;
  Matrix rows;
};

struct Scenario {
  std::string id;
  std::vector<ArcId> failed;
};

// `second` may not be travelled directly after `first`.
using Turn = std::pair<ArcId, ArcId>;

// How far a live reading is believed. It counts with this weight when it is
// new, and the arc's history with the rest; the weight then halves at each
// half-life.
struct Fading {
  double weight = 1;
  double half_life = 900;  // In seconds.

  bool operator==(const Fading&) const = default;
};

// An arc's outcomes. Without probabilities they are equally likely, or indexed
// as the arc's own are.
struct ArcOutcomes {
  std::vector<double> costs;
  std::vector<double> probabilities;
};

// Some hours of some days, as Window reads them. Empty text means all.
struct Period {
  std::string id;
  std::string days;
  std::string hours;
};

// The outcomes of an arc that is entered in a period.
struct PeriodOutcomes {
  PeriodId period;
  ArcOutcomes outcomes;
};
using ArcPeriods = absl::flat_hash_map<ArcId, std::vector<PeriodOutcomes>>;

// Immutable, and so safe to share between threads. NetworkBuilder makes one.
class Network {
 public:
  // A copy of `base` in which some arcs, given in order, have other outcomes,
  // which must be valid. A `given` table that no longer fits is left out. The
  // copy shares the ids and the geometry. A changed arc has the same outcomes
  // in all periods, unless `periods` gives it others.
  static std::shared_ptr<const Network> Changed(
      std::shared_ptr<const Network> base,
      std::span<const std::pair<ArcId, ArcOutcomes>> changes,
      ArcPeriods periods = {});
  // A copy in which each arc's own outcomes are those of the period.
  static std::shared_ptr<const Network> InPeriod(
      const std::shared_ptr<const Network>& base, PeriodId period);

  size_t node_count() const { return nodes_.size(); }
  size_t arc_count() const { return arcs_.size(); }
  auto nodes() const { return nodes_.ids(); }
  auto arcs() const { return arcs_.ids(); }
  const std::string& cost_unit() const { return cost_unit_; }
  const Fading& fading() const { return fading_; }

  std::string_view id(NodeId node) const { return fixed_->node_ids[node]; }
  std::string_view id(ArcId arc) const { return fixed_->arc_ids[arc]; }

  // These give kNo for an unknown id...
  NodeId FindNode(std::string_view id) const {
    return fixed_->node_ids.Find(id);
  }
  ArcId FindArc(std::string_view id) const { return fixed_->arc_ids.Find(id); }
  // ...and these a NotFound error that names it. Where no node has the id
  // "X,Y", that is the node nearest to the position.
  absl::StatusOr<NodeId> GetNode(std::string_view id) const;
  absl::StatusOr<ArcId> GetArc(std::string_view id) const;

  std::span<const Link> links(NodeId node) const { return links_[node]; }
  std::optional<Point> position(NodeId node) const;
  bool through(NodeId node) const { return nodes_[node].through; }
  // Infinity where a vehicle may not wait.
  double wait_cost(NodeId node) const { return nodes_[node].wait_cost; }
  const NodeStates* states(NodeId node) const;  // Null where it has none.

  // The probabilities of what indexes the costs of the arcs out of `node`: the
  // scenarios, or else its states. Empty where those arcs are drawn alone.
  std::span<const double> joint_probabilities(NodeId node) const;
  // How that index moves while a vehicle waits. Null where it is drawn anew.
  const Matrix* joint_transitions(NodeId node) const;

  NodeId from(ArcId arc) const { return arcs_[arc].from; }
  NodeId to(ArcId arc) const { return arcs_[arc].to; }
  bool undirected(ArcId arc) const { return arcs_[arc].undirected; }
  std::string_view road_class(ArcId arc) const;
  // Null where the arc has none.
  const ArcDetails* details(ArcId arc) const;
  // Its own, or else the line between its nodes. Empty without positions.
  std::vector<Point> Geometry(ArcId arc) const;
  // Built on first use.
  const Atlas& atlas() const;
  bool Leaves(ArcId arc, NodeId node) const {
    return from(arc) == node || (undirected(arc) && to(arc) == node);
  }
  bool Enters(ArcId arc, NodeId node) const {
    return to(arc) == node || (undirected(arc) && from(arc) == node);
  }

  // The arc's outcomes in their stated order, and the probability of each when
  // the arc is taken alone.
  std::span<const double> costs(ArcId arc) const { return costs_[arc]; }
  std::span<const double> probabilities(ArcId arc) const;
  // Empty where the arc came without probabilities.
  std::span<const double> stated_probabilities(ArcId arc) const;
  // The cost in one state or scenario of a node that has them.
  double CostInState(ArcId arc, size_t state) const {
    const std::span<const double> all = costs(arc);
    return all[all.size() == 1 ? 0 : state];
  }
  std::span<const Given> given(ArcId arc) const;
  // Of the arc's outcomes, directly after `before` had this one.
  std::span<const double> ProbabilitiesAfter(ArcId arc, ArcId before,
                                             size_t outcome) const;
  // The index of the open outcome nearest to `cost`, or 0 where there is none.
  uint32_t NearestOutcome(ArcId arc, double cost) const;

  // Null where the network has no periods.
  const Schedule* schedule() const { return fixed_->schedule.get(); }
  // In other periods, and at other times, the arc has its own outcomes.
  std::span<const PeriodOutcomes> periods(ArcId arc) const;
  // Null where they are its own.
  const ArcOutcomes* OutcomesIn(ArcId arc, PeriodId period) const;

  std::span<const Scenario> scenarios() const { return scenarios_; }
  std::span<const double> scenario_probabilities() const {
    return scenario_probabilities_;
  }

  // Sorted, without repeats.
  std::span<const Turn> forbidden_turns() const { return forbidden_turns_; }
  // `first` may be kNo, at the start of a trip.
  bool IsForbidden(ArcId first, ArcId second) const;

  // What the network holds beyond independent arcs with costs of zero or more.
  struct Features {
    bool states = false;
    bool waiting = false;
    bool given = false;
    bool failed_lists = false;
    ArcId negative_arc = kNo<ArcId>;  // One arc with a negative outcome.
  };
  const Features& features() const { return features_; }

 private:
  friend class NetworkBuilder;
  enum class ClassId : uint32_t {};

  struct Node {
    Point position;
    double wait_cost = kInfinity;
    bool has_position = false;
    bool through = true;
  };
  struct Arc {
    NodeId from;
    NodeId to;
    uint32_t first_probability;  // Neighbours with equal ones share them.
    uint16_t road_class;
    bool undirected;
    bool probabilities_stated;
  };

  // What changes of cost leave alone.
  struct Fixed {
    IdTable<NodeId> node_ids;
    IdTable<ArcId> arc_ids;
    IdTable<ClassId> road_classes;
    IdVector<ArcId, ArcDetails> details;  // As far as the last arc with any.
    std::shared_ptr<const Schedule> schedule;
    ArcPeriods periods;
    std::once_flag indexed;
    std::shared_ptr<const Atlas> atlas;
  };

  ArcId FindNegativeArc() const;
  std::span<const double> own_probabilities(ArcId arc) const {
    return {&probabilities_[arcs_[arc].first_probability], costs(arc).size()};
  }

  std::string cost_unit_;
  Fading fading_;
  std::shared_ptr<Fixed> fixed_ = std::make_shared<Fixed>();
  std::shared_ptr<const Network> base_;  // Where it is a changed copy.
  IdVector<NodeId, Node> nodes_;
  IdVector<ArcId, Arc> arcs_;
  IdLists<NodeId, Link> links_;
  IdLists<ArcId, double> costs_;
  std::vector<double> probabilities_;
  absl::flat_hash_map<NodeId, NodeStates> states_;
  absl::flat_hash_map<ArcId, std::vector<Given>> given_;
  ArcPeriods changed_periods_;  // They hide those in `fixed_`.
  std::vector<Scenario> scenarios_;
  std::vector<double> scenario_probabilities_;
  std::vector<Turn> forbidden_turns_;
  Features features_;
};

}  // namespace recourse
