#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/base/status.h"
#include "core/solvers/graph/option_graph.h"

namespace recourse {

class OptionGraphBuilder {
 public:
  OptionGraphBuilder(const Network& network, const Places& places,
                     Drawing drawing, std::vector<ArcId>& arcs)
      : network_(network), places_(places), drawing_(drawing), arcs_(arcs) {}

  absl::StatusOr<OptionGraph> Build() && {
    RECOURSE_RETURN_IF_ERROR(Measure());
    const auto places = Ids<VertexId>(0, places_.size());
    for (const VertexId place : places) AddPlace(place);
    for (const VertexId place : places) AddInner(place);
    for (const auto& [place, link] : unseen_) {
      ListOutcomes(place, link);
      for (Outcome& outcome : outcomes_) outcome.cost = 0;
      AddOutcomes(kNo<ArcId>);
      EndVertex(/*chance=*/true);
    }
    graph_.LinkPredecessors(arcs_);
    return std::move(graph_);
  }

 private:
  struct Outcome {
    double cost;
    double probability;
    VertexId head;
  };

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
      if (drawing_ == Drawing::kGivenUnseen) options[node] += links;
      stated += outcomes + 1 + rows * rows;
    }
    for (const ArcId arc :
         Ids<ArcId>(0, UsesGiven(drawing_) ? network_.arc_count() : 0)) {
      for (const Given& given : network_.given(arc))
        stated += given.rows.size() * given.rows[0].size();
    }
    size_t total = 0;
    for (const VertexId place : Ids<VertexId>(0, places_.size())) {
      if (!places_.IsGate(place)) total += options[places_.node(place)];
    }
    const size_t limit = std::min<size_t>(INT32_MAX, (1U << 24) + 16 * stated);
    if (total > limit) {
      return Exhausted(
          "its turns and node states multiply the network to {} "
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
      const bool shared =
          drawing_ == Drawing::kGivenSeen &&
          std::ranges::any_of(network_.links(node), [&](const Link& link) {
            return places_.IsSplit(link);
          });
      const size_t first = arcs_.size();
      for (const Link& link : network_.links(node)) {
        if (network_.IsForbidden(places_.came_by(place), link.arc)) continue;
        ListOutcomes(place, link);
        if (shared) {
          AddShares(link.arc, arcs_.size() - first);
        } else if (drawing_ == Drawing::kGivenUnseen) {
          AddUnseen(place, link);
        } else {
          AddOutcomes(link.arc);
        }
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

  // Leaves them in `outcomes_`, the cheapest first.
  void ListOutcomes(VertexId place, const Link& link) {
    const std::span<const double> costs = network_.costs(link.arc);
    const std::span<const double> odds =
        OddsAt(network_, places_, place, link.arc);
    outcomes_.clear();
    for (uint32_t k = 0; k < costs.size(); ++k) {
      if (odds[k] > 0)
        outcomes_.push_back({costs[k], odds[k], places_.Head(link, k)});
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
    // Whether an arc is always closed can depend on the way in.
    const size_t ways = UsesGiven(drawing_) ? costs.size() : distinct;
    if (ways > 1 && outcomes_.back().cost == kInfinity)
      graph_.has_closures_ = true;
  }

  void AddShares(ArcId arc, uint32_t first) {
    graph_.has_splits_ = true;
    const double closed =
        outcomes_.back().cost == kInfinity ? outcomes_.back().probability : 0;
    for (const Outcome& outcome : outcomes_) {
      if (outcome.cost == kInfinity) break;
      graph_.shares_.Add({outcome.probability, closed, first});
      AddSure(outcome.cost, outcome.head, arc);
    }
  }

  // An arc that may be closed cannot be taken unseen.
  void AddUnseen(VertexId place, const Link& link) {
    double mean = 0;
    for (const Outcome& outcome : outcomes_)
      mean += outcome.probability * outcome.cost;
    if (mean == kInfinity) return;
    VertexId head = outcomes_[0].head;
    if (head != outcomes_.back().head) {
      graph_.has_splits_ = true;
      head = IdAt<VertexId>(places_.size() + unseen_.size());
      unseen_.emplace_back(place, link);
    }
    AddSure(mean, head, link.arc);
  }

  void AddChance(VertexId place, std::span<const double> probabilities) {
    outcomes_.clear();
    for (int64_t state = 0; state < std::ssize(probabilities); ++state) {
      if (probabilities[state] == 0) continue;
      outcomes_.push_back(
          {0, probabilities[state], graph_.inner(place)[state]});
    }
    AddOutcomes(kNo<ArcId>);
    EndVertex(/*chance=*/true);
  }

  // Adds options whose first available one is distributed as `outcomes_`.
  void AddOutcomes(ArcId arc) {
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
      arcs_.push_back(arc);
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
    if (drawing_ == Drawing::kGivenSeen) graph_.shares_.EndList();
    graph_.is_chance_.push_back(chance ? 1 : 0);
    graph_.most_options_ =
        std::max(graph_.most_options_,
                 graph_.options(IdAt<VertexId>(graph_.size() - 1)).size());
  }

  const Network& network_;
  const Places& places_;
  Drawing drawing_;
  std::vector<ArcId>& arcs_;
  OptionGraph graph_;
  std::vector<std::pair<VertexId, Link>> unseen_;  // Each gets a chance vertex.
  absl::flat_hash_map<std::pair<double, double>, CoinId> coins_;
  std::vector<Outcome> outcomes_;
  std::vector<double> tails_;
};

absl::StatusOr<OptionGraph> OptionGraph::Build(const Network& network,
                                               const Places& places,
                                               Drawing drawing,
                                               std::vector<ArcId>& arcs) {
  arcs.clear();
  return OptionGraphBuilder(network, places, drawing, arcs).Build();
}

}  // namespace recourse
