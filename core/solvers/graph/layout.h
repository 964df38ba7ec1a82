#pragma once

#include <memory>
#include <utility>

#include "absl/status/statusor.h"
#include "core/network/network.h"
#include "core/solvers/graph/option_graph.h"
#include "core/solvers/graph/places.h"

namespace recourse {

// All that the solvers derive from a network without knowing the destination.
// Immutable, and shared by its policies.
class Layout {
 public:
  static absl::StatusOr<std::shared_ptr<const Layout>> Build(
      std::shared_ptr<const Network> network, Drawing drawing);

  const Network& network() const { return *network_; }
  Drawing drawing() const { return drawing_; }
  const Places& places() const { return places_; }
  const OptionGraph& graph() const { return graph_; }

  // The arc's mean cost when it is open. Infinity where it never is.
  double open_mean(ArcId arc) const { return open_means_[arc]; }
  // The mean of all its outcomes: Infinity where one of them is.
  double mean(ArcId arc) const {
    return may_close_[arc] ? kInfinity : open_means_[arc];
  }

 private:
  Layout(std::shared_ptr<const Network> network, Drawing drawing)
      : network_(std::move(network)), drawing_(drawing), places_(*network_) {}

  void MeasureArcs();
  void MeasureArcsOpenAfterWaiting(NodeId node);

  std::shared_ptr<const Network> network_;
  Drawing drawing_;
  Places places_;
  OptionGraph graph_;
  IdVector<ArcId, double> open_means_;
  IdVector<ArcId, bool> may_close_;
};

// What a table is solved for.
struct Target {
  std::shared_ptr<const Layout> layout;
  NodeId destination = kNo<NodeId>;
  double give_up_cost = kInfinity;

  Target GivingUpAt(double cost) const { return {layout, destination, cost}; }
};

}  // namespace recourse
