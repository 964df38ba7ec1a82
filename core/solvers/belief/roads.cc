#include "core/solvers/belief/roads.h"

#include "core/base/status.h"

namespace recourse {

absl::StatusOr<std::shared_ptr<const Roads>> Roads::Build(
    std::shared_ptr<const Network> network) {
  Roads roads(std::move(network));
  const Network& net = roads.network();
  const Places& places = roads.places_;
  const size_t most = 50'000'000 + 16 * net.arc_count();
  for (const VertexId place : roads.all()) {
    for (const Link& link : net.links(places.node(place))) {
      if (places.IsGate(place)) break;
      if (net.IsForbidden(places.came_by(place), link.arc)) continue;
      roads.out_.Add({place, places.Head(link), link.arc});
    }
    roads.out_.EndList();
    if (roads.out_.items().size() > most) {
      return Exhausted("the forbidden turns leave over {} turns to consider",
                       most);
    }
  }
  roads.in_ =
      IdLists<VertexId, Edge>::Group(roads.size(), [&](const auto& add) {
        for (const Edge& edge : roads.out_.items()) add(edge.head, edge);
      });
  return std::make_shared<const Roads>(std::move(roads));
}

Course::Course(std::shared_ptr<const Roads> roads, const PolicySpec& spec)
    : roads_(std::move(roads)),
      destination_(network().FindNode(spec.destination)),
      give_up_cost_(spec.give_up_cost),
      restart_cost_(spec.restart_cost),
      learning_(spec.model == Model::kFailures ? Learning::kTrying
                : spec.learn_by_paying         ? Learning::kPaying
                                               : Learning::kSeeing),
      kinds_(roads_->size(), Kind::kOpen) {
  for (const VertexId place : roads_->all()) {
    if (roads_->places().IsGate(place)) kinds_[place] = Kind::kBarred;
    if (node(place) == destination_) kinds_[place] = Kind::kEnd;
  }
}

}  // namespace recourse
