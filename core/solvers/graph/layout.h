#pragma once

#include <memory>
#include <mutex>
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

  bool has_negative_costs() const { return graph_.has_negative_costs(); }
  // Where it uses `given` tables: the layout that does not. Otherwise null.
  const std::shared_ptr<const Layout>& unsplit() const { return unsplit_; }

  // The arc of each option: kNo for waiting and for chance. Few need them, so
  // they are listed on first use.
  std::span<const ArcId> ArcsOf(VertexId vertex) const {
    return OptionArcs().subspan(graph_.first_option(vertex),
                                graph_.options(vertex).size());
  }
  // The vertices whose options differ in a layout of the same network at other
  // costs. Null where the vertices themselves do. Answers are kept.
  using Changes = std::shared_ptr<const std::vector<VertexId>>;
  Changes ChangedSince(const std::shared_ptr<const Layout>& old) const;
  // Only its graph differs.
  std::shared_ptr<const Layout> Repriced(const OptionGraph::Price& price) const;

  // The arc's mean cost when it is open. Infinity where it never is.
  double open_mean(ArcId arc) const { return open_means_[arc]; }
  // The mean of all its outcomes: Infinity where one of them is.
  double mean(ArcId arc) const {
    return may_close_[arc] ? kInfinity : open_means_[arc];
  }

 private:
  struct LazyArcs {
    std::once_flag listed;
    std::vector<ArcId> arcs;
  };

  struct Comparisons {
    std::mutex mutex;
    std::vector<std::pair<std::weak_ptr<const Layout>, Changes>> known;
  };

  Layout(std::shared_ptr<const Network> network, Drawing drawing)
      : network_(std::move(network)),
        drawing_(drawing),
        places_(*network_, UsesGiven(drawing)) {}

  std::span<const ArcId> OptionArcs() const;
  void MeasureArcs();
  void MeasureArcsOpenAfterWaiting(NodeId node);

  std::shared_ptr<const Network> network_;
  Drawing drawing_;
  Places places_;
  OptionGraph graph_;
  std::shared_ptr<const Layout> unsplit_;
  std::shared_ptr<LazyArcs> option_arcs_ = std::make_shared<LazyArcs>();
  std::shared_ptr<Comparisons> comparisons_ = std::make_shared<Comparisons>();
  IdVector<ArcId, double> open_means_;
  IdVector<ArcId, bool> may_close_;
};

// What a table is solved for.
struct Target {
  std::shared_ptr<const Layout> layout;
  NodeId destination = kNo<NodeId>;
  double give_up_cost = kInfinity;

  Target GivingUpAt(double cost) const { return {layout, destination, cost}; }
  // The same without `given` tables.
  Target Unsplit() const {
    return {layout->unsplit() ? layout->unsplit() : layout, destination,
            give_up_cost};
  }
  // Whether the vertex is at the destination.
  bool IsEnd(VertexId vertex) const {
    const VertexId place = layout->graph().place_of(vertex);
    return Index(place) < layout->places().size() &&
           layout->places().node(place) == destination;
  }
};

}  // namespace recourse
