#include "core/solvers/graph/option_graph.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"

namespace recourse {

class OptionGraphBuilder {
 public:
  OptionGraphBuilder(const Network& network, const Places& places,
                     Drawing drawing)
      : network_(network), places_(places), drawing_(drawing) {}

  absl::StatusOr<OptionGraph> Build() && {
    RECOURSE_RETURN_IF_ERROR(Measure());
    const auto places = Ids<VertexId>(0, places_.size());
    for (const VertexId place : places) AddPlace(place);
    for (const VertexId place : places) AddInner(place);
    graph_.predecessors_ = IdLists<VertexId, Predecessor>::Group(
        graph_.size(), [&](const auto& add) {
          for (const VertexId tail : graph_.vertices()) {
            const std::span<const Option> options = graph_.options(tail);
            const size_t first =
                options.data() - graph_.options_.items().data();
            for (size_t i = 0; i < options.size(); ++i) {
              if (arcs_[first + i] == kSameArc) continue;
              add(options[i].head, Summarise(tail, first + i));
            }
          }
        });
    return std::move(graph_);
  }

 private:
  // In `arcs_`: this option is a dearer outcome of the arc before it.
  static constexpr ArcId kSameArc = IdAt<ArcId>(UINT32_MAX - 1);

  struct Outcome {
    double cost;
    double probability;
    VertexId head;
  };

  // `first` is the index of an arc's cheapest option.
  Predecessor Summarise(VertexId tail, size_t first) const {
    const std::span<const Option> options = graph_.options_.items();
    size_t last = first;
    while (last + 1 < arcs_.size() && arcs_[last + 1] == kSameArc) ++last;
    double mean = options[last].cost;
    for (size_t i = last; i-- > first;) {
      const Coin& coin = graph_.coin(options[i].coin);
      mean = coin.available * options[i].cost + coin.unavailable * mean;
    }
    return {tail, arcs_[first], options[first].cost, mean, options[last].cost};
  }

  bool MayWait(NodeId node) const {
    return drawing_ == Drawing::kNodesJointly &&
           network_.wait_cost(node) < kInfinity;
  }

  const Matrix* Chain(NodeId node) const {
    return MayWait(node) ? network_.joint_transitions(node) : nullptr;
  }

  // Numbers the inner vertices, and bounds the options before making any.
  absl::Status Measure() {
    IdVector<NodeId, size_t> inner(network_.node_count());
    IdVector<NodeId, size_t> options(network_.node_count());
    size_t stated = 0;
    for (const NodeId node : network_.nodes()) {
      const size_t links = network_.links(node).size();
      size_t outcomes = 0;
      for (const Link& link : network_.links(node)) {
        outcomes += network_.costs(link.arc).size();
      }
      const size_t states =
          drawing_ == Drawing::kNodesJointly && outcomes > links
              ? network_.joint_probabilities(node).size()
              : 0;
      const size_t rows = Chain(node) != nullptr ? states : 0;
      inner[node] = states + rows;
      options[node] = states > 0 ? states * (links + 2 + rows) : outcomes + 1;
      stated += outcomes + 1 + rows * rows;
    }
    size_t total = 0;
    for (const VertexId place : Ids<VertexId>(0, places_.size())) {
      if (!places_.IsGate(place)) total += options[places_.node(place)];
    }
    const size_t limit = std::min<size_t>(INT32_MAX, (1U << 24) + 16 * stated);
    if (total > limit) {
      return Exhausted(
          "its forbidden turns and node states multiply the network to {} "
          "options, over the limit of {}",
          total, limit);
    }
    graph_.options_.Reserve(total);
    arcs_.reserve(total);
    graph_.places_ = places_.size();
    std::vector<uint32_t> first = {static_cast<uint32_t>(places_.size())};
    for (const VertexId place : Ids<VertexId>(0, places_.size())) {
      const size_t count =
          places_.IsGate(place) ? 0 : inner[places_.node(place)];
      graph_.owners_.insert(graph_.owners_.end(), count, place);
      first.push_back(first.back() + count);
    }
    if (!graph_.owners_.empty()) graph_.first_inner_ = std::move(first);
    return absl::OkStatus();
  }

  void AddPlace(VertexId place) {
    const NodeId node = places_.node(place);
    if (!graph_.inner(place).empty()) {
      AddChance(place, network_.joint_probabilities(node));
      return;
    }
    if (!places_.IsGate(place)) {
      for (const Link& link : network_.links(node)) {
        if (network_.IsForbidden(places_.came_by(place), link.arc)) continue;
        AddArc(link);
      }
      if (MayWait(node)) AddSure(network_.wait_cost(node), place, kNo<ArcId>);
    }
    EndVertex(/*chance=*/false);
  }

  void AddInner(VertexId place) {
    const auto inner = graph_.inner(place);
    if (inner.empty()) return;
    const NodeId node = places_.node(place);
    const Matrix* chain = Chain(node);
    const auto states = std::ssize(network_.joint_probabilities(node));
    for (int64_t state = 0; state < states; ++state) {
      for (const Link& link : network_.links(node)) {
        if (network_.IsForbidden(places_.came_by(place), link.arc)) continue;
        const double cost = network_.CostInState(link.arc, state);
        if (cost < kInfinity) {
          AddSure(cost, places_.Head(link), link.arc);
        } else if (network_.costs(link.arc).size() > 1) {
          graph_.has_closures_ = true;
        }
      }
      if (MayWait(node)) {
        AddSure(network_.wait_cost(node),
                chain != nullptr ? inner[states + state] : place, kNo<ArcId>);
      }
      EndVertex(/*chance=*/false);
    }
    if (chain == nullptr) return;
    for (const std::vector<double>& row : *chain) AddChance(place, row);
  }

  void AddArc(const Link& link) {
    const std::span<const double> costs = network_.costs(link.arc);
    const std::span<const double> odds = network_.probabilities(link.arc);
    const VertexId head = places_.Head(link);
    outcomes_.clear();
    for (size_t k = 0; k < costs.size(); ++k) {
      if (odds[k] > 0) outcomes_.push_back({costs[k], odds[k], head});
    }
    std::ranges::sort(outcomes_, {}, [](const Outcome& outcome) {
      return std::pair(outcome.cost, outcome.probability);
    });
    size_t distinct = 1;
    for (size_t k = 1; k < outcomes_.size(); ++k) {
      if (outcomes_[k].cost == outcomes_[distinct - 1].cost) {
        outcomes_[distinct - 1].probability += outcomes_[k].probability;
      } else {
        outcomes_[distinct++] = outcomes_[k];
      }
    }
    outcomes_.resize(distinct);
    if (distinct > 1 && outcomes_.back().cost == kInfinity) {
      graph_.has_closures_ = true;
    }
    AddOutcomes(link.arc, kSameArc);
  }

  void AddChance(VertexId place, std::span<const double> probabilities) {
    outcomes_.clear();
    for (int64_t state = 0; state < std::ssize(probabilities); ++state) {
      if (probabilities[state] == 0) continue;
      outcomes_.push_back(
          {0, probabilities[state], graph_.inner(place)[state]});
    }
    AddOutcomes(kNo<ArcId>, kNo<ArcId>);
    EndVertex(/*chance=*/true);
  }

  // Adds options whose first available one is distributed as `outcomes_`.
  void AddOutcomes(ArcId first_arc, ArcId other_arcs) {
    tails_.assign(outcomes_.size() + 1, 0);
    for (size_t k = outcomes_.size(); k-- > 0;) {
      tails_[k] = tails_[k + 1] + outcomes_[k].probability;
    }
    for (size_t k = 0; k < outcomes_.size(); ++k) {
      const Outcome& outcome = outcomes_[k];
      if (outcome.cost == kInfinity) break;
      graph_.options_.Add({outcome.cost, outcome.head,
                           CoinFor(outcome.probability / tails_[k],
                                   tails_[k + 1] / tails_[k])});
      arcs_.push_back(k == 0 ? first_arc : other_arcs);
    }
  }

  void AddSure(double cost, VertexId head, ArcId arc) {
    graph_.options_.Add({cost, head, CoinId::kSure});
    arcs_.push_back(arc);
  }

  // Most networks use a few coins again and again, which then stay in cache.
  CoinId CoinFor(double available, double unavailable) {
    constexpr size_t kMostShared = 1U << 16;
    if (unavailable == 0) return CoinId::kSure;
    const std::pair key(available, unavailable);
    if (const auto found = coins_.find(key); found != coins_.end()) {
      return found->second;
    }
    const auto id = IdAt<CoinId>(graph_.coins_.size());
    graph_.coins_.push_back({available, unavailable});
    if (coins_.size() < kMostShared) coins_[key] = id;
    return id;
  }

  void EndVertex(bool chance) {
    graph_.options_.EndList();
    graph_.is_chance_.push_back(chance ? 1 : 0);
    graph_.most_options_ =
        std::max(graph_.most_options_,
                 graph_.options(IdAt<VertexId>(graph_.size() - 1)).size());
  }

  const Network& network_;
  const Places& places_;
  Drawing drawing_;
  OptionGraph graph_;
  std::vector<ArcId> arcs_;  // For each option.
  absl::flat_hash_map<std::pair<double, double>, CoinId> coins_;
  std::vector<Outcome> outcomes_;
  std::vector<double> tails_;
};

absl::StatusOr<OptionGraph> OptionGraph::Build(const Network& network,
                                               const Places& places,
                                               Drawing drawing) {
  return OptionGraphBuilder(network, places, drawing).Build();
}

}  // namespace recourse
