// The form in which the table solvers see a network.
//
// Each vertex has options, and each option is available or not by a coin of its
// own. At a *choice* vertex the vehicle takes the available option with the
// least cost plus value. An arc with outcomes c1 < c2 < c3 is three options,
// where each coin is that outcome's probability given that no cheaper one came
// up; the cheapest available then has the arc's distribution, and the expected
// minimum over all arcs takes one sort instead of a list of joint outcomes.
// Waiting is one more option, and a closed outcome is no option.
//
// At a *chance* vertex the first available option is taken. A place whose arcs
// are drawn jointly is a chance vertex that leads to a choice vertex for each
// state. Where its state is a Markov chain, waiting leads to a chance vertex
// for that state's row of transitions.
//
// The outcomes of a split arc (see Places) lead to different places. Unseen,
// the arc is one option that leads to a chance vertex. Seen, its outcomes have
// no fixed order of preference, and so no fixed coins: the vertex has *shares*.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/network/network.h"
#include "core/solvers/graph/places.h"
#include "core/solvers/graph/runs.h"

namespace recourse {

enum class Drawing : uint8_t {
  kArcsAlone,     // No states, and no waiting.
  kNodesJointly,  // As `redraw` has it.
  kGivenUnseen,   // As `spatial` has it.
  kGivenSeen,     // As `spatial-lookahead` has it.
};

inline bool UsesGiven(Drawing drawing) {
  return drawing == Drawing::kGivenUnseen || drawing == Drawing::kGivenSeen;
}

// Both sides are kept, since 1 − x would lose the precision of a rare one.
struct Coin {
  double available;
  double unavailable;

  bool operator==(const Coin&) const = default;
};

enum class CoinId : uint32_t { kSure = 0 };

struct Option {
  double cost;
  VertexId head;
  CoinId coin;

  bool operator==(const Option&) const = default;
};

// What an option has in place of its coin.
struct Share {
  double probability;
  double closed;   // That of its arc's being closed.
  uint32_t first;  // The index, within the vertex, of its arc's first option.

  bool operator==(const Share&) const = default;
};

// The options of one arc, seen from their head.
struct Predecessor {
  VertexId tail;
  ArcId arc;  // kNo for waiting and for chance.
  double cheapest;
  // These two hold only where the arc never closes, at a choice vertex.
  double mean;
  double dearest;
};

// Immutable. Its size is linear in the outcomes that the places can see.
class OptionGraph {
 public:
  using Price = std::function<double(VertexId tail, const Option&, ArcId)>;

  // Fails where turns or states multiply the size beyond reason. `arcs` gets
  // the arc of each option: kNo for waiting and for chance.
  static absl::StatusOr<OptionGraph> Build(const Network& network,
                                           const Places& places,
                                           Drawing drawing,
                                           std::vector<ArcId>& arcs);

  // The same graph at other costs, which must keep each arc's options in order.
  OptionGraph Repriced(std::span<const ArcId> arcs, const Price& price) const;

  // The vertices whose options differ from those in `old`, which must have the
  // same vertices.
  std::vector<VertexId> ChangedSince(const OptionGraph& old) const;

  size_t size() const { return options_.size(); }
  auto vertices() const { return Ids<VertexId>(0, size()); }
  size_t option_count() const { return options_.items().size(); }
  size_t predecessor_count() const { return predecessors_.items().size(); }
  size_t most_options() const { return most_options_; }
  // Whether some arc is closed at times and open at others.
  bool has_closures() const { return has_closures_; }
  bool has_negative_costs() const { return least_cost_ < 0; }
  // Those from which free options lead to a cycle of free options.
  std::span<const VertexId> free_vertices() const { return free_vertices_; }
  // The least that an option costs which is not free.
  double least_cost() const { return least_cost_; }
  // Whether the outcomes of some arc lead to different places.
  bool has_splits() const { return has_splits_; }

  std::span<const Option> options(VertexId v) const { return options_[v]; }
  const Runs& runs() const { return runs_; }
  std::span<const Option> options(const Run& run) const {
    return {options_.items().data() + run.first, run.size};
  }
  // The index of the vertex's first option among those of all vertices.
  size_t first_option(VertexId v) const {
    return options(v).data() - options_.items().data();
  }
  // One for each option, or none.
  std::span<const Share> shares(VertexId v) const {
    return shares_.size() == 0 ? std::span<const Share>() : shares_[v];
  }
  // The least `total(option)` that a choice vertex is sure of.
  template <typename Total>
  double Ceiling(VertexId v, const Total& total) const {
    const std::span<const Option> all = options(v);
    const std::span<const Share> parts = shares(v);
    double ceiling = kInfinity;
    for (size_t i = 0; parts.empty() && i < all.size(); ++i) {
      ceiling = std::min(
          ceiling, all[i].coin == CoinId::kSure ? total(all[i]) : kInfinity);
    }
    for (size_t i = 0; i < parts.size();) {
      double worst = parts[i].closed > 0 ? kInfinity : -kInfinity;
      for (const size_t first = i; i < parts.size() && parts[i].first == first;
           ++i) {
        worst = std::max(worst, total(all[i]));
      }
      ceiling = std::min(ceiling, worst);
    }
    return ceiling;
  }
  // In order of tail.
  std::span<const Predecessor> predecessors(VertexId v) const {
    return predecessors_[v];
  }
  // Hints that the list will soon be read. Solvers visit vertices in an order
  // that has little to do with where they lie in memory.
  [[gnu::always_inline]] void PrefetchOptions(VertexId v) const {
    Prefetch<1>(runs_[v]);
    const std::span<const Option> all = options(v);
    if (all.size() <= 4 * kBlock) return Prefetch<4>(all);
    for (size_t i = 0; i < all.size(); i += kBlock) __builtin_prefetch(&all[i]);
  }
  [[gnu::always_inline]] void PrefetchShares(VertexId v) const {
    Prefetch<3>(shares(v));
  }
  [[gnu::always_inline]] void PrefetchPredecessors(VertexId v) const {
    Prefetch<2>(predecessors(v));
  }

  const Coin& coin(CoinId id) const { return coins_[id]; }
  bool is_chance(VertexId v) const { return is_chance_[v] != 0; }

  // The vertices within a place whose arcs are drawn jointly: one for each
  // state, then any rows. Empty for other places.
  auto inner(VertexId place) const {
    if (first_inner_.empty()) return Ids<VertexId>(0, 0);
    return Ids<VertexId>(first_inner_[Index(place)],
                         first_inner_[Index(place) + 1]);
  }
  // The place that a vertex is within, or else the vertex.
  VertexId place_of(VertexId v) const {
    return Index(v) < places_ || owners_.empty() ? v
                                                 : owners_[Index(v) - places_];
  }

 private:
  friend class OptionGraphBuilder;

  void LinkPredecessors(std::span<const ArcId> arcs);
  void FindFreeVertices();

  // At the ends of some equal parts, which takes no branch. Without
  // `always_inline`, GCC finds that a call has no effect and drops it.
  template <size_t kParts, typename T>
  [[gnu::always_inline]] static void Prefetch(std::span<const T> items) {
#pragma GCC unroll 5
    for (size_t part = 0; part <= kParts; ++part)
      __builtin_prefetch(items.data() + part * items.size() / kParts);
  }

  size_t places_ = 0;
  size_t most_options_ = 0;
  bool has_closures_ = false;
  bool has_splits_ = false;
  std::vector<VertexId> free_vertices_;
  double least_cost_ = kInfinity;
  IdLists<VertexId, Share> shares_;
  IdLists<VertexId, Option> options_;
  Runs runs_;
  IdLists<VertexId, Predecessor> predecessors_;
  IdVector<CoinId, Coin> coins_ = {{1, 0}};
  IdVector<VertexId, uint8_t> is_chance_;
  std::vector<uint32_t> first_inner_;
  std::vector<VertexId> owners_;
};

}  // namespace recourse
