#include "core/solvers/graph/layout.h"

#include "core/base/status.h"
#include "core/network/probability.h"

namespace recourse {

absl::StatusOr<std::shared_ptr<const Layout>> Layout::Build(
    std::shared_ptr<const Network> network, Drawing drawing) {
  Layout layout(std::move(network), drawing);
  std::vector<ArcId> arcs;
  RECOURSE_ASSIGN_OR_RETURN(
      layout.graph_,
      OptionGraph::Build(layout.network(), layout.places_, drawing, arcs));
  if (UsesGiven(drawing)) {
    RECOURSE_ASSIGN_OR_RETURN(layout.unsplit_,
                              Build(layout.network_, Drawing::kArcsAlone));
  }
  layout.MeasureArcs();
  return std::make_shared<const Layout>(std::move(layout));
}

std::span<const ArcId> Layout::OptionArcs() const {
  std::call_once(option_arcs_->listed, [&] {
    // It has been built before, and so cannot fail.
    OptionGraph::Build(*network_, places_, drawing_, option_arcs_->arcs)
        .IgnoreError();
  });
  return option_arcs_->arcs;
}

std::shared_ptr<const Layout> Layout::Repriced(
    const OptionGraph::Price& price) const {
  Layout layout = *this;
  layout.comparisons_ = std::make_shared<Comparisons>();
  layout.graph_ = graph_.Repriced(OptionArcs(), price);
  return std::make_shared<const Layout>(std::move(layout));
}

Layout::Changes Layout::ChangedSince(
    const std::shared_ptr<const Layout>& old) const {
  const std::lock_guard lock(comparisons_->mutex);
  auto& known = comparisons_->known;
  std::erase_if(
      known, [](const auto& comparison) { return comparison.first.expired(); });
  for (const auto& [layout, changes] : known) {
    if (layout.lock() == old) return changes;
  }
  const OptionGraph& before = old->graph_;
  const bool alike =
      drawing_ == old->drawing_ && places_ == old->places_ &&
      graph_.size() == before.size() &&
      std::ranges::all_of(graph_.vertices(), [&](VertexId vertex) {
        return graph_.place_of(vertex) == before.place_of(vertex);
      });
  return known
      .emplace_back(old, alike ? std::make_shared<std::vector<VertexId>>(
                                     graph_.ChangedSince(before))
                               : nullptr)
      .second;
}

void Layout::MeasureArcs() {
  open_means_.resize(network_->arc_count());
  may_close_.resize(network_->arc_count());
  for (const ArcId arc : network_->arcs()) {
    const std::span<const double> costs = network_->costs(arc);
    const std::span<const double> probabilities = network_->probabilities(arc);
    open_means_[arc] = OpenMean(costs, probabilities);
    const auto note_closures = [&](std::span<const double> odds) {
      for (size_t k = 0; k < costs.size(); ++k) {
        if (costs[k] == kInfinity && odds[k] > 0) may_close_[arc] = true;
      }
    };
    note_closures(probabilities);
    if (!UsesGiven(drawing_)) continue;
    for (const Given& given : network_->given(arc))
      std::ranges::for_each(given.rows, note_closures);
  }
  if (drawing_ != Drawing::kNodesJointly) return;
  for (const NodeId node : network_->nodes()) MeasureArcsOpenAfterWaiting(node);
}

// An arc may be closed on every arrival, and still open for those who wait.
void Layout::MeasureArcsOpenAfterWaiting(NodeId node) {
  const Matrix* chain = network_->joint_transitions(node);
  if (chain == nullptr || network_->wait_cost(node) == kInfinity) return;
  const std::vector<bool> reachable =
      ReachableStates(*chain, network_->joint_probabilities(node));
  const std::vector<double> weights(reachable.begin(), reachable.end());
  for (const Link& link : network_->links(node)) {
    const std::span<const double> costs = network_->costs(link.arc);
    if (costs.size() > 1 && open_means_[link.arc] == kInfinity) {
      open_means_[link.arc] = OpenMean(costs, weights);
    }
  }
}

}  // namespace recourse
