// The network as a plain graph of places, and a trip's rules on it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "absl/status/statusor.h"
#include "core/policy/spec.h"
#include "core/solvers/graph/places.h"

namespace recourse {

// An arc as it may be taken from one place.
struct Edge {
  VertexId tail = kNo<VertexId>;
  VertexId head = kNo<VertexId>;
  ArcId arc = kNo<ArcId>;
};

using PlaceValues = IdVector<VertexId, double>;

// Immutable, and shared by a network's policies.
class Roads {
 public:
  // Fails where forbidden turns multiply the size beyond reason.
  static absl::StatusOr<std::shared_ptr<const Roads>> Build(
      std::shared_ptr<const Network> network);

  const Network& network() const { return *network_; }
  const Places& places() const { return places_; }
  size_t size() const { return places_.size(); }
  auto all() const { return Ids<VertexId>(0, size()); }
  std::span<const Edge> out(VertexId place) const { return out_[place]; }
  std::span<const Edge> in(VertexId place) const { return in_[place]; }

 private:
  explicit Roads(std::shared_ptr<const Network> network)
      : network_(std::move(network)), places_(*network_) {}

  std::shared_ptr<const Network> network_;
  Places places_;
  IdLists<VertexId, Edge> out_;
  IdLists<VertexId, Edge> in_;
};

// How a vehicle comes to know an arc.
enum class Learning : uint8_t {
  kSeeing,  // From a node that it leaves.
  kPaying,  // By taking it. A closed arc turns the vehicle back at no cost.
  kTrying,  // By taking it. A failed arc is paid, and restarts the trip.
};

// The roads to one destination.
class Course {
 public:
  // The spec's model must be resolved.
  Course(std::shared_ptr<const Roads> roads, const PolicySpec& spec);

  const Roads& roads() const { return *roads_; }
  const Network& network() const { return roads_->network(); }
  NodeId destination() const { return destination_; }
  double give_up_cost() const { return give_up_cost_; }
  double restart_cost() const { return restart_cost_; }
  Learning learning() const { return learning_; }

  NodeId node(VertexId place) const { return roads_->places().node(place); }
  bool Arrives(VertexId place) const { return kinds_[place] == Kind::kEnd; }
  // Whether it is the way into a zone that is not the destination.
  bool Barred(VertexId place) const { return kinds_[place] == Kind::kBarred; }

 private:
  enum class Kind : uint8_t { kOpen, kEnd, kBarred };

  std::shared_ptr<const Roads> roads_;
  NodeId destination_;
  double give_up_cost_;
  double restart_cost_;
  Learning learning_;
  IdVector<VertexId, Kind> kinds_;
};

}  // namespace recourse
