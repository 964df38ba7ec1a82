#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/random.h"
#include "core/policy/policy.h"

namespace recourse {

// The costs that one trip meets, drawn from a model.
//
// A draw depends only on the seed, the arc or node, and how often the trip has
// looked there. So two policies given the same seed meet the same world, and
// their difference can be measured with few trips.
class World {
 public:
  // `network` must outlive it.
  World(const Network& network, Model model, Random random);
  // Under `scenarios` or `failures`.
  World(const Network& network, Model model, size_t scenario)
      : network_(&network), model_(model), random_(0), state_(scenario) {}

  // Costs as given, for an arc and what the trip has paid so far.
  using Given = std::function<double(ArcId, double elapsed)>;
  World(const Network& network, Given given)
      : network_(&network), random_(0), given_(std::move(given)) {}

  // Arcs then cost as in the period in which they are seen.
  void DepartAt(double instant) { departure_ = instant; }
  void Pay(double cost) { elapsed_ += cost; }
  // The spatial models draw the next arcs given this one.
  void Travel(const SeenCost& way) { way_in_ = way; }

  // Where costs stay. An arc that is closed, or fails, costs Infinity.
  IdVector<ArcId, double> Costs() const;

  struct View {
    std::vector<SeenCost> costs;  // Of all the arcs out of the node.
    std::optional<size_t> state;
  };

  // What the vehicle sees on arriving at `node`, or after waiting there.
  View Look(NodeId node, bool waited);

 private:
  std::span<const ArcId> Failed() const;
  // Null where the arc has its own now.
  const ArcOutcomes* OutcomesNow(ArcId arc) const;
  double CostInState(ArcId arc, size_t state) const;
  double Drawn(ArcId arc, const Random& random) const;

  const Network* network_;
  Model model_ = Model::kPersistent;
  Random random_;
  size_t state_ = 0;  // The scenario, or the state of the last node.
  absl::flat_hash_map<NodeId, uint64_t> looks_;
  Given given_;
  double elapsed_ = 0;
  std::optional<double> departure_;
  std::optional<SeenCost> way_in_;
};

}  // namespace recourse
